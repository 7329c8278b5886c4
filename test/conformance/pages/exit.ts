import { expect } from 'vitest';
import { gives, holds } from '../cases.js';
import { asleep, atTerminal, forked, valueOf } from '../steps.js';
import { user } from '../world.js';

holds('the parent gets the low eight bits', async () => {
  const child = await forked(user);
  await child.exit(0x1207);
  expect(await user.wait()).toSucceedWith({ pid: child.pid, status: 0x0700 });
});
holds('descriptors are closed', async () => {
  const [readEnd, writeEnd] = await valueOf(user.pipe());
  const child = await forked(user);
  await user.close(writeEnd);
  const read = await asleep(user.read(readEnd, 1));
  await child.exit();
  expect(read).toSucceedWith('');
});
gives(1, 'process 1 adopts the children', async () => {
  const child = await forked(user);
  await user.exit();
  return child.getppid();
});
holds('the parent gets SIGCLD', async () => {
  await user.signal('SIGCLD', 'catch');
  await (await forked(user)).exit();
  expect(user.caught).toEqual(['SIGCLD']);
});
holds("the leader of a terminal's group hangs up on it", async () => {
  const [leader] = atTerminal();
  const pause = await (await forked(leader)).pause();
  await leader.exit();
  expect(pause).toBeKilledBy('SIGHUP');
});
