import { expect } from 'vitest';
import { fails, gives, holds } from '../cases.js';
import { asleep, forked, interrupted } from '../steps.js';
import { user } from '../world.js';

holds('it sleeps until a child exits', async () => {
  const child = await forked(user);
  const wait = await asleep(user.wait());
  await child.exit(3);
  expect(wait).toSucceedWith({ pid: child.pid, status: 3 << 8 });
});
gives({ status: 9 }, 'a fatal signal is in the low byte', async () => {
  await user.kill((await forked(user)).pid, 'SIGKILL');
  return user.wait();
});
fails('ECHILD', 'no children', () => user.wait());
fails('ECHILD', 'each child is reported once', async () => {
  await (await forked(user)).exit();
  await user.wait();
  return user.wait();
});
fails('ECHILD', 'with SIGCLD ignored, once all children have ended', async () => {
  await user.signal('SIGCLD', 'ignore');
  const [first, second] = [await forked(user), await forked(user)];
  const wait = await user.wait();
  await first.exit();
  expect(wait).toBeAsleep();
  await second.exit();
  return wait;
});
fails('EINTR', 'a signal while it sleeps', () =>
  forked(user).then(() => interrupted(user, () => user.wait())),
);
