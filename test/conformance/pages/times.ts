import { expect } from 'vitest';
import { BAD_ADDRESS } from 'xrun';
import { fails, holds } from '../cases.js';
import { forked, valueOf } from '../steps.js';
import { system, user } from '../world.js';

async function work(process, ticks) {
  while ((await valueOf(process.times())).user < ticks);
}

holds('the result counts 50 ticks a second, and sleep costs no processor time', async () => {
  const { elapsed } = await valueOf(user.times());
  await system.advance(2000);
  expect(await user.times()).toSucceedWith({ elapsed: elapsed + 100, user: 0, system: 0 });
});
holds("a child's time counts once it has been waited for", async () => {
  const child = await forked(user);
  await work(child, 1);
  await child.exit();
  expect(await user.times()).toSucceedWith({ childrenUser: 0 });
  await user.wait();
  expect(await user.times()).toSucceedWith({ childrenUser: 1, user: 0 });
});
fails('EFAULT', 'a bad buffer', () => user.times(BAD_ADDRESS));
