import { expect } from 'vitest';
import { BAD_ADDRESS } from 'xrun';
import { fails, holds } from '../cases.js';
import { DISK, mounted, withDisk } from '../disk.js';
import { valueOf } from '../steps.js';
import { system, user } from '../world.js';

const deviceOf = (path) => system.files.stat(path).dev;

withDisk.holds('the free blocks and inodes go down as a file is made', async () => {
  await mounted();
  const before = await valueOf(user.ustat(deviceOf('/mnt')));
  system.files.write('/mnt/new', new Uint8Array(2048).fill(1));
  expect(await user.ustat(deviceOf('/mnt'))).toSucceedWith({
    freeBlocks: before.freeBlocks - 2,
    freeInodes: before.freeInodes - 1,
  });
});
holds('it takes the st_dev of any file', async () =>
  expect((await valueOf(user.ustat(deviceOf('/work/mine')))).freeBlocks).toBeGreaterThan(0),
);
withDisk.fails('EINVAL', 'a device that is not mounted', () => user.ustat(system.files.stat(DISK).rdev));
fails('EFAULT', 'a bad buffer', () => user.ustat(deviceOf('/'), BAD_ADDRESS));
