import { expect } from 'vitest';
import { fails, gives, holds } from '../cases.js';
import { forked } from '../steps.js';
import { OTHER, other, root, start, USER, user } from '../world.js';

const alive = (...processes) => processes.map(({ isAlive }) => isAlive);

holds('it signals a process of the same user', async () => {
  const pause = await user.pause();
  expect(await start(USER).kill(user.pid, 'SIGTERM')).toSucceedWith(0);
  expect(pause).toBeKilledBy('SIGTERM');
});
holds('a process may signal itself', async () =>
  expect(await user.kill(user.pid, 'SIGINT')).toBeKilledBy('SIGINT'),
);
holds('the super-user may signal any', async () => {
  await root.kill(user.pid, 'SIGTERM');
  expect(alive(user, other)).toEqual([false, true]);
});
gives(0, 'the effective user id is enough', () => start({ ...OTHER, euid: 100 }).kill(user.pid, 0));
holds('signal 0 only checks', async () => {
  await root.kill(user.pid, 0);
  expect(user.isAlive).toBe(true);
});
holds("pid 0 is the sender's group", async () => {
  const [child, unrelated] = [await forked(user), start(USER)];
  await user.kill(0, 'SIGTERM');
  expect(alive(user, child, unrelated)).toEqual([false, false, true]);
});
holds('a negative pid is that group', async () => {
  const child = await forked(user);
  await root.kill(-user.pid, 'SIGTERM');
  expect(alive(user, child, other, root)).toEqual([false, false, true, true]);
});
holds("pid -1 is all of the user's processes", async () => {
  const unrelated = start(USER);
  await user.kill(-1, 'SIGTERM');
  expect(alive(unrelated, other, root)).toEqual([false, true, true]);
});
holds('pid -1 from the super-user is every process', async () => {
  await root.kill(-1, 'SIGTERM');
  expect(alive(user, other)).toEqual([false, false]);
});
fails('EPERM', "another user's process", () => user.kill(other.pid, 'SIGTERM'));
fails('ESRCH', 'no such process', () => user.kill(29_999, 'SIGTERM'));
fails('ESRCH', 'no such group', () => user.kill(-29_999, 'SIGTERM'));
fails('EINVAL', 'a signal past the last', () => user.kill(user.pid, 33));
fails('EINVAL', 'a negative signal', () => user.kill(user.pid, -1));
fails('EINVAL', 'SIGKILL to process 1', () => root.kill(1, 'SIGKILL'));
