// Record locks on a host file, which go through the host's own. Under Wine, those are Windows's.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { LK_LOCK, LK_NBLCK, LK_UNLCK, O_RDWR } from 'xrun';
import { boot } from '../api/support.js';
import { scratchFolder } from '../support/cli.js';

async function sharedFile() {
  const host = scratchFolder();
  writeFileSync(join(host, 'data'), '0123456789abcdefghij');
  const system = await boot({ mounts: [{ host, guest: '/host' }], onWarning: (text) => expect.fail(text) });
  return async () => {
    const guest = system.process();
    const { value: descriptor } = await guest.open('/host/data', O_RDWR);
    return async (position, call, ...args) => {
      await guest.lseek(descriptor, position, 0);
      return guest[call](descriptor, ...args);
    };
  };
}

it('a process reads, writes, locks again and unlocks in parts what it has locked', async () => {
  const at = await (await sharedFile())();
  expect(await at(0, 'locking', LK_NBLCK, 10)).toSucceed();
  expect(await at(0, 'read', 10)).toSucceedWith('0123456789');
  expect(await at(5, 'write', 'FIVE TO 15')).toSucceedWith(10);
  expect(await at(0, 'locking', LK_NBLCK, 10)).toSucceed();
  expect(await at(0, 'locking', LK_UNLCK, 5)).toSucceed();
  expect(await at(0, 'locking', LK_UNLCK, 0)).toSucceed();
  expect(await at(3, 'locking', LK_NBLCK, 0)).toSucceed();
  expect(await at(0, 'read', 7)).toSucceedWith('01234FI');
});

it('a process that waits for part of a lock wakes when that part is unlocked', async () => {
  const start = await sharedFile();
  const [holder, waiter] = [await start(), await start()];
  await holder(0, 'locking', LK_NBLCK, 0);
  const waiting = await waiter(4, 'locking', LK_LOCK, 2);
  expect(waiting).toBeAsleep();
  await holder(2, 'locking', LK_UNLCK, 6);
  expect(await waiting.woken()).toSucceed();
  expect(await waiter(2, 'read', 6)).toSucceedWith('234567');
});
