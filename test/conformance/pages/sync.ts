import { expect } from 'vitest';
import { gives } from '../cases.js';
import { diskImage, FREE_INODES, mounted, withDisk } from '../disk.js';
import { valueOf } from '../steps.js';
import { system, user } from '../world.js';

gives(0, 'anyone may', () => user.sync());
withDisk.holds('it brings the super-block on the disk up to date', async () => {
  await mounted();
  system.files.write('/mnt/new', 'text');
  await user.sync();
  const { freeInodes } = await valueOf(user.ustat(system.files.stat('/mnt').dev));
  expect(diskImage().readUInt16LE(FREE_INODES)).toBe(freeInodes);
});
