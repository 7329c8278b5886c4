import { expect } from 'vitest';
import { fails, holds, overLimit, pathErrors } from '../cases.js';
import { mounted, withDisk } from '../disk.js';
import { statOf } from '../steps.js';
import { other, root, user } from '../world.js';

const made = () => user.mkdir('dir/new', 0o755);

pathErrors((path) => user.rmdir(path));
holds('the directory goes, and its parent loses a link', async () => {
  await made();
  await user.rmdir('dir/new');
  expect([statOf('dir/new'), statOf('dir').links]).toEqual([undefined, 2]);
});
fails('EEXIST', 'it is not empty', () => user.rmdir('dir'));
fails('ENOTDIR', 'a plain file', () => user.rmdir('mine'));
fails('EINVAL', 'a path that ends in dot', () => made().then(() => user.rmdir('dir/new/.')));
fails('EINVAL', 'the current directory', () =>
  made()
    .then(() => user.chdir('dir/new'))
    .then(() => user.rmdir('../new')),
);
fails('EACCES', 'a parent that may not be written', () => made().then(() => other.rmdir('dir/new')));
fails('EROFS', 'a read-only file system', () => root.rmdir('/ro/file'));
withDisk.fails('EBUSY', 'a mount point', () => mounted().then(() => root.rmdir('/mnt')));
overLimit(() => root.mkdir('new', 0o755).then(() => user.rmdir('new')));
