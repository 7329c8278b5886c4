import { expect } from 'vitest';
import { S_IFDIR } from 'xrun';
import { fails, gives, overLimit, pathErrors } from '../cases.js';
import { useUpBlocks, withDisk } from '../disk.js';
import { untilItFails } from '../steps.js';
import { other, root, system, USER, user } from '../world.js';

pathErrors((path) => user.mkdir(path, 0o755), { creates: true });
gives(
  { ...USER, mode: S_IFDIR | 0o755, links: 2, size: 32 },
  'it has its two entries, and the mode less the umask',
  () => user.mkdir('new', 0o777).then(() => user.stat('new')),
);
gives({ links: 3 }, 'its parent gains a link', () =>
  user.mkdir('dir/new', 0o755).then(() => user.stat('dir')),
);
fails('EEXIST', 'the name is taken', () => user.mkdir('mine', 0o755));
fails('EACCES', 'a directory that may not be written', () => other.mkdir('dir/new', 0o755));
fails('EROFS', 'a read-only file system', () => root.mkdir('/ro/new', 0o755));
fails('EMLINK', 'the parent has 1,000 links', () =>
  untilItFails((count) => user.mkdir(`/tmp/${count}`, 0o755)),
);
withDisk.holds('ENOSPC: no block is left, and nothing is made', async () => {
  await useUpBlocks();
  expect(await root.mkdir('/mnt/new', 0o755)).toFailWith('ENOSPC');
  expect(system.files.list('/mnt')).toEqual(['big', 'note']);
});
overLimit(() => user.mkdir('new', 0o755));
