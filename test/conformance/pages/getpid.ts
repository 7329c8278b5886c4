import { expect } from 'vitest';
import { holds } from '../cases.js';
import { forked } from '../steps.js';
import { user } from '../world.js';

holds('getpid', async () => expect(await user.getpid()).toSucceedWith(user.pid));
holds('getppid', async () => expect(await (await forked(user)).getppid()).toSucceedWith(user.pid));
holds('getpgrp', async () => expect(await (await forked(user)).getpgrp()).toSucceedWith(user.pid));
