import { S_IFBLK, S_IFCHR, S_IFDIR, S_IFIFO, S_IFMT, S_IFNAM, S_IFREG, S_INSEM, S_INSHD } from 'xrun';
import { fails, gives, overLimit, pathErrors } from '../cases.js';
import { useUpInodes, withDisk } from '../disk.js';
import { other, root, USER, user } from '../world.js';

const made = (process, mode, device) => process.mknod('new', mode, device).then(() => user.stat('new'));

pathErrors((path) => user.mknod(path, S_IFIFO | 0o644), { creates: true });
gives({ ...USER, mode: S_IFIFO | 0o644 }, 'anyone makes a FIFO, less the umask', () =>
  made(user, S_IFIFO | 0o666),
);
gives({ mode: S_IFNAM | 0o644, rdev: 1 }, 'or a semaphore', () => made(user, S_IFNAM | 0o644, S_INSEM));
gives({ mode: S_IFNAM | 0o644, rdev: 2 }, 'or a name for shared data', () =>
  made(user, S_IFNAM | 0o644, S_INSHD),
);
gives({ mode: S_IFCHR | 0o600, rdev: 0x0102 }, 'a character device', () =>
  made(root, S_IFCHR | 0o600, 0x0102),
);
gives({ mode: S_IFBLK | 0o600, rdev: 0x0304 }, 'a block device', () => made(root, S_IFBLK | 0o600, 0x0304));
gives({ mode: S_IFREG | 0o600, size: 0 }, 'type 0 is a plain file', () => made(root, 0o600));
gives({ mode: S_IFDIR | 0o755, links: 2 }, 'a directory, as mkdir makes it', async () => {
  await root.mknod('new', S_IFDIR | 0o777);
  await root.link('new', 'new/.');
  await root.link('.', 'new/..');
  return user.stat('new/../new/.');
});
fails('EPERM', 'a device, by anyone but the super-user', () => user.mknod('new', S_IFCHR | 0o600));
fails('EPERM', 'a directory, by anyone but the super-user', () => user.mknod('new', S_IFDIR | 0o755));
fails('EEXIST', 'the name is taken', () => root.mknod('mine', S_IFIFO));
fails('EACCES', 'a directory that may not be written', () => other.mknod('dir/new', S_IFIFO));
fails('EROFS', 'a read-only file system', () => root.mknod('/ro/new', S_IFIFO));
fails('EINVAL', 'no such type of file', () => root.mknod('new', S_IFMT));
withDisk.fails('ENOSPC', 'no inode is left', () => useUpInodes().then(() => root.mknod('/mnt/new', S_IFIFO)));
overLimit(() => user.mknod('new', S_IFIFO));
