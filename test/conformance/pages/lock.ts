import { fails, gives } from '../cases.js';
import { root, user } from '../world.js';

gives(0, 'the super-user locks itself in memory', () => root.lock(1));
gives(0, '0 undoes it', () => root.lock(1).then(() => root.lock(0)));
fails('EPERM', 'not the super-user', () => user.lock(1));
