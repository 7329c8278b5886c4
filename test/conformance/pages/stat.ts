import { expect } from 'vitest';
import { BAD_ADDRESS, S_IFCHR, S_IFDIR, S_IFIFO, S_IFREG } from 'xrun';
import { descriptorErrors, fails, gives, holds, pathErrors } from '../cases.js';
import { opened } from '../steps.js';
import { LONG_AGO, USER, user } from '../world.js';

const MINE = { ...USER, mode: S_IFREG | 0o644, links: 1, size: 12, mtime: LONG_AGO };

pathErrors((path) => user.stat(path));
gives(MINE, 'a plain file', () => user.stat('mine'));
gives({ mode: S_IFDIR | 0o755, links: 2, size: 48 }, 'a directory', () => user.stat('dir'));
gives({ mode: S_IFCHR | 0o666 }, 'a device', () => user.stat('/dev/null'));
gives({ size: 6 }, 'no right to the file is needed', () => user.stat('secret'));
holds('files differ in st_ino, and file systems in st_dev', async () => {
  const [mine, theirs, fixed] = [
    await user.stat('mine'),
    await user.stat('theirs'),
    await user.stat('/ro/file'),
  ];
  expect(theirs.value.dev).toBe(mine.value.dev);
  expect(theirs.value.ino).not.toBe(mine.value.ino);
  expect(fixed.value.dev).not.toBe(mine.value.dev);
});
fails('EFAULT', 'a bad buffer', () => user.stat('mine', BAD_ADDRESS));
descriptorErrors((fd) => user.fstat(fd));
gives(MINE, 'fstat of a plain file', async () => user.fstat(await opened(user, 'mine')));
gives({ mode: S_IFIFO, size: 3 }, 'fstat of a pipe gives what it holds', () =>
  user
    .pipe()
    .then(() => user.write(4, 'abc'))
    .then(() => user.fstat(3)),
);
fails('EFAULT', 'fstat into a bad buffer', () => user.fstat(0, BAD_ADDRESS));
