import { expect } from 'vitest';
import { BAD_ADDRESS } from 'xrun';
import { fails, holds } from '../cases.js';
import { asleep, interrupted, sharedData, valueOf } from '../steps.js';
import { other, user } from '../world.js';

const visit = (address) => other.sdenter(address).then(() => other.sdleave(address));

async function versioned() {
  const [mine, theirs] = await sharedData();
  return { mine, theirs, version: await valueOf(user.sdgetv(mine)) };
}

holds('the version goes up by 1 at each sdleave', async () => {
  const { mine, theirs, version } = await versioned();
  await visit(theirs);
  await visit(theirs);
  expect(await user.sdgetv(mine)).toSucceedWith(version + 2);
});
holds('sdwaitv sleeps while the version is the same', async () => {
  const { mine, theirs, version } = await versioned();
  const wait = await asleep(user.sdwaitv(mine, version));
  await visit(theirs);
  expect(wait).toSucceedWith(version + 1);
});
holds('and not when it differs', async () => {
  const { mine, version } = await versioned();
  expect(await user.sdwaitv(mine, version + 5)).toSucceedWith(version);
});
fails('EINTR', 'a signal during sdwaitv', () =>
  versioned().then(({ mine, version }) => interrupted(user, () => user.sdwaitv(mine, version))),
);
fails('EINVAL', 'sdgetv at a bad address', () => user.sdgetv(BAD_ADDRESS));
fails('EINVAL', 'sdwaitv at a bad address', () => user.sdwaitv(BAD_ADDRESS, 0));
