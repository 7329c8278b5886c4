import { gives } from '../cases.js';
import { start } from '../world.js';

const mixed = () => start({ uid: 1, euid: 2, gid: 3, egid: 40_000 });

gives(1, 'getuid', () => mixed().getuid());
gives(2, 'geteuid', () => mixed().geteuid());
gives(3, 'getgid', () => mixed().getgid());
gives(40_000, 'getegid', () => mixed().getegid());
