import { expect } from 'vitest';
import { BAD_ADDRESS, POLLIN, POLLNVAL } from 'xrun';
import { fails, gives, holds } from '../cases.js';
import { asleep, atTerminal, interrupted } from '../steps.js';
import { user } from '../world.js';

const input = (descriptor) => ({ descriptor, events: POLLIN });

gives(
  [POLLNVAL, POLLNVAL, 0],
  'a pipe and a closed descriptor are invalid, and a negative one is passed over',
  () => user.pipe().then(() => user.poll([3, 19, -1].map(input), 0)),
);
gives([0], 'an idle terminal', () => atTerminal()[0].poll([input(0)], 0));
holds('it sleeps until a line is typed', async () => {
  const [process, terminal] = atTerminal();
  const poll = await asleep(process.poll([input(0)]));
  terminal.type('line\n');
  expect(await poll.woken()).toSucceedWith([POLLIN]);
});
fails('EINVAL', 'more than 60 entries', () => user.poll(Array(61).fill(input(0)), 0));
fails('EFAULT', 'a bad list', () => user.poll(BAD_ADDRESS, 0));
fails('EINTR', 'a signal while it sleeps', () => interrupted(user, () => user.poll([])));
