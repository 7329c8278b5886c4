import { expect } from 'vitest';
import { gives, holds } from '../cases.js';
import { system, user } from '../world.js';

gives(0, 'there is none at first', () => user.alarm(10));
gives(6, 'it returns what was left of the last', async () => {
  await user.alarm(10);
  await system.advance(4000);
  return user.alarm(1);
});
gives(40_000, 'its seconds are unsigned', () => user.alarm(40_000).then(() => user.alarm(0)));
holds('SIGALRM comes when the time is up, and not before', async () => {
  await user.alarm(60);
  const pause = await user.pause();
  await system.advance(58_900);
  expect(pause).toBeAsleep();
  await system.advance(1200);
  expect(pause).toBeKilledBy('SIGALRM');
});
for (const [seconds, title] of [
  [0, '0 cancels it'],
  [100, 'a new request replaces it'],
]) {
  holds(title, async () => {
    await user.alarm(1);
    await user.alarm(seconds);
    await system.advance(5000);
    expect(user.isAlive).toBe(true);
  });
}
