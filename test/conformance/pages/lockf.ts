import { expect } from 'vitest';
import { F_LOCK, F_TEST, F_TLOCK, F_ULOCK } from 'xrun';
import { descriptorErrors, fails, gives, holds, systemV, xenix3 } from '../cases.js';
import { asleep, at, locked, nearDeadlock } from '../steps.js';
import { other, user } from '../world.js';

const afterLock = (size, offset, action) => async () => {
  await other.lockf(await at(other, 4), F_LOCK, size);
  return user.lockf(await at(user, offset), action, 1);
};

descriptorErrors((fd) => user.lockf(fd, F_LOCK, 1));
gives(0, 'F_TLOCK takes a free region', afterLock(2, 6, F_TLOCK));
systemV.fails('EAGAIN', 'F_TLOCK on a locked one', afterLock(2, 5, F_TLOCK));
xenix3.fails('EACCES', 'F_TLOCK on a locked one', afterLock(2, 5, F_TLOCK));
systemV.fails('EAGAIN', 'F_TEST on a locked one', afterLock(2, 5, F_TEST));
fails('EINVAL', 'a negative size, whatever the manual says', async () =>
  user.lockf(await at(user, 4), F_LOCK, -2),
);
systemV.gives(0, "F_TEST passes over the caller's own lock", async () =>
  user.lockf(await locked(user, 0, 1), F_TEST, 1),
);
systemV.gives(0, 'F_TEST takes no lock', async () => {
  await other.lockf(await at(other, 0), F_TEST, 1);
  return user.lockf(await at(user, 0), F_TLOCK, 1);
});
holds('F_LOCK sleeps until F_ULOCK', async () => {
  const outcome = await asleep(afterLock(2, 5, F_LOCK)());
  await other.lockf(3, F_ULOCK, 2);
  expect(outcome).toSucceed();
});
fails('EDEADLOCK', 'waiting would deadlock', async () => user.lockf(await nearDeadlock(), F_LOCK, 1));
