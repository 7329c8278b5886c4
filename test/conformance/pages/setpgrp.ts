import { expect } from 'vitest';
import { O_RDWR } from 'xrun';
import { holds } from '../cases.js';
import { atTerminal, forked } from '../steps.js';
import { user } from '../world.js';

holds('the caller leads a group of its own', async () => {
  const child = await forked(user);
  expect(await child.setpgrp()).toSucceedWith(child.pid);
  await user.kill(0, 'SIGTERM');
  expect(await child.getpgrp()).toSucceedWith(child.pid);
});
holds("it leaves the terminal, whose signals reach the terminal's group together", async () => {
  const [leader, terminal] = atTerminal();
  const [staying, leaving] = [await forked(leader), await forked(leader)];
  await leader.signal('SIGHUP', 'catch');
  await leaving.setpgrp();
  const pause = await staying.pause();
  terminal.hangUp();
  expect(await pause.woken()).toBeKilledBy('SIGHUP');
  expect(leader.caught).toEqual(['SIGHUP']);
  expect(await leaving.open('/dev/tty', O_RDWR)).toFailWith('ENXIO');
});
