import { S_IFREG } from 'xrun';
import { fails, gives, pathErrors } from '../cases.js';
import { put } from '../steps.js';
import { OTHER, root, user } from '../world.js';

async function setIdFileAfter(process) {
  put('mine', { mode: 0o6755 });
  await process.chown('mine', OTHER.uid, OTHER.gid);
  return user.stat('mine');
}

pathErrors((path) => user.chown(path, 100, 10));
gives({ ...OTHER, mode: S_IFREG | 0o755 }, 'the owner gives a file away, less its set-id bits', () =>
  setIdFileAfter(user),
);
gives({ ...OTHER, mode: S_IFREG | 0o6755 }, 'the super-user leaves those bits', () => setIdFileAfter(root));
fails('EPERM', 'not the owner', () => user.chown('theirs', 100, 10));
fails('EPERM', 'taking back a gift', () =>
  user.chown('mine', 200, 20).then(() => user.chown('mine', 100, 10)),
);
fails('EROFS', 'a read-only file system', () => root.chown('/ro/file', 1, 1));
