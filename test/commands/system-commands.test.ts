// What cannot be recorded, since it needs a terminal, a kernel, a disk or a date that the real programs get wrong.
// The reports of stty, ps and df are in the forms that the real ones print.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { toByteString } from '../../src/base/bytes.js';
import { makeFileSystem } from '../media/make-file-system.js';
import { boot, run, runIn } from './support.js';

const sh = (system, script, options = {}) => runIn(system, ['sh', '-c', script], options);

function hostFile(name, content) {
  const folder = mkdtempSync(join(tmpdir(), 'xrun-commands-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), content);
  return { folder, path: join(folder, name) };
}

/** What a script at a terminal writes to standard output and error. */
async function atTerminal(script, options = {}) {
  const system = await boot({ date: new Date('1990-03-15T09:30:00Z') });
  await sh(system, `exec >/tmp/out 2>&1; ${script}`, { terminal: system.terminal(), ...options });
  return system.files.text('/tmp/out');
}

describe('stty', () => {
  const [NONE, ALL] = ['0:0:d:0:0:0:0:0:0:0:0:0', '1fff:ffff:ffff:ffff:41:41:41:41:41:41:41:41'];

  it('reports in short and in full', async () => {
    expect((await atTerminal('stty; stty -icanon min 1 time 5; stty -a')).split('\n')).toEqual([
      'speed 9600 baud; -parity hupcl ',
      'intr = ^C; swtch = ^@; ',
      '-inpck -istrip icrnl -ixany onlcr cr0 nl0 tab0 bs0 vt0 ff0 ',
      'echo echoe echok ',
      'speed 9600 baud; line = 0; intr = ^C; quit = ^\\; erase = ^H; kill = ^U; eof = ^A; eol = ^E; swtch = ^@',
      '-parenb -parodd cs8 -cstopb hupcl cread -clocal -loblk -ctsflow -rtsflow ',
      '-ignbrk -brkint -ignpar -parmrk -inpck -istrip -inlcr -igncr icrnl -iuclc ',
      'ixon -ixany -ixoff ',
      'isig -icanon min = 1 time = 5 -xcase echo echoe echok -echonl -noflsh ',
      'opost -olcuc onlcr -ocrnl -onocr -onlret -ofill -ofdel cr0 nl0 tab0 bs0 vt0 ff0 ',
      '',
    ]);
  });

  it.each([
    ['raw', '0:0:3d:0:0:0:0:0:1:1:0:0', '0:fffe:feff:fff8:41:41:41:41:1:1:41:41'],
    ['-raw', '506:1:d:3:0:0:0:0:4:0:0:0', '1fff:ffff:ffff:ffff:41:41:41:41:4:0:41:41'],
    ['sane', '506:5:8d:2b:7f:1c:8:15:4:0:0:0', 'd26:5:f7ff:ff2b:7f:1c:8:15:4:0:41:0'],
    ['evenp', '0:0:12d:0:0:0:0:0:0:0:0:0', '1fff:ffff:fdef:ffff:41:41:41:41:41:41:41:41'],
    ['tty37 -nl', '100:cd04:d:0:0:0:0:0:0:0:0:0', '1f3f:cdd7:ffff:ffff:41:41:41:41:41:41:41:41'],
    [
      "erase '^?' kill '^-' eol x 50",
      '0:0:1:0:0:0:7f:ff:0:78:0:0',
      '1fff:ffff:fff1:ffff:41:41:7f:ff:41:78:41:41',
    ],
  ])('%s', async (words, ...saved) => {
    expect(await atTerminal(`for m in ${NONE} ${ALL}; do stty $m ${words} && stty -g; done`)).toBe(
      `${saved.join('\n')}\n`,
    );
  });

  it.each([
    ['-echo foo', 'unknown mode: foo'],
    ['-x', 'usage: stty [-ag] [modes]'],
    ['-echo erase', 'stty: erase needs a character'],
    ['-echo min x', 'stty: min needs a number up to 255'],
    ['-echo </etc/passwd', expect.stringMatching(/^stty: Not a /)],
  ])('refuses %s, and changes nothing', async (words, problem) => {
    const [before, ...rest] = (await atTerminal(`stty -g; stty ${words}; echo $?; stty -g`)).split('\n');
    expect(rest).toEqual([problem, '2', before, '']);
  });
});

describe('at a terminal', () => {
  it('tty, logname and who know it', async () => {
    expect(await atTerminal('tty; logname; who; who am i', { uid: 0 })).toBe(
      `/dev/console\nroot\n${'root       console      Mar 15 09:30\n'.repeat(2)}`,
    );
  });

  it.each([
    [{}, 'after'],
    [{ TERM: 'x', TERMCAP: 'x|y:tc=vt100:' }, 'after'],
    [{ TERM: 'x', TERMCAP: 'x|y:li#2:' }, 'before\n\n\nafter'],
    [{ TERM: 'nope' }, 'before\nUnknown terminal type: nope\nafter'],
  ])('clear, with %j', async (env, screen) => {
    const system = await boot();
    const terminal = system.terminal();
    await sh(system, 'echo before; clear; echo after', { terminal, env });
    expect(terminal.text).toBe(screen);
  });

  it.each([
    ['rm b', 'b: 444 mode ? ', 'n', ['a', 'b']],
    ['rm b', 'b: 444 mode ? ', 'y', ['a']],
    ['mv a b', 'mv: b: 444 mode ', 'n', ['a', 'b']],
    ['mv a b', 'mv: b: 444 mode ', 'yes', ['b']],
  ])('%s asks "%s" and is told %s', async (line, question, answer, left) => {
    const system = await boot({ files: { '/tmp/a': '', '/tmp/b': { mode: 0o444 } } });
    const terminal = system.terminal();
    const ended = sh(system, line, { terminal, cwd: '/tmp', uid: 200 });
    await terminal.waitFor(question);
    terminal.type(`${answer}\n`);
    await ended;
    expect(system.files.list('/tmp')).toEqual(left);
  });
});

describe('ps', () => {
  const masked = (text) => text.replace(/\b1\d\d\b/g, 'PID');

  it('lists the processes of its terminal', async () => {
    const report = await atTerminal("sh -c 'true & exec sleep 2' & sleep 1; ps; ps -fp $!; ps -lp $!; wait");
    expect(masked(report).split('\n')).toEqual([
      '   PID TTY  TIME COMMAND',
      '   PID con  0:00 sh',
      '   PID con  0:00 sleep',
      '   PID      0:00 <defunct>',
      '   PID con  0:00 ps',
      '    UID   PID  PPID  C    STIME TTY  TIME COMMAND',
      '   root   PID   PID  0 09:30:00 con  0:00 sleep 2 ',
      '  F S   UID   PID  PPID  C PRI NI ADDR SZ WCHAN TTY  TIME CMD',
      expect.stringMatching(/^  1 S     0   PID   PID  0  30 2\d    0 \d\d       con  0:00 sleep$/),
      '',
    ]);
  });

  it.each([
    ['-e', ['swapper', 'init', 'sleep', 'ps']],
    ['', ['ps']],
    ['-t console', ['sleep']],
    ['-u 7,9', ['sleep']],
    ['-u root', ['ps']],
    ['-p 9999', []],
  ])('ps %s chooses %j', async (options, commands) => {
    const system = await boot();
    const terminal = system.terminal();
    void sh(system, 'echo up; exec sleep 100', { terminal, uid: 7 });
    await terminal.waitFor('up');
    const { stdout } = await sh(system, `sleep 1; exec ps ${options}`);
    expect(stdout.match(/(?<=:\d\d ).*/g) ?? []).toEqual(commands);
  });

  it('refuses a user that there is not', async () => {
    expect(await run(['ps', '-u', 'nope'])).toEqual({
      status: 2,
      stdout: '',
      stderr: 'ps: -u: nope is unknown\n',
    });
  });
});

describe('df', () => {
  async function withDisk() {
    const { folder, path } = hostFile('disk', makeFileSystem({ note: 'text' }).image);
    const mounts = [{ host: folder, guest: '/usr/host' }];
    return boot({ devices: [{ guest: '/dev/fd0', host: path }], mounts, files: { '/mnt/': {} } });
  }

  it('reads a disk that is not mounted', async () => {
    expect(
      (await sh(await withDisk(), 'df -t /dev/fd0; df -f /dev/rfd0; df -v -i /dev/fd0')).stdout.split('\n'),
    ).toEqual([
      '        (/dev/fd0  ):      704 blocks      61 i-nodes',
      '                     (     720 total blocks,   12 for i-nodes)',
      '        (/dev/rfd0 ):      704 blocks',
      'Mount Dir   Filesystem  blocks\t  used\t  free\t% used\t iused\tifree\t%iused',
      '            /dev/fd0       720\t    16\t   704\t    2%\t    3\t   61\t    5%',
      '',
    ]);
  });

  it('lists what is mounted, as it is now', async () => {
    const system = await withDisk();
    await system.process().mount('/dev/fd0', '/mnt');
    const { stdout } = await sh(system, 'echo >/mnt/more; df; df /mnt /dev/fd0', { uid: 0 });
    const disk = '/mnt    (/dev/fd0  ):      702 blocks      60 i-nodes';
    expect(stdout.split('\n')).toEqual([
      expect.stringMatching(/^\/ +\(\/dev\/root \): +\d+ blocks +\d+ i-nodes$/),
      expect.stringMatching(/^\/usr\/host\(host +\): +\d+ blocks/),
      disk,
      disk,
      disk.replace('/mnt', '    '),
      '',
    ]);
  });

  it.each([
    ['-h', 'illegal arg -h'],
    ['nope', 'cannot open nope'],
    ['/dev/null', '/dev/null not block special'],
  ])('refuses %s', async (word, problem) => {
    expect(await run(['df', word])).toEqual({ status: 1, stdout: '', stderr: `df: ${problem}\n` });
  });
});

describe('dates', () => {
  it.each([
    ['America/New_York', 'EST5EDT;M3.2.0,M11.1.0'],
    ['Australia/Sydney', 'AEST-10AEDT;M10.1.0,M4.1.0/3'],
    ['Asia/Kolkata', 'IST-5:30'],
  ])('are right to 2037 in %s', async (timeZone, TZ) => {
    const times = Array.from(
      { length: 120 },
      (_, step) => Date.UTC(2008, 1, 29, 12) / 1000 + step * 7_900_020,
    );
    const system = await boot({
      files: Object.fromEntries(times.map((mtime) => [`/tmp/${mtime}`, { mtime }])),
    });
    const local = (time, options) => new Date(time * 1000).toLocaleString('en-US', { timeZone, ...options });
    const listed = (await sh(system, 'ls -l /tmp', { env: { TZ } })).stdout.match(/\w{3} +\d+ +\d{4}/g);
    expect(listed.map((date) => date.replace(/ +/g, ' '))).toEqual(
      times.map((time) => local(time, { dateStyle: 'medium' }).replace(',', '')),
    );

    const two = { month: '2-digit', day: '2-digit', hour: '2-digit', minute: '2-digit', hourCycle: 'h23' };
    const typed = times.map((time) => local(time, two).replace(/\D/g, '') + local(time, { year: '2-digit' }));
    const script = `for d in ${typed.join(' ')}; do date $d +%a%m%d%H%M%y; touch $d /tmp/t$d; done`;
    expect((await sh(system, script, { env: { TZ } })).stdout).toBe(
      times.map((time, index) => `${local(time, { weekday: 'short' })}${typed[index]}\n`).join(''),
    );
    expect(typed.map((date) => system.files.stat(`/tmp/t${date}`).mtime)).toEqual(times);
  });

  it('run through 29 February 2000, and stop where the clock does', async () => {
    expect(await sh(await boot(), 'date 0229120000; date +%j; date 0120000038')).toMatchObject({
      stdout: 'Tue Feb 29 12:00:00 GMT 2000\n060\n',
      stderr: expect.stringMatching(/^date: bad conversion\n/),
    });
  });

  it("are the super-user's to set", async () => {
    const { stdout, ...rest } = await run(['date', '0102030488'], { uid: 7 });
    expect([stdout.includes('1988'), rest]).toEqual([false, { status: 2, stderr: 'date: no permission\n' }]);
  });
});

describe('the rest', () => {
  it.each(['-cpio', '-ncpio'])('find %s writes an archive that xrun mounts', async (action) => {
    const files = { '/tmp/d/odd': 'abc', '/tmp/d/s/large': 'x'.repeat(40_001) };
    const writer = await boot({ files });
    expect(await sh(writer, `find . ${action} archive`, { cwd: '/tmp' })).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
    const archive = writer.files.bytes('/tmp/archive');
    const reader = await boot({ mounts: [{ host: hostFile('archive', archive).path, guest: '/m' }] });
    expect([archive.length % 5120, reader.files.list('/m')]).toEqual([0, ['d']]);
    for (const [path, text] of Object.entries(files))
      expect(reader.files.text(path.replace('/tmp', '/m'))).toBe(text);
  });

  it('ls -i and find -inum agree with stat', async () => {
    const system = await boot({ files: { '/tmp/a': '', '/tmp/b': '' } });
    const { ino } = system.files.stat('/tmp/b');
    const { stdout } = await sh(system, `ls -i /tmp/b; find /tmp -inum ${ino} -print`);
    expect(stdout).toBe(`${String(ino).padStart(5)} /tmp/b\n/tmp/b\n`);
  });

  it('id shows effective ids that differ', async () => {
    expect((await run(['id'], { uid: 7, gid: 8, euid: 0, egid: 0 })).stdout).toBe(
      'uid=7 gid=8 euid=0(root) egid=0(root)\n',
    );
  });

  it('sleep takes its time, until kill ends it', async () => {
    const system = await boot({ date: new Date('1990-03-15T09:30:00Z') });
    const { stdout } = await sh(system, 'sleep 70000; date; sleep 9 & kill -9 $!; wait; date');
    expect(stdout).toBe('Fri Mar 16 04:56:40 GMT 1990\n'.repeat(2));
  });

  it('env runs a script that has no #! line', async () => {
    const files = { '/tmp/greet': { content: 'echo $WHO $1', mode: 0o755 } };
    expect((await run(['env', 'PATH=/none:/tmp', 'WHO=me', 'greet', 'too'], { files })).stdout).toBe(
      'me too\n',
    );
  });

  it('lp -r keeps a file that it could not print', async () => {
    const system = await boot({ files: { '/tmp/a': 'text' }, inject: ['write:error=EIO:when=1'] });
    const { stderr } = await sh(system, 'lp -r /tmp/a; lp -r /tmp /tmp/a');
    expect(stderr).toBe('lp: cannot print /tmp/a\nlp: cannot print the directory /tmp\n');
    expect([system.printJobs.map(toByteString).at(-1), system.files.list('/tmp')]).toEqual(['text', []]);
  });
});
