import { S_IFNAM, S_INSEM } from 'xrun';
import { fails, gives, overLimit, pathErrors } from '../cases.js';
import { useUpInodes, withDisk } from '../disk.js';
import { crowded, fillFileTable, heldSemaphore, opened, smallFileTable, valueOf } from '../steps.js';
import { other, root, USER, user } from '../world.js';

pathErrors((path) => user.creatsem(path, 0o666), { creates: true });
gives(3, 'its number is a descriptor', () => user.creatsem('sem', 0o666));
gives({ ...USER, mode: S_IFNAM | 0o640, rdev: S_INSEM, size: 0 }, 'it makes a name file', () =>
  user.creatsem('sem', 0o640).then(() => user.stat('sem')),
);
gives(0, 'the creator does not hold it', async () => {
  await user.creatsem('sem', 0o666);
  return other.nbwaitsem(await valueOf(other.opensem('sem')));
});
gives(0, 'it starts afresh one that nobody has open', async () => {
  const [mine] = await heldSemaphore();
  await other.exit();
  await user.close(mine);
  return user.nbwaitsem(await valueOf(user.creatsem('sem', 0o666)));
});
fails('EEXIST', 'another process has it open', () =>
  other.creatsem('sem', 0o666).then(() => user.creatsem('sem', 0o666)),
);
fails('ENOTNAM', 'a plain file', () => user.creatsem('mine', 0o666));
fails('EEXIST', 'a plain file in use', () => opened(user, 'mine').then(() => user.creatsem('mine', 0o666)));
fails('EACCES', 'a directory that may not be written', () => other.creatsem('dir/sem', 0o666));
fails('EROFS', 'a read-only file system', () => root.creatsem('/ro/sem', 0o666));
fails('EMFILE', 'every descriptor is open', async () => (await crowded()).creatsem('sem', 0o666));
smallFileTable.fails('ENFILE', "the system's table is full", () =>
  fillFileTable().then(() => user.creatsem('sem', 0o666)),
);
withDisk.fails('ENOSPC', 'no inode is left', () =>
  useUpInodes().then(() => root.creatsem('/mnt/sem', 0o666)),
);
overLimit(() => user.creatsem('sem', 0o666));
