import { expect } from 'vitest';
import { fails, holds, systemV } from '../cases.js';
import { CLEAN_MARK, diskImage, mounted, withDisk } from '../disk.js';
import { other, root, start, USER, user } from '../world.js';

holds('it stops every process, and no other starts', async () => {
  await root.shutdn();
  expect([user.isAlive, other.isAlive, root.isAlive]).toEqual([false, false, false]);
  expect(() => start(USER)).toThrow('shut down');
});
systemV.gives(100, 'a super-block of 1 halts nothing', () => root.shutdn(1).then(() => user.getuid()));
fails('EPERM', 'not the super-user', () => user.shutdn());
withDisk.holds('it marks a mounted file system clean', async () => {
  await mounted();
  await root.shutdn();
  expect(diskImage()[CLEAN_MARK]).toBe(0x46);
});
