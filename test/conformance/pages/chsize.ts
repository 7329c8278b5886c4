import { expect } from 'vitest';
import { O_RDONLY, UL_SFILLIM } from 'xrun';
import { descriptorErrors, fails, holds, systemV, xenix3 } from '../cases.js';
import { at, locked, opened, textOf } from '../steps.js';
import { other, user } from '../world.js';

async function resized(size) {
  await user.chsize(await opened(user, 'mine'), size);
  return textOf('mine');
}

descriptorErrors((fd) => user.chsize(fd, 0));
holds('it truncates', async () => expect(await resized(5)).toBe('hello'));
holds('it extends with zeros', async () => expect(await resized(14)).toBe('hello, world\0\0'));
holds('its size is a long', async () => expect(await resized(70_000)).toHaveLength(70_000));
holds('what was cut off does not come back', async () =>
  expect(await resized(2).then(() => resized(4))).toBe('he\0\0'),
);
holds('EFBIG: past the ulimit, and nothing changes', async () => {
  await user.ulimit(UL_SFILLIM, 2);
  expect(await user.chsize(await opened(user, 'mine'), 4096)).toFailWith('EFBIG');
  expect(textOf('mine')).toBe('hello, world');
});
fails('EBADF', 'not open for writing', async () => user.chsize(await opened(user, 'mine', O_RDONLY), 0));
fails('EINVAL', 'a negative size', async () => user.chsize(await opened(user, 'mine'), -1));
fails('EINVAL', 'not a plain file', async () => user.chsize(await opened(user, 'fifo'), 0));
const cutLocked = () => locked(other, 5, 1).then(async () => user.chsize(await at(user, 0), 2));
systemV.fails('EAGAIN', "cutting off another's lock", cutLocked);
xenix3.gives(0, "cutting off another's lock", cutLocked);
