import { expect } from 'vitest';
import { O_CREAT, O_EXCL, O_NDELAY, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY, S_IFCHR, S_IFREG } from 'xrun';
import { fails, gives, holds, overLimit, pathErrors, systemV, xenix3 } from '../cases.js';
import { NO_DEVICE, useUpInodes, withDisk } from '../disk.js';
import {
  asleep,
  crowded,
  fillFileTable,
  interrupted,
  locked,
  opened,
  runningIdle,
  smallFileTable,
} from '../steps.js';
import { other, root, start, USER, user } from '../world.js';

pathErrors((path) => user.open(path, O_RDONLY));
gives(3, 'the lowest free number', () => user.open('mine', O_RDONLY));
xenix3.gives(19, 'up to 19', async () => (await crowded(1)).open('mine', O_RDONLY));
systemV.gives(59, 'up to 59', async () => (await crowded(1)).open('mine', O_RDONLY));
gives('he', 'each has its own offset, from 0', async () => {
  await user.read(await opened(user, 'mine'), 5);
  return user.read(await opened(user, 'mine'), 2);
});
gives(3, 'a directory, for reading', () => user.open('dir', O_RDONLY));
gives(3, 'the effective user id decides', () => start({ ...USER, euid: 0 }).open('secret', O_RDWR));
gives({ ...USER, mode: S_IFREG | 0o640 }, 'O_CREAT makes a file, less the umask', () =>
  user.open('new', O_CREAT | O_EXCL, 0o662).then(() => user.stat('new')),
);
gives({ size: 12, mode: S_IFREG | 0o644 }, 'O_CREAT leaves an old one as it is', () =>
  user.open('mine', O_RDWR | O_CREAT, 0o600).then(() => user.stat('mine')),
);
gives({ size: 0 }, 'O_TRUNC empties it', async () =>
  user.fstat(await opened(user, 'mine', O_WRONLY | O_TRUNC)),
);
gives(3, 'a running program, for reading', () => runningIdle().then(() => user.open('idle', O_RDONLY)));
gives(3, 'a program that has ended, for writing', async () => {
  await root.kill((await runningIdle()).pid, 'SIGKILL');
  return user.open('idle', O_WRONLY);
});
for (const [title, first, second] of [
  ["a FIFO's reader sleeps until there is a writer", O_RDONLY, O_WRONLY],
  ["a FIFO's writer sleeps until there is a reader", O_WRONLY, O_RDONLY],
]) {
  holds(title, async () => {
    const open = await asleep(user.open('fifo', first));
    expect(await other.open('fifo', second)).toSucceed();
    expect(open).toSucceedWith(3);
  });
}
gives(3, "with O_NDELAY a FIFO's reader does not sleep", () => user.open('fifo', O_RDONLY | O_NDELAY));
fails('ENXIO', 'O_NDELAY for writing a FIFO with no reader', () => user.open('fifo', O_WRONLY | O_NDELAY));
fails('ENXIO', 'a device that does not exist', () =>
  root.mknod('device', S_IFCHR | 0o666, NO_DEVICE).then(() => user.open('device', O_RDONLY)),
);
fails('ENXIO', '/dev/tty without a terminal', () => user.open('/dev/tty', O_RDWR));
fails('EINTR', 'a signal while it waits on a FIFO', () =>
  interrupted(user, () => user.open('fifo', O_RDONLY)),
);
fails('EACCES', 'reading denied', () => user.open('secret', O_RDONLY));
fails('EACCES', 'writing denied', () => user.open('theirs', O_WRONLY));
fails('EACCES', 'O_RDWR needs both', () => user.open('theirs', O_RDWR));
fails('EACCES', 'O_TRUNC needs the right to write', () => user.open('theirs', O_RDONLY | O_TRUNC));
fails('EACCES', 'O_CREAT in a directory that may not be written', () => other.open('dir/new', O_CREAT));
fails('EEXIST', 'O_EXCL on a file that is there', () => user.open('mine', O_CREAT | O_EXCL));
fails('EISDIR', 'a directory, for writing', () => root.open('dir', O_WRONLY));
fails('EROFS', 'writing on a read-only file system', () => root.open('/ro/file', O_RDWR));
fails('EROFS', 'O_CREAT on a read-only file system', () => root.open('/ro/new', O_CREAT));
fails('ETXTBSY', 'a running program, for writing', () =>
  runningIdle().then(() => user.open('idle', O_WRONLY)),
);
fails('EMFILE', 'every descriptor is open', async () => (await crowded()).open('mine', O_RDONLY));
fails('EISNAM', 'a semaphore', () => user.creatsem('sem', 0o666).then(() => user.open('sem', O_RDONLY)));
fails('EINVAL', 'no such kind of access', () => user.open('mine', 3));
smallFileTable.fails('ENFILE', "the system's table is full", () => fillFileTable());
withDisk.fails('ENOSPC', 'no inode is left', () => useUpInodes().then(() => root.open('/mnt/new', O_CREAT)));
const truncateLocked = () => locked(other, 5, 1).then(() => user.open('shared', O_WRONLY | O_TRUNC));
systemV.fails('EAGAIN', 'O_TRUNC of a file that another has locked', truncateLocked);
xenix3.gives(3, 'O_TRUNC of a file that another has locked', truncateLocked);
fails('EISDIR', 'a directory that may not be written either', () => other.open('dir', O_WRONLY));
overLimit(() => user.open('new', O_CREAT, 0o644));
holds('a writer that waits at a FIFO is not let go by another writer', async () => {
  const first = await user.open('fifo', O_WRONLY);
  await other.open('fifo', O_WRONLY);
  expect(first).toBeAsleep();
});
