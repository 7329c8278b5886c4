import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { projectPath, scratchFolder, xrun } from '../support/cli.js';
import { describeOnPosix } from '../support/needs.js';
import { BOX, box } from './support.js';

function treeWithBoxAs(path) {
  const root = scratchFolder();
  mkdirSync(join(root, 'bin'));
  writeFileSync(join(root, path), readFileSync(BOX), { mode: 0o644 });
  return root;
}

describe('PROGRAM', () => {
  it('gets all that follows it, untouched', () => {
    const args = ['--help', '-x', '--', '007', '1e3', '', 'a b', '--root'];
    const command = ['./box', 'args', ...args];
    expect(xrun(command, { cwd: dirname(BOX) }).stdout).toBe([...command, ''].join('\n'));
  });

  it("is found through the guest's PATH, with no execute bit", () => {
    expect(xrun(['--root', treeWithBoxAs('bin/tool'), 'tool', 'exit', '5']).status).toBe(5);
  });

  it('is found in the root that XRUN_ROOT names', () => {
    expect(xrun(['tool', 'exit', '5'], { env: { XRUN_ROOT: treeWithBoxAs('bin/tool') } }).status).toBe(5);
  });

  it("is the guest's file where the host has one at the same path", () => {
    expect(xrun(['--root', treeWithBoxAs('bin/sh'), '/bin/sh', 'exit', '5']).status).toBe(5);
  });

  it("goes to the guest's shell when it is a script, wherever it lies", () => {
    const [root, cwd, elsewhere] = [treeWithBoxAs('bin/sh'), scratchFolder(), scratchFolder()];
    // The stand-in for the shell takes the script's name as its job.
    writeFileSync(join(cwd, 'args'), 'echo hi\n');
    writeFileSync(join(elsewhere, 'job'), 'echo hi\n');
    const traced = (script) => xrun(['--root', root, '--trace=exit', script], { cwd });
    expect(traced('./args').stderr).toContain('exit(99)');
    expect(traced(join(elsewhere, 'job')).stderr).toContain('exit(99)');
  });

  it.each([
    ['an ELF file', `\x7fELF${'\0'.repeat(60)}`, /ELF/],
    ['a disk image', new Uint8Array(4096), /give it a --root/],
    ['a truncated program', readFileSync(BOX).subarray(0, 300), /truncated/],
  ])('gives 126 and the reason for %s', (_, content, reason) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'it'), content);
    expect(xrun(['./it'], { cwd })).toMatchObject({ status: 126, stderr: expect.stringMatching(reason) });
  });

  it('gives 126 for a directory, and for more arguments than XENIX takes', () => {
    expect(xrun(['/tmp'])).toMatchObject({ status: 126, stderr: 'xrun: /tmp: is a directory\n' });
    expect(box(`args ${'x'.repeat(5200)}`)).toMatchObject({
      status: 126,
      stderr: expect.stringContaining('5120 bytes'),
    });
  });

  describeOnPosix('that only the host has', () =>
    it('says whose /usr/bin/awk it refuses', () => {
      expect(xrun(['/usr/bin/awk'])).toMatchObject({
        status: 126,
        stderr: expect.stringContaining("not in the guest, and the host's is"),
      });
    }),
  );

  it('gives 127 when it is nowhere', () => {
    expect(xrun(['nonesuch'])).toMatchObject({
      status: 127,
      stderr: expect.stringContaining('nonesuch: not found'),
    });
  });
});

describe('the guest', () => {
  it("has a small environment of its own, and not the host's", () => {
    const { stdout } = box('env', ['--env', 'A=b=c', '--env', 'PASSED', '--env=HOME=/x'], {
      env: { PASSED: 'on', SECRET: 'no', TZ: 'UTC' },
    });
    expect(stdout.trim().split('\n').sort()).toEqual([
      'A=b=c',
      'HOME=/x',
      'HZ=50',
      'LOGNAME=root',
      'PASSED=on',
      'PATH=/bin:/usr/bin:/etc:.',
      'SHELL=/bin/sh',
      'TERM=dumb',
      'TZ=GMT0',
    ]);
  });

  it('is the super-user unless told otherwise, and has an account', () => {
    expect(box('ids').stdout).toBe(' 0 0');
    expect(box('ids', ['--uid', '200', '--gid', '50']).stdout).toBe(' 200 50');
    expect(box('cat /etc/passwd', ['--uid', '200', '--gid', '50']).stdout).toContain('user::200:50:');
    expect(box('put /etc/passwd', ['--uid', '200']).status).toBe(13);
  });

  it('starts where --cwd says', () => {
    expect(box('cat group', ['--cwd', '/etc']).stdout).toBe('root::0:\n');
  });

  it('has the clock of --date, and file times shifted by --years-back', () => {
    const [cwd, env] = [scratchFolder(), { TZ: 'UTC' }];
    copyFileSync(BOX, join(cwd, 'new'));
    const yearOf = (job, options) => new Date(1000 * box(job, options, { cwd, env }).stdout).getUTCFullYear();
    expect(yearOf('time', ['--date', '1987-03-15'])).toBe(1987);
    expect(yearOf('time', ['--years-back', '28'])).toBe(new Date().getUTCFullYear() - 28);
    expect(yearOf('mtime new', ['--years-back', '28'])).toBe(new Date().getUTCFullYear() - 28);
  });
});

describe('exit status', () => {
  it("is the guest's", () => expect(box('exit 42')).toMatchObject({ status: 42, stderr: '' }));

  it.each([
    [
      'divide',
      132,
      /^xrun: box was killed by SIGILL: division by zero or overflow at 003f:\w{4} \(idiv .*\)\n$/,
    ],
    ['stray', 139, /^xrun: box was killed by SIGSEGV: protection fault at 003f:\w{4} \(mov .*\)\n$/],
  ])('is 128 + n, with the cause, when %s faults', (job, status, line) => {
    expect(box(job)).toMatchObject({ status, stderr: expect.stringMatching(line) });
  });

  it('is 0 after shutdn', () => {
    expect(box('halt')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Normal System Shutdown'),
    });
  });

  it.each([
    [['--rot', 'x'], 'did you mean --root?'],
    [['--determinstic'], 'did you mean --deterministic?'],
    [['--root', '/no/such'], 'cannot open /no/such'],
    [['--root', '--trace'], '--root needs a value'],
    [['--mount', 'here'], 'HOST:GUEST[:ro]'],
    [['--mount', '.:/'], 'nothing can be mounted on "/"'],
    [['--mount', '.:/etc/passwd/x'], '/etc/passwd is not a directory'],
    [['--device', 'disk.img'], 'GUEST=HOSTFILE'],
    [['--uid', 'me'], '--uid takes a whole number'],
    [['--uid', '70000'], 'from 0 to 65535'],
    [['--cwd', '/nowhere'], 'cannot start in /nowhere'],
    [['--engine', 'fast'], 'must be one of'],
    [['--core=yes'], 'takes no value'],
    [['--quota', 'lots'], 'such as 640K'],
    [['--max-memory', '1K'], 'the limit on memory'],
    [['--trace=opne'], 'no system call named "opne"'],
    [['--trace-file', '/no/such'], 'cannot write /no/such'],
    [['--inject', 'write'], 'the form is'],
    [['--inject', 'write:error=EWHAT'], 'no error called EWHAT'],
    [['--charset', 'klingon'], 'klingon'],
    [['--date', 'whenever'], 'whenever'],
  ])('is 125, with no stack trace, for %j', (options, message) => {
    const { status, stderr } = box('exit 0', options);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/\n\s+at |internal error/);
    expect(status).toBe(125);
  });
});

describe('--trace and --inject', () => {
  it('prints pids, decoded arguments and errno names', () => {
    expect(box('cat /none', ['--deterministic', '--trace']).stderr).toContain(
      '[pid 100] open("/none", O_RDONLY) = -1 ENOENT (No such file or directory)\n[pid 100] exit(2) = ?\n[pid 100] +++ exited with 2 +++\n',
    );
  });

  it('keeps to the calls named, in the file named', () => {
    const cwd = scratchFolder();
    expect(
      box('cat /etc/group', ['--deterministic', '--trace=write', '--trace-file', 'log'], { cwd }).stderr,
    ).toBe('');
    expect(readFileSync(join(cwd, 'log'), 'latin1')).toBe(
      '[pid 100] write(1, "root::0:\\n", 9) = 9\n[pid 100] +++ exited with 0 +++\n',
    );
  });

  it('loses no line of a long trace to a pipe', () => {
    const { stderr } = box('churn 3000', ['--trace=fork'], { cwd: dirname(BOX) });
    expect(stderr.match(/fork\(\) = /g)).toHaveLength(3000);
  });

  it('fails the call that the rule picks', () => {
    expect(box('both', ['--inject', 'write:error=ENOSPC:when=3'])).toMatchObject({
      stdout: 'a',
      stderr: 'b',
    });
  });
});

describe('help', () => {
  it('has examples and the exit statuses', () => {
    expect(xrun(['--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/--mount[^]*Examples:[^]*127 not found/),
    });
  });

  it('gives the version', () => {
    const { version } = JSON.parse(readFileSync(projectPath('package.json'), 'utf8'));
    expect(xrun(['--version']).stdout).toBe(`${version}\n`);
  });

  it('completes options for a shell', () => {
    const env = { SHELL: '/bin/bash' };
    expect(xrun(['--completion'], { env }).stdout).toContain('--get-yargs-completions');
    expect(xrun(['--get-yargs-completions', 'xrun', '--tr'], { env }).stdout).toContain('--trace-file');
  });

  it('says what to do when given nothing', () => {
    expect(xrun([])).toMatchObject({ status: 125, stderr: expect.stringContaining('xrun --demo') });
  });
});
