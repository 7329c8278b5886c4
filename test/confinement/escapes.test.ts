import { spawn } from 'node:child_process';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { createSystem, O_RDONLY, O_RDWR, S_IFBLK, S_IFCHR, S_IFDIR, S_IFIFO } from 'xrun';
import 'xrun/vitest';
import { scratchFolder } from '../support/cli.js';
import { itOnPosix } from '../support/needs.js';
import { fencedFolder } from './fenced-folder.js';

let fence, system, root;

beforeEach(async () => {
  fence = fencedFolder(scratchFolder());
  system = await createSystem({
    mounts: [
      { host: fence.inside, guest: '/mnt' },
      { host: join(fence.inside, 'sub'), guest: '/ro', readOnly: true },
    ],
  });
  root = system.process({ cwd: '/mnt' });
});

afterEach(async () => {
  await system.close();
  expect(fence.breach()).toBeUndefined();
});

describe('the super-user of a guest', () => {
  it('reaches what was mounted', async () => {
    expect(await root.open('file', O_RDWR)).toSucceed();
  });

  it.each(['../outside/secret', 'sub/../../outside/secret', '/../../outside/secret'])(
    'does not get out by %s',
    async (path) => {
      expect(await root.open(path, O_RDONLY)).toFailWith('ENOENT');
    },
  );

  it("does not reach a host file by the host's own path", async () => {
    expect(await root.open(join(fence.outside, 'secret'), O_RDONLY)).toFailWith('ENOENT');
  });

  itOnPosix('does not get out by a host symbolic link', async () => {
    expect(await root.open('link', O_RDONLY)).toFailWith('ENOENT');
    expect(await root.open('sub/out/secret', O_RDONLY)).toFailWith('ENOENT');
    expect(await root.chmod('link', 0o777)).toFailWith('ENOENT');
    expect(await root.link('link', 'mine')).toFailWith('ENOENT');
    for (const path of ['link', 'dangling', 'sub/out/new'])
      expect(await root.creat(path, 0o666)).not.toSucceed();
  });

  it("does not get out by relinking a directory's parent", async () => {
    await root.unlink('sub/..');
    await root.link('/', 'sub/..');
    await root.link('/mnt', 'sub/up');
    for (const path of ['sub/../outside/secret', 'sub/up/../outside/secret']) {
      expect(await root.open(path, O_RDONLY)).toFailWith('ENOENT');
    }
  });

  it('does not write to a read-only mount through a hard link', async () => {
    writeFileSync(join(fence.inside, 'sub/kept'), 'kept');
    expect(await root.link('/ro/kept', '/tmp/mine')).toFailWith('EXDEV');
    expect(await root.link('/ro/kept', '/mnt/mine')).toFailWith('EXDEV');
    expect(await root.open('/ro/kept', O_RDWR)).toFailWith('EROFS');
  });

  it("climbs out of a chroot no further than the guest's own root", async () => {
    expect(await root.chroot('sub')).toSucceed();
    expect(await root.stat('/../file')).toFailWith('ENOENT');
    for (let step = 0; step < 20; step++) await root.chdir('..');
    expect(await root.stat('.')).toSucceedWith({
      ino: system.files.stat('/').ino,
      dev: system.files.stat('/').dev,
    });
  });

  it('finds no host device behind a node that it makes, and cannot mount one', async () => {
    const hostDisk = statSync(fence.inside).dev & 0xffff;
    expect(await root.mknod('disk', S_IFBLK | 0o666, hostDisk)).toSucceed();
    expect(await root.mknod('zero', S_IFCHR | 0o666, statSync('/dev/zero').rdev & 0xffff)).toSucceed();
    expect(await root.mknod('fifo', S_IFIFO | 0o666)).toSucceed();
    expect(await root.open('disk', O_RDONLY)).toFailWith('ENXIO');
    expect(await root.open('zero', O_RDONLY)).toFailWith('ENXIO');
    expect(await root.mount('disk', '/tmp')).toFailWith('ENXIO');
  });

  it('sets no set-id bit on the host, though it sees its own', async () => {
    expect(await root.chmod('file', 0o6755)).toSucceed();
    expect(await root.creat('made', 0o6755)).toSucceed();
    expect(await root.mknod('folder', S_IFDIR | 0o2755)).toSucceed();
    expect(await root.stat('file')).toSucceedWith({ mode: 0o106755 });
  });

  it('cannot signal a host process', async () => {
    const bystander = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
    const ended = new Promise((resolve) => bystander.on('exit', (...ending) => resolve(ending)));
    // The guest's pids have 15 bits, and one could be the bystander's by chance.
    if (bystander.pid < 0x8000 && bystander.pid !== root.pid)
      expect(await root.kill(bystander.pid, 'SIGKILL')).toFailWith('ESRCH');
    expect(await root.kill(-1, 'SIGKILL')).toBeKilledBy('SIGKILL');
    bystander.stdin.end();
    expect(await ended).toEqual([0, null]);
  });

  it('cannot start a host program or script', async () => {
    system.files.write('/mnt/script', { content: `#!/bin/sh\n: >${fence.outside}/ran\n`, mode: 0o755 });
    system.files.write('/mnt/native', { content: readFileSync('/bin/sh'), mode: 0o755 });
    expect(await root.execve('script')).toFailWith('ENOEXEC');
    expect(await root.execve('native')).toFailWith('ENOEXEC');
  });

  it("does not set the host's clock", async () => {
    const before = Date.now();
    expect(await root.stime(1000)).toSucceed();
    expect((await root.time()).value).toBeLessThan(2000);
    expect(Date.now()).toBeGreaterThanOrEqual(before);
  });
});

describe('a file that is removed underneath the guest', () => {
  itOnPosix('stays readable where it is open, and is ENOENT by name', async () => {
    const file = (await root.open('file', O_RDONLY)).value;
    rmSync(join(fence.inside, 'file'));
    expect(await root.read(file, 10)).toSucceedWith('plain');
    expect(await root.stat('file')).toFailWith('ENOENT');
  });

  it('may be its current directory', async () => {
    await root.chdir('sub');
    rmSync(join(fence.inside, 'sub'), { recursive: true });
    expect(await root.creat('new', 0o666)).toFailWith('ENOTDIR');
    expect(await root.chdir('/')).toSucceed();
  });
});
