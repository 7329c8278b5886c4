import { expect } from 'vitest';
import { fails, gives, holds, overLimit, pathErrors } from '../cases.js';
import { mounted, withDisk } from '../disk.js';
import { opened, runningIdle, statOf } from '../steps.js';
import { other, root, user } from '../world.js';

pathErrors((path) => user.unlink(path));
holds('the name goes, whoever owns the file', async () => {
  await user.unlink('secret');
  expect(statOf('secret')).toBeUndefined();
});
gives({ links: 1, size: 12 }, 'another link keeps the file', () =>
  user
    .link('mine', 'new')
    .then(() => user.unlink('mine'))
    .then(() => user.stat('new')),
);
holds('an open file lives on', async () => {
  const fd = await opened(user, 'mine');
  await user.unlink('mine');
  await user.creat('mine', 0o644);
  expect(await user.read(fd, 5)).toSucceedWith('hello');
  expect(await user.fstat(fd)).toSucceedWith({ links: 0 });
});
holds('the super-user removes a directory, as rmdir does', async () => {
  for (const path of ['closed/..', 'closed/.', 'closed']) await root.unlink(path);
  expect(statOf('closed')).toBeUndefined();
});
gives(0, 'a running program that has another link', () =>
  runningIdle()
    .then(() => user.link('idle', 'new'))
    .then(() => user.unlink('idle')),
);
fails('ETXTBSY', 'the last link of a running program', () => runningIdle().then(() => user.unlink('idle')));
fails('EPERM', 'a directory, by anyone but the super-user', () => user.unlink('dir'));
fails('EACCES', 'a directory that may not be written', () => other.unlink('dir/file'));
fails('EROFS', 'a read-only file system', () => root.unlink('/ro/file'));
withDisk.fails('EBUSY', 'a mount point', () => mounted().then(() => root.unlink('/mnt')));
overLimit(() => user.unlink('mine'));
fails('EINVAL', '".." of the root', () => root.unlink('/..'));
