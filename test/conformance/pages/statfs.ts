import { BAD_ADDRESS } from 'xrun';
import { descriptorErrors, fails, pathErrors } from '../cases.js';
import { mounted, withDisk } from '../disk.js';
import { opened } from '../steps.js';
import { root, user } from '../world.js';

const DISK_STATUS = { type: 2, blockSize: 1024, name: 'label' };

pathErrors((path) => user.statfs(path));
withDisk.gives(DISK_STATUS, 'the file system that a path is on', () =>
  mounted().then(() => user.statfs('/mnt/note')),
);
fails('EINVAL', 'a type, with a file that is no device', () => user.statfs('mine', 1));
fails('EFAULT', 'a bad buffer', () => user.statfs('mine', 0, BAD_ADDRESS));
descriptorErrors((fd) => user.fstatfs(fd));
withDisk.gives(DISK_STATUS, 'fstatfs of an open file', () =>
  mounted().then(async () => root.fstatfs(await opened(root, '/mnt/note'))),
);
fails('EINVAL', 'fstatfs with a type', async () => user.fstatfs(await opened(user, 'mine'), 1));
fails('EFAULT', 'fstatfs into a bad buffer', async () =>
  user.fstatfs(await opened(user, 'mine'), 0, BAD_ADDRESS),
);
