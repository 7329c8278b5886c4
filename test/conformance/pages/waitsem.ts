import { expect } from 'vitest';
import { descriptorErrors, fails, gives, holds } from '../cases.js';
import { asleep, heldSemaphore, interrupted, opened, valueOf } from '../steps.js';
import { other, root, user } from '../world.js';

for (const call of ['waitsem', 'nbwaitsem']) {
  descriptorErrors((fd) => user[call](fd));
  gives(0, `${call} takes one that is free`, async () =>
    user[call](await valueOf(user.creatsem('sem', 0o666))),
  );
  fails('ENOTNAM', `${call} of a plain file`, async () => user[call](await opened(user, 'mine')));
  fails('EINVAL', `${call} by the holder`, async () => other[call]((await heldSemaphore())[1]));
  fails('ENAVAIL', `${call} after the holder has exited`, async () => {
    const [mine] = await heldSemaphore();
    await other.exit();
    return user[call](mine);
  });
}
fails('ENAVAIL', 'nbwaitsem while another holds it', async () => user.nbwaitsem((await heldSemaphore())[0]));
fails('ENAVAIL', 'the holder exits while it sleeps', async () => {
  const wait = await asleep(user.waitsem((await heldSemaphore())[0]));
  await other.exit();
  return wait;
});
fails('EINTR', 'a signal while it sleeps', () =>
  interrupted(user, async () => user.waitsem((await heldSemaphore())[0])),
);
holds('waiters are served first in, first out', async () => {
  const [mine, theirs] = await heldSemaphore();
  const roots = await valueOf(root.opensem('sem'));
  const waits = [await root.waitsem(roots), await user.waitsem(mine)];
  await other.sigsem(theirs);
  expect(waits.map(({ state }) => state)).toEqual(['returned', 'asleep']);
  await root.sigsem(roots);
  expect(waits[1]).toSucceed();
});
gives(0, 'a duplicate of the number holds it too', async () => {
  const [, theirs] = await heldSemaphore();
  return other.sigsem(await valueOf(other.dup(theirs)));
});
