import { expect } from 'vitest';
import { systemV } from '../cases.js';
import { root, user } from '../world.js';

const { fails, gives, holds } = systemV;
const send = () => root.kill(user.pid, 'SIGUSR2');

holds('its handler stays in place', async () => {
  await user.sigset('SIGUSR2', 'catch');
  await send();
  await send();
  expect(user.caught).toEqual(['SIGUSR2', 'SIGUSR2']);
});
holds('sighold keeps a signal back until sigrelse', async () => {
  await user.sighold('SIGUSR2');
  await send();
  expect(await user.sigrelse('SIGUSR2')).toBeKilledBy('SIGUSR2');
});
gives('hold', 'sigset tells that it was held', () =>
  user.sigset('SIGUSR2', 'hold').then(() => user.sigset('SIGUSR2', 'default')),
);
gives('ignore', 'sigignore ignores', () =>
  user.sigignore('SIGUSR2').then(() => user.sigset('SIGUSR2', 'default')),
);
fails('EINTR', 'sigpause lets a held signal in', async () => {
  await user.sigset('SIGUSR2', 'catch');
  await user.sighold('SIGUSR2');
  await send();
  return user.sigpause('SIGUSR2');
});
fails('EINVAL', 'holding SIGKILL', () => user.sighold('SIGKILL'));
