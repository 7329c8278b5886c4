import { describe, expect, it, onTestFinished } from 'vitest';
import { createSystem } from '../../src/index.js';
import { floppiesOf } from '../real/media.js';
import { describeWithMedia, media } from '../support/needs.js';

const [INTERRUPT, END, QUIT] = ['\x03', '\x04', '\x1c'];

/** The same conversations are held with our shell and with the real one. */
function conversations(roots) {
  async function prompt(options = {}) {
    const system = await createSystem({ roots: roots() });
    onTestFinished(() => system.close());
    const terminal = system.terminal();
    const ended = system.run('/bin/sh', { terminal, cwd: '/tmp', ...options });
    ended.catch(() => {});
    let shown = `${await terminal.waitFor(/^[#$] /)} `;

    /** Types, and waits until the screen has gained exactly `wanted`, echo and all. PID stands for any number. */
    async function type(keys, wanted) {
      terminal.type(keys);
      shown += wanted;
      const pattern = shown.replace(/[^\w\s]/g, '\\$&').replaceAll(/ +\n/g, '\n');
      await terminal.waitFor(new RegExp(`^${pattern.replaceAll('PID', '\\d+').replace(/\s+$/, '')}\\s*$`));
    }
    const enter = (line, answer) => type(`${line}\n`, `${line}\n${answer}`);
    return {
      terminal,
      type,
      enter,
      status: async () => (await ended).status,
      /** Enters a line that runs cat, and waits until cat is reading. */
      startCat: async (line) => {
        await enter(line, '');
        await enter('ready', 'ready\n');
      },
    };
  }

  it('prompts with # or $, and then with PS1', async () => {
    expect((await prompt()).terminal.text).toBe('#');
    const { terminal, enter } = await prompt({ uid: 200, gid: 50 });
    expect(terminal.text).toBe('$');
    await enter('', '$ ');
    await enter('PS1="next: "', 'next: ');
  });

  it('prompts with PS2 until a command is whole', async () => {
    const { enter } = await prompt();
    await enter('for i in 1 2', '> ');
    await enter('do echo $i; done', '1\n2\n# ');
    await enter('echo "a', '> ');
    await enter('b" |', '> ');
    await enter('cat', 'a\nb\n# ');
    await enter('PS2=more:', '# ');
    await enter('cat <<E', 'more:');
    await enter('text', 'more:');
    await enter('E', 'text\n# ');
  });

  it('ends with the last status at a Ctrl-D that no program has read', async () => {
    const { type, enter, startCat, status } = await prompt();
    await startCat('cat -u; (exit 3)');
    await type(END, '# ');
    await enter('sh', '# ');
    await type(END, '# ');
    await enter('(exit 4)', '# ');
    await type(END, '');
    expect(await status()).toBe(4);
  });

  it('ends at Ctrl-D in the middle of a command, as a syntax error', async () => {
    const { type, enter, status } = await prompt();
    await enter('if :', '> ');
    await type(END, "syntax error: `end of file' unexpected");
    expect(await status()).toBe(2);
  });

  it('drops a command that is half typed at Ctrl-C', async () => {
    const { type, enter } = await prompt();
    await type('junk', 'junk');
    await type(INTERRUPT, '\n# ');
    await enter('cat <<E', '> ');
    await type(INTERRUPT, '\n# ');
    await enter('echo on', 'on\n# ');
  });

  it.each([
    'cat -u; echo no',
    'cat -u | cat -u; echo no',
    'while :; do cat -u; done',
    'f() { cat -u; echo no; }; f',
    'sh -c "cat -u; echo no"',
  ])('abandons `%s` at Ctrl-C', async (line) => {
    const { type, enter, startCat } = await prompt();
    await startCat(line);
    await type(INTERRUPT, '\n# ');
    await enter('echo $?', '130\n# ');
  });

  it('stops a loop of built-ins at Ctrl-C', async () => {
    const { type, enter } = await prompt();
    await enter('echo go; while :; do :; done', 'go\n');
    await type(INTERRUPT, '# ');
    await enter('echo on', 'on\n# ');
  });

  it.each(['read a', '. /dev/tty'])('stops `%s` at Ctrl-C', async (line) => {
    const { type, enter } = await prompt();
    await enter(`a=old; echo go; ${line}; echo no`, 'go\n');
    await type(INTERRUPT, '\n# ');
    await enter('echo $a', 'old\n# ');
  });

  it('outlives the quit key and kill, which end a program', async () => {
    const { type, enter, startCat } = await prompt({ cwd: '/', uid: 200, gid: 50 });
    await enter('kill $$', '$ ');
    await startCat('cat -u');
    await type(QUIT, 'Quit\n$ ');
    await enter('echo $?', '131\n$ ');
  });

  it('outlives errors, each of which ends only its line', async () => {
    const { enter } = await prompt();
    await enter('nothing; echo no', 'nothing: not found\n# ');
    await enter('fi', "syntax error: `fi' unexpected\n# ");
    await enter('echo ${u?}', 'u: parameter null or not set\n# ');
    await enter('echo a >/no/f', '/no/f: cannot create\n# ');
    await enter('echo $?', '1\n# ');
  });

  it('numbers a background job, keeps Ctrl-C from it, and tells of its death', async () => {
    const { type, enter } = await prompt();
    await enter('sleep 1000 &', 'PID\n# ');
    await enter('sleep 1; echo go; wait', 'go\n');
    await type(INTERRUPT, '# ');
    await enter('kill $!; wait', 'PID Terminated\n# ');
  });

  it('takes a trap on Ctrl-C and goes on, and one on exit at Ctrl-D', async () => {
    const { type, enter, startCat, status } = await prompt();
    await enter('trap "echo caught" 2; trap "echo bye" 0', '# ');
    await startCat('cat -u; echo on');
    await type(INTERRUPT, '\ncaught\non\n# ');
    await type(END, 'bye');
    expect(await status()).toBe(0);
  });

  it('takes a trap when the line is dropped', async () => {
    const { terminal, enter, status } = await prompt();
    await enter('trap "exit 7" 1; echo go; read a', 'go\n');
    terminal.hangUp();
    expect(await status()).toBe(7);
  });

  it('runs a menu that Ctrl-C does not leave', async () => {
    const { type, enter } = await prompt();
    await enter(`m='while :; do echo "? \\c"; read a; eval $a; done'`, '# ');
    await enter(`sh -c "trap continue 2; $m"`, '? ');
    await type(INTERRUPT, '\n? ');
    await enter('cat -u', '');
    await enter('ready', 'ready\n');
    await type(INTERRUPT, '\n? ');
    await enter('exit', '# ');
  });

  it('offers to mend the spelling of a directory', async () => {
    const { enter } = await prompt();
    await enter('cd /urs/bin', 'cd /usr/bin? ');
    await enter('y', 'ok\n# ');
    await enter('cd /tmpp', 'cd /tmp? ');
    await enter('n', '/tmpp: bad directory\n# ');
    await enter('pwd', '/usr/bin\n# ');
  });

  it('tells of new mail', async () => {
    const { enter } = await prompt();
    await enter('MAIL=/tmp/box MAILCHECK=0', '# ');
    await enter('echo hello >/tmp/box', 'you have mail\n# ');
    await enter(':', '# ');
  });
}

describe("the shell's prompt", () => conversations(() => []));
describeWithMedia("the real shell's prompt", () => conversations(() => floppiesOf(media, 'sco-286-2.3.2d')));
