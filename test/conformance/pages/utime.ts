import { BAD_ADDRESS } from 'xrun';
import { fails, gives, pathErrors } from '../cases.js';
import { EPOCH, root, user } from '../world.js';

const TIMES = { atime: 400_000_000, mtime: 300_000_000 };
const after = (process, path, times) => () =>
  process()
    .utime(path, times)
    .then(() => user.stat(path));

pathErrors((path) => user.utime(path));
gives(
  TIMES,
  'the owner sets both times',
  after(() => user, 'mine', TIMES),
);
gives(
  TIMES,
  'so does the super-user',
  after(() => root, 'mine', TIMES),
);
gives(
  { atime: EPOCH, mtime: EPOCH },
  'without times they become the present',
  after(() => user, 'mine'),
);
gives(
  { mtime: EPOCH },
  'for which write permission is enough',
  after(() => user, 'shared'),
);
fails('EACCES', 'the present, without write permission', () => user.utime('theirs'));
fails('EPERM', 'given times, by anyone but the owner', () => user.utime('shared', TIMES));
fails('EROFS', 'a read-only file system', () => root.utime('/ro/file', TIMES));
fails('EFAULT', 'a bad pointer to the times', () => user.utime('mine', BAD_ADDRESS));
