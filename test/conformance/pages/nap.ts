import { expect } from 'vitest';
import { fails, gives, holds } from '../cases.js';
import { interrupted } from '../steps.js';
import { system, user } from '../world.js';

holds('it sleeps at least that long, and says how long', async () => {
  const nap = await user.nap(70_010);
  await system.advance(70_000);
  expect(nap).toBeAsleep();
  await system.advance(50);
  expect(nap.value).toBeGreaterThanOrEqual(70_010);
  expect(nap.value).toBeLessThanOrEqual(70_050);
});
gives(0, 'no time at all', () => user.nap(0));
fails('EINTR', 'a signal', () => interrupted(user, () => user.nap(1000)));
fails('EINVAL', 'a negative time', () => user.nap(-100));
fails('EINVAL', 'too long a time', () => user.nap(0x7fffffff));
