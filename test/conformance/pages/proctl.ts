import { PRHUGEX, PRNORMEX } from 'xrun';
import { systemV } from '../cases.js';
import { other, root, user } from '../world.js';

const { fails, gives } = systemV;

gives(0, 'PRHUGEX on a process of the same user', () => user.proctl(user.pid, PRHUGEX));
gives(0, 'PRNORMEX on its group', () => user.proctl(0, PRNORMEX));
gives(0, 'the super-user on any', () => root.proctl(user.pid, PRHUGEX));
fails('EPERM', "another user's process", () => user.proctl(other.pid, PRHUGEX));
fails('ESRCH', 'no such process', () => user.proctl(29_999, PRHUGEX));
fails('EINVAL', 'no such command', () => user.proctl(user.pid, 99));
