import { O_RDONLY } from 'xrun';
import { descriptorErrors, fails, gives } from '../cases.js';
import { opened, valueOf } from '../steps.js';
import { user } from '../world.js';

descriptorErrors((fd) => user.close(fd));
gives(1, 'the number is free again', () => user.close(1).then(() => user.open('mine', O_RDONLY)));
gives('he', 'a duplicate stays open', async () => {
  const fd = await opened(user, 'mine');
  const copy = await valueOf(user.dup(fd));
  await user.close(fd);
  return user.read(copy, 2);
});
fails('EBADF', 'closing twice', () => user.close(0).then(() => user.close(0)));
