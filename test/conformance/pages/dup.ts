import { F_GETFD, F_SETFD } from 'xrun';
import { descriptorErrors, fails, gives } from '../cases.js';
import { crowded, opened, valueOf } from '../steps.js';
import { descriptorLimit, user } from '../world.js';

descriptorErrors((fd) => user.dup(fd));
gives(3, 'the lowest free number', () => user.dup(0));
gives('llo', 'the two share an offset', async () => {
  const fd = await opened(user, 'mine');
  const copy = await valueOf(user.dup(fd));
  await user.read(fd, 2);
  return user.read(copy, 3);
});
gives(0, 'the copy stays open across exec', async () => {
  await user.fcntl(0, F_SETFD, 1);
  return user.fcntl(await valueOf(user.dup(0)), F_GETFD);
});
fails('EMFILE', 'every descriptor is open', async () => (await crowded()).dup(0));
gives(19, 'dup2 gives the number asked for', () => user.dup2(0, 19));
gives('hello', 'dup2 closes what was there', async () => {
  await user.dup2(await opened(user, 'mine'), 0);
  return user.read(0, 5);
});
gives('hello', 'dup2 onto itself closes nothing', async () => {
  const fd = await opened(user, 'mine');
  await user.dup2(fd, fd);
  return user.read(fd, 5);
});
fails('EBADF', 'dup2 of a descriptor that is not open', () => user.dup2(7, 8));
fails('EBADF', 'dup2 to a number past the last', () => user.dup2(0, descriptorLimit()));
