import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Volume } from 'memfs';
import { describe, expect, it } from 'vitest';
import { LK_LOCK, LK_NBLCK, O_RDONLY, O_RDWR, O_WRONLY, S_IFDIR, S_IFIFO, S_IFREG } from 'xrun';
import { makeTar } from '../media/make-archives.js';
import { faultsIn, makeFileSystem } from '../media/make-file-system.js';
import { scratchFolder } from '../support/cli.js';
import { boot, program } from './support.js';

const copy = (system, ...args) => system.run(program('copy'), { args });

describe('the files of a system', () => {
  it('have the contents, owners, modes and times given, and the directories above them', async () => {
    const { files } = await boot({
      files: {
        '/a/b/text': 'grüße',
        '/a/bytes': Uint8Array.of(0, 255),
        '/a/owned': { content: 'x', mode: 0o4750, uid: 7, gid: 8, mtime: 99 },
        '/a/fifo': { mode: S_IFIFO | 0o600 },
        '/a/b/': { mode: 0o700, uid: 7 },
      },
    });
    expect(files.text('/a/b/text')).toBe('grüße');
    expect(files.bytes('/a/bytes')).toEqual(Uint8Array.of(0, 255));
    expect(files.list('/a')).toEqual(['b', 'bytes', 'fifo', 'owned']);
    expect(files.stat('/a/b/text')).toMatchObject({ mode: S_IFREG | 0o644, uid: 0, gid: 0, size: 7 });
    expect(files.stat('/a/owned')).toMatchObject({ mode: S_IFREG | 0o4750, uid: 7, gid: 8, mtime: 99 });
    expect(files.stat('/a/fifo').mode).toBe(S_IFIFO | 0o600);
    expect(files.stat('/a')).toMatchObject({ mode: S_IFDIR | 0o755, links: 3 });
    expect(files.stat('/a/b')).toMatchObject({ mode: S_IFDIR | 0o700, uid: 7 });
    expect(files.stat('/a/missing/file')).toBeUndefined();
  });

  it('can be changed in part, and read whatever their permissions and locks', async () => {
    const system = await boot({ files: { '/file': { content: 'a long text', mode: 0, uid: 7 } } });
    const root = system.process();
    await root.locking((await root.open('/file', O_RDWR)).value, LK_LOCK, 0);
    system.files.write('/file', 'short');
    system.files.write('/file', { gid: 9 });
    expect(system.files.text('/file')).toBe('short');
    expect(system.files.stat('/file')).toMatchObject({ mode: S_IFREG, uid: 7, gid: 9 });
  });

  it('may be a memfs volume, which the guest reads and writes', async () => {
    const volume = Volume.fromJSON({ '/data/in': 'from memfs' });
    const system = await boot({ roots: [volume], owner: { uid: 5, gid: 6 } });
    await copy(system, '/data/in', '/data/out');
    expect(volume.readFileSync('/data/out', 'utf8')).toBe('from memfs');
    expect(system.files.stat('/data/in')).toMatchObject({ uid: 5, gid: 6 });
  });

  it('come back as a memfs volume, with their links, modes and times', async () => {
    const files = { '/a/b/é': { content: 'text', mode: 0o550, mtime: 1000 }, '/a/other': 'x' };
    const system = await boot({ files: { ...files, '/a/b/empty/': {}, '/a/b/pipe': { mode: 0o10000 } } });
    await system.process().link('/a/b/é', '/a/b/twin');
    const volume = await system.files.toVolume('/a/b');
    expect(volume.toJSON()).toEqual({
      '/a/b/é': 'text',
      '/a/b/twin': 'text',
      '/a/b/empty': null,
      '/a/b/pipe': '',
    });
    expect(volume.statSync('/a/b/twin')).toMatchObject({ nlink: 2, mode: 0o100550, mtimeMs: 1e6 });
    expect((await system.files.toVolume()).toJSON()).toMatchObject({ '/a/other': 'x', '/dev/null': '' });
    await expect(system.files.toVolume('/none')).rejects.toThrow('/none: No such file');
  });

  it('include mounted folders, read-only or not, and archives', async () => {
    const [writable, fixed] = [scratchFolder(), scratchFolder()];
    writeFileSync(join(fixed, 'a.tar'), makeTar([{ name: 'member', data: 'packed' }]));
    const system = await boot({
      mounts: [
        { host: writable, guest: '/out' },
        { host: fixed, guest: '/fixed', readOnly: true },
        { host: join(fixed, 'a.tar'), guest: '/tar' },
      ],
    });
    await copy(system, '/tar/member', '/out/copy');
    expect(readFileSync(join(writable, 'copy'), 'utf8')).toBe('packed');
    expect(await system.process().creat('/fixed/new', 0o644)).toFailWith('EROFS');
    expect(() => system.files.write('/fixed/a.tar', '')).toThrow(
      '/fixed/a.tar: Read-only file system (EROFS)',
    );
    expect(readdirSync(fixed)).toEqual(['a.tar']);
  });

  it('fill a quota with a short write and then ENOSPC, until a file goes', async () => {
    const system = await boot({ quota: 1000, files: { '/old': 'x'.repeat(400) } });
    const root = system.process();
    const { value: fd } = await root.creat('/new', 0o644);
    expect(await root.write(fd, 'y'.repeat(900))).toSucceedWith(600);
    expect(await root.write(fd, 'y')).toFailWith('ENOSPC');
    await root.unlink('/old');
    expect(await root.write(fd, 'y')).toSucceedWith(1);
  });

  it('are kept in a folder given as `save`', async () => {
    const save = scratchFolder();
    await (await boot({ save, files: { '/kept': { content: 'text', uid: 7 } } })).close();
    expect((await boot({ save })).files.stat('/kept')).toMatchObject({ size: 4, uid: 7 });
  });
});

describe('printJobs', () => {
  it('gets one entry for each finished job, from /dev/lp or lp', async () => {
    const system = await boot();
    const root = system.process();
    const { value: fd } = await root.open('/dev/lp', O_WRONLY);
    await root.write(fd, 'one ');
    await root.write(fd, 'job');
    expect(system.printJobs).toEqual([]);
    await root.close(fd);
    await system.run('lp', { input: 'another' });
    expect(system.printJobs.map((job) => new TextDecoder().decode(job))).toEqual(['one job', 'another']);
  });
});

describe('two systems', () => {
  it('share no files, processes, locks, queues, clock or injected faults', async () => {
    const options = { files: { '/file': 'same' }, deterministic: true };
    const [first, second] = [await boot(options), await boot(options)];
    const [one, two] = [first.process(), second.process()];
    await one.write((await one.open('/file', O_RDWR)).value, 'S');
    await one.locking(3, LK_LOCK, 0);
    await one.msgget(5, 0o1600);
    await one.stime(9);
    first.inject('open:error=EIO');
    await one.kill(-1, 'SIGKILL');
    expect(await two.read((await two.open('/file', O_RDWR)).value, 4)).toSucceedWith('same');
    expect(await two.locking(3, LK_NBLCK, 1)).toSucceed();
    expect(await two.msgget(5, 0)).toFailWith('ENOENT');
    expect(await two.time()).toSucceedWith(Date.UTC(1985, 0, 1) / 1000);
  });

  it('see nothing of the host that was not mounted', async () => {
    const folder = scratchFolder();
    const system = await boot({ files: { [`${folder}/inside`]: '' } });
    expect(existsSync(join(folder, 'inside'))).toBe(false);
    expect(await system.process().open(program('copy'), O_RDONLY)).toFailWith('ENOENT');
  });
});

describe('close', () => {
  it('kills sleepers and runs, leaves files readable, and may be repeated', async () => {
    const system = await boot({ files: { '/file': 'text' } });
    const process = system.process();
    const pause = await process.pause();
    const run = system.run(program('spin'));
    await system.close();
    await system.close();
    expect(pause).toBeKilledBy('SIGKILL');
    expect((await run).signal).toBe('SIGKILL');
    expect(system.files.text('/file')).toBe('text');
    expect(() => system.process()).toThrow('the system has been shut down');
    await expect(system.run(program('copy'))).rejects.toThrow('the system has been shut down');
    await expect(process.getpid()).rejects.toThrow('cannot call getpid: it has ended');
  });

  it('leaves a mounted disk clean', async () => {
    const host = join(scratchFolder(), 'disk');
    writeFileSync(host, makeFileSystem({}).image);
    const system = await boot({ devices: [{ host, guest: '/dev/fd0' }] });
    const root = system.process();
    await root.mount('/dev/fd0', '/tmp');
    await root.write((await root.creat('/tmp/open', 0o644)).value, 'still open');
    expect(faultsIn(readFileSync(host))).toContain('not clean');
    await system.close();
    expect(faultsIn(readFileSync(host))).toEqual([]);
    expect(readFileSync(host).includes('still open')).toBe(true);
  });
});
