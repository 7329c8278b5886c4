import { descriptorErrors, fails, gives } from '../cases.js';
import { forked, heldSemaphore, opened, valueOf } from '../steps.js';
import { other, user } from '../world.js';

descriptorErrors((fd) => user.sigsem(fd));
gives(0, 'it frees the semaphore', async () => {
  const [mine, theirs] = await heldSemaphore();
  await other.sigsem(theirs);
  return user.nbwaitsem(mine);
});
fails('ENAVAIL', 'another process holds it', async () => user.sigsem((await heldSemaphore())[0]));
fails('ENAVAIL', 'nobody holds it', async () => user.sigsem(await valueOf(user.creatsem('sem', 0o666))));
fails('ENOTNAM', 'a plain file', async () => user.sigsem(await opened(user, 'mine')));
fails('ENAVAIL', 'the child of the holder', async () => {
  const [, theirs] = await heldSemaphore();
  return (await forked(other)).sigsem(theirs);
});
