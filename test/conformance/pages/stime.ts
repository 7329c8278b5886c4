import { fails, gives } from '../cases.js';
import { EPOCH, root, user } from '../world.js';

gives(500_000_000, 'it sets the time for every process', () =>
  root.stime(500_000_000).then(() => user.time()),
);
gives(10, 'an alarm keeps its interval', () =>
  user
    .alarm(10)
    .then(() => root.stime(EPOCH + 999))
    .then(() => user.alarm(0)),
);
fails('EPERM', 'not the super-user', () => user.stime(0));
