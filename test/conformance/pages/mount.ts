import { expect } from 'vitest';
import { BAD_ADDRESS, O_RDONLY, S_IFBLK } from 'xrun';
import { pathErrors } from '../cases.js';
import { CLEAN_MARK, DISK, mounted, NO_DEVICE, overwrite, PROTECTED_DISK, withDisk } from '../disk.js';
import { opened } from '../steps.js';
import { root, system, user } from '../world.js';

const { fails, gives, holds } = withDisk;

pathErrors((path) => root.mount(path, '/tmp'), { asRoot: true });
holds('the disk takes the place of the directory', async () => {
  system.files.write('/mnt/hidden', '');
  await mounted();
  expect(system.files.list('/mnt')).toEqual(['note']);
  expect(await user.read(await opened(user, '/mnt/note', O_RDONLY), 99)).toSucceedWith('on the disk');
});
holds('its root is inode 2 of that device', async () => {
  await mounted();
  expect(await user.stat('/mnt')).toSucceedWith({ ino: 2, dev: system.files.stat(DISK).rdev });
});
gives({ size: 12 }, 'dot-dot leads out of it', () => mounted().then(() => user.stat('/mnt/../work/mine')));
holds('bit 0 of the flag makes it read-only', async () => {
  await root.mount(DISK, '/mnt', true);
  expect(await root.creat('/mnt/new', 0o644)).toFailWith('EROFS');
});
fails('EPERM', 'not the super-user', () => user.mount(DISK, '/mnt'));
fails('ENOENT', 'no such directory', () => root.mount(DISK, '/missing'));
fails('ENOTDIR', 'a plain file to mount on', () => root.mount(DISK, 'mine'));
fails('EFAULT', 'a bad pointer to the directory', () => root.mount(DISK, BAD_ADDRESS));
fails('ENOTBLK', 'a character device', () => root.mount('/dev/rfd0', '/mnt'));
fails('ENOTBLK', 'a plain file as the device', () => root.mount('mine', '/mnt'));
fails('ENXIO', 'a device that does not exist', () =>
  root.mknod('device', S_IFBLK, NO_DEVICE).then(() => root.mount('device', '/mnt')),
);
fails('EBUSY', 'the device is mounted', () => mounted().then(() => root.mount(DISK, '/tmp')));
fails('EBUSY', 'the directory is a mount point', () =>
  mounted().then(() => root.mount(PROTECTED_DISK, '/mnt', true)),
);
fails('EBUSY', 'the directory is a current directory', () =>
  user.chdir('/mnt').then(() => root.mount(DISK, '/mnt')),
);
fails('EBUSY', 'the directory is open', () =>
  opened(user, '/mnt', O_RDONLY).then(() => root.mount(DISK, '/mnt')),
);
fails('EROFS', 'a write-protected disk, for writing', () => root.mount(PROTECTED_DISK, '/mnt'));
fails('EUCLEAN', 'the super-block is not marked clean', () =>
  overwrite(CLEAN_MARK, [0]).then(() => root.mount(DISK, '/mnt')),
);
fails('EUCLEAN', 'no file system on the disk', () =>
  overwrite(0, new Uint8Array(2048)).then(() => root.mount(DISK, '/mnt')),
);
