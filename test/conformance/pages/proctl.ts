import { PRHUGEX, PRNORMEX } from 'xrun';
import { systemV } from '../cases.js';
import { other, root, user } from '../world.js';

const { fails, gives } = systemV;

fails('EPERM', 'PRHUGEX by anyone but the super-user', () => user.proctl(user.pid, PRHUGEX));
gives(0, 'PRNORMEX undoes PRHUGEX', () =>
  root.proctl(root.pid, PRHUGEX).then(() => root.proctl(root.pid, PRNORMEX)),
);
fails('EINVAL', 'PRNORMEX without it', () => root.proctl(root.pid, PRNORMEX));
gives(0, 'the super-user on any', () => root.proctl(user.pid, PRHUGEX));
fails('EPERM', "another user's process", () => user.proctl(other.pid, PRHUGEX));
fails('ESRCH', 'no such process', () => user.proctl(29_999, PRHUGEX));
fails('EINVAL', 'no such command', () => user.proctl(user.pid, 99));
