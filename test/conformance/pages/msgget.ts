import { getCases, queue } from '../ipc.js';

getCases(queue, (process, key, flags) => process.msgget(key, flags));
