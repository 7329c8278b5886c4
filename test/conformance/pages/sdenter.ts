import { expect } from 'vitest';
import { BAD_ADDRESS, SD_NOWAIT, SD_RDONLY, SD_UNLOCK, SD_WRITE } from 'xrun';
import { fails, gives, holds } from '../cases.js';
import { asleep, interrupted, peeked, sharedData } from '../steps.js';
import { other, root, user } from '../world.js';

/** With `other` inside. */
async function occupied(creation) {
  const [mine, theirs] = await sharedData(creation);
  await other.sdenter(theirs, SD_WRITE);
  return [mine, theirs];
}

holds('it sleeps until sdleave, and then sees the changes', async () => {
  const [mine, theirs] = await occupied();
  const enter = await asleep(user.sdenter(mine));
  other.poke(theirs, 'news');
  await other.sdleave(theirs);
  expect(enter).toSucceed();
  expect(peeked(user, mine, 4)).toBe('news');
});
gives(0, 'SD_UNLOCK lets several in', async () => user.sdenter((await occupied(SD_UNLOCK))[0], SD_NOWAIT));
gives(0, 'a read-only attachment may enter', async () => user.sdenter((await sharedData(0, SD_RDONLY))[0]));
fails('EINVAL', 'but not with SD_WRITE', async () =>
  user.sdenter((await sharedData(0, SD_RDONLY))[0], SD_WRITE),
);
fails('ENAVAIL', 'SD_NOWAIT while another is inside', async () =>
  user.sdenter((await occupied())[0], SD_NOWAIT),
);
fails('EINTR', 'a signal while it sleeps', () =>
  interrupted(user, async () => user.sdenter((await occupied())[0])),
);
fails('EINVAL', 'sdenter at a bad address', () => user.sdenter(BAD_ADDRESS));
fails('EINVAL', 'sdleave at a bad address', () => user.sdleave(BAD_ADDRESS));
holds('a process that ends inside lets the next in', async () => {
  const enter = await asleep(user.sdenter((await occupied())[0]));
  await root.kill(other.pid, 'SIGKILL');
  expect(enter).toSucceed();
});
