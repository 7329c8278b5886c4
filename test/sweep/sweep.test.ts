import { describe, expect, it } from 'vitest';
import { O_RDONLY, S_IFIFO } from 'xrun';
import { boot, program } from '../api/support.js';
import { folderWith } from '../support/host-tree.js';
import { errnosOf, failuresOf } from './support.js';

const FILES = { '/in': 'text', '/': { mode: 0o777 } };
const careless = async (habit, options) =>
  (await boot({ files: FILES })).sweep(program('careless'), { args: [habit], ...options });
const script = async (text, options, files = FILES) =>
  (await boot({ files })).sweep('sh', { args: ['-c', text], repeats: 1, ...options });

describe('a failure', () => {
  it.each([
    ['careful', 'open', 'reported', 'status 1, "in: No such file or directory"'],
    ['chatty', 'open', 'reported', 'status 0, "oh dear, nothing came of that"'],
    ['retrying', 'open', 'harmless', 'the same results'],
    ['saving', 'write', 'ignored', 'out has 495 bytes, not 500'],
    ['growing', 'brkctl', 'crashed', 'careless was killed by SIGSEGV'],
    ['spinning', 'open', 'hung', 'careless spins'],
    ['sleeping', 'open', 'hung', 'careless sleeps for ever'],
    ['polling', 'open', 'hung', 'careless keeps waiting'],
  ])('in %s, of %s, is %s', async (habit, call, wanted, detail) => {
    const result = await careless(habit, { calls: [call] });
    const failures = failuresOf(result);
    expect(result.places).toHaveLength(1);
    expect(result.places[0].stack.map((frame) => frame.function).slice(-2)).toEqual([habit, 'main']);
    expect(failures[0].detail).toContain(detail);
    expect(result.counts[wanted]).toBe(failures.length);
    expect(result.passed).toBe(wanted === 'reported' || wanted === 'harmless');
  });

  it.each([
    ['chmod 600 in', 'chmod', 'in has mode 0644, not 0600'],
    ['rm in', 'unlink', 'in is left behind'],
    ['mkdir d; cd d; cat ../in >../d/new', 'write', '/d/new has 0 bytes'],
    ['cat in >/dev/lp', 'write', 'the printout has 0 bytes, not 4'],
    ['cat in', 'read', 'standard output has 0 bytes, not 4'],
  ])('of a silenced `%s` is ignored', async (text, call, detail) => {
    const result = await script(`(${text}) 2>/dev/null; exit 0`, { calls: [call] });
    expect(failuresOf(result)[0]).toMatchObject({
      class: 'ignored',
      detail: expect.stringContaining(detail),
    });
  });

  it('is not reported by data that speaks of errors, but is by a message after 2>&1 or one that the user names', async () => {
    const classOf = async (text, options) =>
      failuresOf(
        await script(text, { calls: ['open'], ...options }, { '/in': 'an error\n', '/more': 'an error' }),
      )[0].class;
    expect(await classOf('cat more in 2>&-; exit 0')).toBe('ignored');
    expect(await classOf('cat in 2>&- || echo alas; exit 0')).toBe('ignored');
    expect(await classOf('cat in 2>&- || echo alas; exit 0', { message: /^alas/ })).toBe('reported');
    expect(await classOf('cat in 2>&- || echo ENOENT')).toBe('reported');
    expect(await classOf('exec 2>&1; cat in 2>&- || cmp; exit 0')).toBe('reported');
  });

  it('comes again by its rule, in whichever child it was', async () => {
    const result = await careless('forking', { calls: ['write', 'fork'] });
    expect(result.places.map((place) => place.function)).toEqual(['forking', 'forking']);
    const [first, second] = result.places[1].failures;
    expect([first.class, second.class]).toEqual(['ignored', 'reported']);
    for (const seed of [1, 2, 3]) {
      const system = await boot({ seed, inject: [first.rule] });
      expect(await system.run(program('careless'), { args: ['forking'] })).toMatchObject({
        status: 0,
        stderr: '',
      });
      expect([system.files.text('/first'), system.files.text('/second')]).toEqual(['', 'text']);
    }
  });
});

describe('the errnos', () => {
  it('suit the arguments and the user', async () => {
    const copying = async (options) =>
      errnosOf(
        await (await boot({ files: FILES })).sweep(program('copy'), { args: ['in', 'out'], ...options }),
      );
    expect(await copying()).toEqual({
      open: 'EMFILE ENFILE ENOENT',
      creat: 'EMFILE ENFILE ENOSPC EROFS',
      read: 'EIO',
      write: 'EFBIG EIO ENOSPC',
    });
    expect(await copying({ uid: 100, args: ['in', '/dev/null'] })).toEqual({
      open: 'EACCES EMFILE ENFILE ENOENT',
      creat: 'EMFILE ENFILE',
      read: 'EIO',
    });
  });

  it('of a pipe are only EINTR, and only once a signal is caught', async () => {
    const result = await careless('piping');
    expect(errnosOf(result)).toEqual({ pipe: 'EMFILE ENFILE', read: 'EINTR' });
    expect(result.places[1].failures.map(({ rule }) => rule)).toEqual(['read:error=EINTR:fd=3:when=2']);
  });
});

describe('a sweep', () => {
  it('bounds the repeats of a place, and tells its progress', async () => {
    const steps = [];
    const result = await careless('saving', {
      calls: ['write'],
      repeats: 2,
      onProgress: (...step) => steps.push(step),
    });
    expect(result).toMatchObject({ skipped: 294, places: [{ calls: 100 }] });
    expect(
      failuresOf(result)
        .slice(0, 2)
        .map(({ rule }) => rule.split('=').at(-1)),
    ).toEqual(['1', '100']);
    expect([steps[0], steps.at(-1)]).toEqual([
      [0, 6],
      [6, 6],
    ]);
  });

  it('starts from the files and rules that the system has now, and leaves them so', async () => {
    const system = await boot({
      files: { '/d/z': 'old', '/d/gone': '' },
      mounts: [{ host: folderWith({}), guest: '/mnt' }],
    });
    system.files.write('/mnt/private', { content: 'hush', mode: 0o4600, uid: 7 });
    system.files.write('/mnt/fifo', { mode: S_IFIFO | 0o640 });
    await system.run('sh', {
      args: ['-c', 'cd d; echo new >z; ln z a; rm gone; cd /; mv d e; mv /etc/group /e'],
    });
    system.inject('open:error=EIO:path=/e/group');
    const args = [
      '-c',
      'ls -lR /e /mnt /d /etc/group; cat /e/group; echo more >>/e/a; cat /e/z /mnt/private; rm -r /e /mnt/private',
    ];
    const before = JSON.stringify(system);
    const { firstRun } = await system.sweep('sh', { args, calls: ['unlink'] });
    expect(JSON.stringify(system)).toBe(before);
    const { stdout, stderr } = await system.run('sh', { args });
    const timeless = (text) => text.replace(/[A-Z][a-z]{2} [ \d]\d [ \d:]{5}/g, '');
    expect(stdout).toContain('new\nmore\nhush');
    expect([timeless(firstRun.stdout), firstRun.stderr]).toEqual([timeless(stdout), stderr]);
  });

  it('has a matcher that shows the bugs alone', async () => {
    const result = await careless('saving');
    expect(result).not.toHandleEveryFailure();
    expect(() => expect(result).toHandleEveryFailure()).toThrow(
      /^[^:]*careless: write from saving\+0x\w+ < main[^]*ignored +--inject write:error=ENOSPC:fd=3:when=1 /,
    );
    const outcome = await (await boot()).process().open('/', O_RDONLY);
    expect(() => expect(outcome).not.toHandleEveryFailure()).toThrow('expected the result of system.sweep');
  });

  it.each([
    ['crash', {}, 'with no call failing, crash was killed by'],
    ['spin', { timeout: 50 }, 'the run took over 0.05 s'],
    ['copy', { repeats: 0 }, 'repeats of sweep must be a whole number from 1'],
    ['copy', { calls: ['getpid'] }, 'never fails getpid'],
    ['copy', { trace: true }, 'sweep has no option "trace"'],
  ])('of %s with %o is refused', async (name, options, message) => {
    await expect((await boot()).sweep(program(name), options)).rejects.toThrow(message);
  });
});
