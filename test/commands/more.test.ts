// more at a terminal. Where a test has no comment, the real one leaves the same screen.
import { describe, expect, it } from 'vitest';
import { boot, runIn } from './support.js';

const numbers = (first, last, prefix = '') =>
  Array.from({ length: last - first + 1 }, (_, index) => `${prefix}${first + index}\n`).join('');
const heading = (name) => `::::::::::::::\n${name}\n::::::::::::::\n`;

const files = {
  '/tmp/long': numbers(1, 100),
  '/tmp/short': numbers(1, 3, 's'),
  '/tmp/wide': `${'x'.repeat(100)}\n${'y'.repeat(80)}\n${'\tt'.repeat(11)}\nend\n`,
  '/tmp/paged': 'a\n\n\n\n_\bb\f\nc\n',
};

/** `expectAfter` types keys, and waits for the screen to end as given. */
async function start(script) {
  const system = await boot({ files });
  const terminal = system.terminal();
  const ended = runIn(system, ['sh', '-c', script], { terminal, cwd: '/tmp' });
  const expectAfter = async (keys, ending) => {
    terminal.type(keys);
    await terminal.waitFor(ending);
    expect(`\n${terminal.text}`.slice(-ending.length)).toBe(ending);
  };
  return { system, terminal, ended, expectAfter };
}

describe('more', () => {
  it.each([
    [' ', `${numbers(23, 46)}--More--(44%)`],
    ['\n', `${numbers(1, 24)}--More--(21%)`],
    ['d', `${numbers(11, 34)}--More--(31%)`],
    ['3z.', `${numbers(6, 29)}--More--(26%)`],
    ['40s', `${numbers(64, 86)}--More--(85%)`],
    ['f', `${numbers(47, 69)}--More--(67%)`],
    ['/5x\b0\n', `...skipping\n${numbers(48, 69)}--More--(67%)`],
    ["/50\n'", `${numbers(24, 46)}--More--(44%)`],
    ['/0$\nn', `${numbers(48, 71)}--More--(69%)`],
    ['/absent\n', '23\nPattern not found'],
    ['/absent\n\n', '23\n24\n--More--(21%)'],
    [':f', '23\n"long" line 23'],
    ['!echo is %\n', '!echo is long\nis long\n------------------------\n--More--(20%)'],
  ])('takes the keys %j', async (keys, ending) => {
    const { expectAfter } = await start('more long');
    await expectAfter('', `${numbers(1, 23)}--More--(20%)`);
    await expectAfter(keys, ending);
  });

  it.each([
    ['more short; echo $?', `${numbers(1, 3, 's')}0`],
    ['more -5 +50 long', `${numbers(50, 54)}--More--(52%)`],
    ['MORE=-3 more +/50 long', `...skipping\n${numbers(48, 50)}--More--(48%)`],
    ['cat long | more', `${numbers(1, 23)}--More--`],
    ['TERM=nope more long', `${numbers(1, 22)}--More--(19%)`],
    ['more -w short', 's3\n--No more--'],
    ['more -s paged', 'a\n\nb^L\n--More--(83%)'],
    [
      'more -5 wide',
      `${'x'.repeat(20)}\n${'y'.repeat(80)}\n ${'       t'.repeat(9)}\nt       t\n--More--(98%)`,
    ],
    ['more; echo $?', 'name1 name2 ...\n1'],
    ['more +2 short | cat; echo $?', 's2\ns3\n0'],
    // The real one gives up after the first screenful.
    ['more long 2>/dev/null', '23\n--More--(20%)'],
  ])('%s', async (script, ending) => {
    await (await start(script)).expectAfter('', ending);
  });

  it('goes from file to file', async () => {
    const { expectAfter, ended } = await start('more short absent long short');
    await expectAfter('', 's3\nabsent: No such file or directory\n--More--(Next file: long)');
    await expectAfter(' ', `${heading('long')}${numbers(1, 21)}--More--(18%)`);
    await expectAfter(':p', 'back to file long\n\n--More--(Next file: long)');
    await expectAfter(':n ', `${heading('short')}s1\ns2\ns3`);
    expect((await ended).status).toBe(1);
  });

  it.each(['q', '\x03', '    '])('leaves the terminal as it was after %j', async (keys) => {
    const { system, terminal, ended } = await start('trap : 2; stty -g >a; more long; echo $?; stty -g >b');
    await terminal.waitFor('--More--');
    terminal.type(keys);
    await ended;
    expect(terminal.text).toMatch(/\d\n0$/);
    expect(system.files.text('/tmp/b')).toBe(system.files.text('/tmp/a'));
  });

  // The real one leaves it without echo.
  it('leaves it so when it is killed while it waits for text', async () => {
    const { system, terminal, ended } = await start(
      `stty -g >a; sleep 3 | sh -c '(sleep 1; kill $$) & exec more'; echo $?; stty -g >b`,
    );
    await ended;
    expect(terminal.text).toMatch(/143$/);
    expect(system.files.text('/tmp/b')).toBe(system.files.text('/tmp/a'));
  });
});
