import { describe, expect, it } from 'vitest';
import { EINTR, ENOENT } from '../../src/abi/errno.js';
import { SIGALRM, SIGPIPE, SIGTERM } from '../../src/abi/signals.js';
import { attempt } from '../../src/commands/runtime/errors.js';
import { parseOptions } from '../../src/commands/runtime/options.js';
import { boot, install, run, runIn } from './support.js';

async function runCommand(command, { system: settings, args = [], ...options } = {}) {
  const system = await boot(settings);
  install(system, 'probe', command);
  return runIn(system, ['probe', ...args], options);
}

describe('a supplied command', () => {
  it('answers its exit status', async () => {
    expect([(await run(['true'])).status, (await run(['false'])).status]).toEqual([0, 255]);
  });

  it('is a file that runs wherever it is copied to', async () => {
    const system = await boot();
    system.files.write('/tmp/other', { content: system.files.bytes('/bin/cat'), mode: 0o755 });
    expect(await runIn(system, ['/tmp/other'], { input: 'text' })).toMatchObject({ stdout: 'text' });
  });

  it('is traced, and held to permissions', async () => {
    const system = await boot({ files: { '/secret': { content: 'x', mode: 0o600 } } });
    const { trace, status } = await system.run('cat', { args: ['/secret'], uid: 5, trace: true });
    expect(trace).toContainEqual(expect.objectContaining({ name: 'open', errno: 'EACCES' }));
    expect(status).toBe(2);
  });

  it('reports a write that fails, even at exit', async () => {
    const command = function* (self) {
      yield* self.stdout.write('little');
      return 0;
    };
    expect(await runCommand(command, { system: { inject: ['write:error=ENOSPC:when=1'] } })).toEqual({
      status: 2,
      stdout: '',
      stderr: 'probe: write error: No space left on device\n',
    });
  });

  it('reads lines of any length, and the last without its newline', async () => {
    const lines = ['a\n', `${'b'.repeat(70_000)}\n`, '\n', 'end'];
    const seen = [];
    const command = function* (self) {
      for (let line; (line = yield* self.stdin.line());) seen.push(line);
      return 0;
    };
    await runCommand(command, { input: lines.join('') });
    expect(seen).toEqual(lines);
  });

  it('forks children that pipe, exec and are waited for', async () => {
    const command = function* (self) {
      const [readEnd, writeEnd] = yield* self.pipe();
      const pid = yield* self.fork(function* (child) {
        yield* child.dup2(readEnd, 0);
        yield* child.close(writeEnd);
        expect(yield* attempt(child.exec('/bin/none', ['none']))).toBe(ENOENT);
        return yield* child.exec('/bin/cat', ['cat']);
      });
      yield* self.write(writeEnd, 'x'.repeat(100_000));
      yield* self.close(writeEnd);
      expect(yield* self.wait()).toEqual({ pid, code: 0, signal: 0, dumpedCore: false });
      return 7;
    };
    expect(await runCommand(command)).toEqual({ status: 7, stdout: 'x'.repeat(100_000), stderr: '' });
  });

  it('dies of a signal before it sees the error that comes with it', async () => {
    const command = function* (self) {
      const [readEnd, writeEnd] = yield* self.pipe();
      yield* self.close(readEnd);
      yield* self.write(writeEnd, 'x');
    };
    expect(await runCommand(command)).toMatchObject({ status: 128 + SIGPIPE, stderr: '' });
  });

  it('catches a signal time after time, asleep or computing', async () => {
    const command = function* (self) {
      expect(yield* self.signal(SIGALRM, 'catch')).toBe('default');
      yield* self.alarm(1);
      expect(yield* attempt(self.pause())).toBe(EINTR);
      expect(self.caught.delete(SIGALRM)).toBe(true);
      yield* self.alarm(1);
      while (self.caught.size === 0) yield* self.breathe();
      expect(yield* self.signal(SIGALRM, 'ignore')).toBe('catch');
      return 0;
    };
    expect(await runCommand(command)).toMatchObject({ status: 0, stderr: '' });
  });

  it('can be killed while it computes', async () => {
    const command = function* (self) {
      const pid = yield* self.fork(function* (child) {
        for (;;) yield* child.breathe();
      });
      yield* self.nap(100);
      yield* self.kill(pid, SIGTERM);
      return (yield* self.wait()).signal;
    };
    expect((await runCommand(command)).status).toBe(SIGTERM);
  });

  it('ends alone when it has a bug', async () => {
    const command = function* (self) {
      yield* self.fork(() => self.getpid());
      yield* self.stdout.write(`child: ${(yield* self.wait()).code}`);
      return 0;
    };
    const { status, stdout, stderr } = await runCommand(command);
    expect([status, stdout]).toEqual([0, 'child: 125']);
    expect(stderr).toMatch(/^probe: stopped by a bug in xrun's own probe: .*other than the running one\n$/);
  });

  it('reads a directory', async () => {
    let names;
    const command = function* (self) {
      names = (yield* self.readDirectory('/d')).map(({ name }) => name);
      return 0;
    };
    await runCommand(command, { system: { files: { '/d/one': '', '/d/two': '' } } });
    expect(names).toEqual(['.', '..', 'one', 'two']);
  });
});

describe('options', () => {
  const parse = (...args) => parseOptions({ name: 'x', args: ['x', ...args] }, 'abo:', 'usage: x');

  it('may be joined, and end at the first operand', () => {
    expect(parse('-abofile', '-o', '', '-', '-a')).toMatchObject({
      given: Object.entries({ a: '', b: '', o: 'file' }).concat([['o', '']]),
      operands: ['-', '-a'],
    });
    expect(parse('--', '-a').operands).toEqual(['-a']);
  });

  it('are refused when unknown or incomplete', () => {
    expect(() => parse('-az')).toThrow('x: illegal option -- z\nusage: x');
    expect(() => parse('-o')).toThrow('x: option requires an argument -- o\nusage: x');
  });
});

describe('cat', () => {
  it('joins files and standard input, and goes on past one that is missing', async () => {
    expect(await run(['cat', '/a', '/none', '-'], { files: { '/a': 'one\n' }, input: 'two' })).toEqual({
      status: 2,
      stdout: 'one\ntwo',
      stderr: 'cat: cannot open /none\n',
    });
  });

  it('shows control characters as SCO does', async () => {
    const input = Uint8Array.of(97, 9, 1, 12, 127, 0o351, 0o211, 0o212, 10);
    expect((await run(['cat', '-vte'], { input })).stdout).toBe('a^I^A^L^?M-iM-^IM-$\n$\n');
  });
});
