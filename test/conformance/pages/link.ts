import { expect } from 'vitest';
import { fails, gives, holds, overLimit, pathErrors } from '../cases.js';
import { useUpBlocks, withDisk } from '../disk.js';
import { opened, statOf, textOf, untilItFails } from '../steps.js';
import { other, root, user } from '../world.js';

pathErrors((path) => user.link(path, 'new'));
pathErrors((path) => user.link('mine', path), { creates: true });
holds('both names are one file', async () => {
  await user.link('mine', 'dir/new');
  await user.write(await opened(user, 'dir/new'), 'J');
  expect(await user.stat('dir/new')).toSucceedWith({ ino: statOf('mine').ino, links: 2 });
  expect(textOf('mine')).toBe('Jello, world');
});
gives(0, 'no right to the file is needed', () => user.link('secret', 'new'));
gives({ size: 5 }, 'the super-user may link a directory', () =>
  root.link('dir', 'new').then(() => user.stat('new/file')),
);
fails('EPERM', 'a directory, by anyone else', () => user.link('dir', 'new'));
fails('EEXIST', 'the new name is taken', () => user.link('mine', 'theirs'));
fails('EACCES', 'a directory that may not be written', () => other.link('theirs', 'dir/new'));
fails('EXDEV', 'another file system', () => user.link('/ro/file', 'new'));
fails('EROFS', 'a read-only file system', () => root.link('/ro/file', '/ro/new'));
holds('EMLINK: 1,000 links', async () => {
  expect(await untilItFails((count) => user.link('mine', `dir/${count}`))).toFailWith('EMLINK');
  expect(statOf('mine').links).toBe(1000);
});
withDisk.fails('ENOSPC', 'the directory cannot grow', () =>
  useUpBlocks().then(() => untilItFails((count) => root.link('/mnt/big', `/mnt/${count}`))),
);
overLimit(() => user.link('mine', 'new'));
