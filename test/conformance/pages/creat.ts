import { S_IFCHR, S_IFREG } from 'xrun';
import { fails, gives, overLimit, pathErrors, systemV } from '../cases.js';
import { NO_DEVICE, useUpInodes, withDisk } from '../disk.js';
import {
  crowded,
  fillFileTable,
  interrupted,
  locked,
  runningIdle,
  smallFileTable,
  valueOf,
} from '../steps.js';
import { OTHER, other, root, start, USER, user } from '../world.js';

pathErrors((path) => user.creat(path, 0o644), { creates: true });
gives(
  { ...USER, mode: S_IFREG | 0o755, size: 0, links: 1 },
  'a new file has the mode, less the umask',
  async () => user.fstat(await valueOf(user.creat('new', 0o777))),
);
gives(OTHER, 'it belongs to the effective ids', () =>
  start({ ...USER, euid: 200, egid: 20 })
    .creat('new', 0o644)
    .then(() => user.stat('new')),
);
gives({ mode: S_IFREG | 0o644 }, 'the sticky bit is cleared', () =>
  user.creat('new', 0o1644).then(() => user.stat('new')),
);
gives({ size: 0, uid: 0, mode: S_IFREG | 0o666 }, 'an old file is emptied, and keeps owner and mode', () =>
  user.creat('shared', 0o600).then(() => user.stat('shared')),
);
gives(1, 'a new file can be written whatever its mode', async () =>
  user.write(await valueOf(user.creat('new', 0)), 'x'),
);
fails('EACCES', 'a directory that may not be written', () => other.creat('dir/new', 0o644));
fails('EACCES', 'a file that may not be written', () => user.creat('theirs', 0o644));
fails('EISDIR', 'a directory', () => root.creat('dir', 0o644));
fails('EROFS', 'a new file on a read-only file system', () => root.creat('/ro/new', 0o644));
fails('EROFS', 'an old file on a read-only file system', () => root.creat('/ro/file', 0o644));
fails('ETXTBSY', 'a running program', () => runningIdle().then(() => user.creat('idle', 0o755)));
fails('EMFILE', 'every descriptor is open', async () => (await crowded()).creat('new', 0o644));
fails('EISNAM', 'a semaphore', () => user.creatsem('sem', 0o666).then(() => user.creat('sem', 0o666)));
fails('ENXIO', 'a device that does not exist', () =>
  root.mknod('device', S_IFCHR | 0o666, NO_DEVICE).then(() => root.creat('device', 0)),
);
fails('EINTR', 'a signal while a FIFO has no reader', () => interrupted(user, () => user.creat('fifo', 0)));
smallFileTable.fails('ENFILE', "the system's table is full", () =>
  fillFileTable().then(() => user.creat('new', 0o644)),
);
withDisk.fails('ENOSPC', 'no inode is left', () => useUpInodes().then(() => root.creat('/mnt/new', 0o644)));
systemV.fails('EAGAIN', 'a file that another has locked', () =>
  locked(other, 5, 1).then(() => user.creat('shared', 0)),
);
overLimit(() => user.creat('new', 0o644));
