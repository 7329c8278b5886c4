import { expect } from 'vitest';
import { S_IFDIR, S_IFREG } from 'xrun';
import { fails, gives, holds, pathErrors } from '../cases.js';
import { opened, permissionsOf } from '../steps.js';
import { root, start, USER, user } from '../world.js';

async function modeAfter(process, mode, path = 'mine') {
  await process.chmod(path, mode);
  return permissionsOf(path);
}

pathErrors((path) => user.chmod(path, 0o600));
holds('the owner sets the mode', async () => expect(await modeAfter(user, 0o6751)).toBe(0o6751));
holds('the super-user sets any', async () => expect(await modeAfter(root, 0o7777)).toBe(0o7777));
holds('only the super-user sets the sticky bit', async () =>
  expect(await modeAfter(user, 0o1644)).toBe(0o644),
);
holds('set-gid needs the group of the file', async () =>
  expect(await modeAfter(start({ uid: 100, gid: 99 }), 0o2755)).toBe(0o755),
);
gives({ mode: S_IFREG | 0o600 }, 'the type stays', () =>
  user.chmod('mine', S_IFDIR | 0o600).then(() => user.stat('mine')),
);
gives(1, 'an open descriptor keeps its rights', async () => {
  const fd = await opened(user, 'mine');
  await user.chmod('mine', 0);
  return user.write(fd, 'x');
});
fails('EPERM', 'not the owner', () => user.chmod('shared', 0o666));
fails('EPERM', 'the owner by real id alone', () => start({ ...USER, euid: 200 }).chmod('mine', 0o600));
fails('EROFS', 'a read-only file system', () => root.chmod('/ro/file', 0o600));
