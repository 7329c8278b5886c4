import { expect } from 'vitest';
import { fails, holds } from '../cases.js';
import { interrupted } from '../steps.js';
import { root, user } from '../world.js';

fails('EINTR', 'a signal that is caught', () => interrupted(user, () => user.pause()));
holds('an ignored signal leaves it asleep', async () => {
  await user.signal('SIGTERM', 'ignore');
  const pause = await user.pause();
  await root.kill(user.pid, 'SIGTERM');
  expect(pause).toBeAsleep();
});
