import { expect } from 'vitest';
import { O_RDONLY, S_IFBLK } from 'xrun';
import { pathErrors } from '../cases.js';
import { DISK, mounted, NO_DEVICE, PROTECTED_DISK, withDisk } from '../disk.js';
import { opened, runningIdle } from '../steps.js';
import { root, system, user } from '../world.js';

const { fails, holds } = withDisk;
const after = (use) => () =>
  mounted()
    .then(use)
    .then(() => root.umount(DISK));

pathErrors((path) => root.umount(path), { asRoot: true });
holds('the directory shows again, and the disk keeps what was written', async () => {
  await after(() => system.files.write('/mnt/new', 'kept'))();
  expect(system.files.list('/mnt')).toEqual([]);
  await root.mount(DISK, '/tmp');
  expect(system.files.text('/tmp/new')).toBe('kept');
});
fails('EPERM', 'not the super-user', () => mounted().then(() => user.umount(DISK)));
fails('ENOTBLK', 'the directory in place of the device', () => mounted().then(() => root.umount('/mnt')));
fails('ENXIO', 'a device that does not exist', () =>
  root.mknod('device', S_IFBLK, NO_DEVICE).then(() => root.umount('device')),
);
fails('EINVAL', 'not mounted', () => root.umount(DISK));
fails(
  'EBUSY',
  'an open file',
  after(() => opened(user, '/mnt/note', O_RDONLY)),
);
fails(
  'EBUSY',
  'a current directory',
  after(() => user.chdir('/mnt')),
);
fails(
  'EBUSY',
  'a running program',
  after(() => runningIdle('/mnt/idle')),
);
fails(
  'EBUSY',
  'a mount point',
  after(() => {
    system.files.write('/mnt/inner/', {});
    return root.mount(PROTECTED_DISK, '/mnt/inner', true);
  }),
);
