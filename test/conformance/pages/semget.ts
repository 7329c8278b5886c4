import { IPC_CREAT } from 'xrun';
import { systemV } from '../cases.js';
import { getCases, KEY, set } from '../ipc.js';
import { user } from '../world.js';

getCases(set, (process, key, flags) => process.semget(key, 1, flags));
systemV.fails('EINVAL', 'a new set of none', () => user.semget(KEY, 0, IPC_CREAT));
systemV.fails('EINVAL', 'a new set of too many', () => user.semget(KEY, 1000, IPC_CREAT));
systemV.fails('EINVAL', 'more than the set has', () => set().then(() => user.semget(KEY, 4, 0)));
