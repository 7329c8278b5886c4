import { expect } from 'vitest';
import { A_REBOOT, A_REMOUNT, A_SHUTDOWN } from 'xrun';
import { systemV } from '../cases.js';
import { root, user } from '../world.js';

const { fails, gives, holds } = systemV;

for (const [name, command] of Object.entries({ A_SHUTDOWN, A_REBOOT })) {
  holds(`${name} stops the system`, async () => {
    await root.uadmin(command);
    expect([user.isAlive, root.isAlive]).toEqual([false, false]);
  });
}
gives(100, 'A_REMOUNT does not', () => root.uadmin(A_REMOUNT).then(() => user.getuid()));
fails('EPERM', 'not the super-user', () => user.uadmin(A_SHUTDOWN));
fails('EINVAL', 'no such command', () => root.uadmin(99));
