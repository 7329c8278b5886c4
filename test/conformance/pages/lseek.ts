import { SEEK_CUR, SEEK_END, SEEK_SET } from 'xrun';
import { descriptorErrors, fails, gives } from '../cases.js';
import { at, opened, valueOf } from '../steps.js';
import { user } from '../world.js';

const seek = (offset, whence) => async () => user.lseek(await at(user, 4), offset, whence);

descriptorErrors((fd) => user.lseek(fd, 0));
gives(2, 'from the start', seek(2, SEEK_SET));
gives(3, 'from the offset', seek(-1, SEEK_CUR));
gives(7, 'from the end', seek(-3, SEEK_END));
gives(0x12345678, 'the offset is a long', seek(0x12345678, SEEK_SET));
gives({ size: 10 }, 'passing the end does not grow the file', () =>
  at(user, 100).then(() => user.stat('shared')),
);
fails('EINVAL', 'no such whence, and no signal', seek(0, 3));
fails('EINVAL', 'before the start', seek(-5, SEEK_CUR));
fails('ESPIPE', 'a pipe', async () => user.lseek((await valueOf(user.pipe()))[0], 0));
fails('ESPIPE', 'a FIFO', async () => user.lseek(await opened(user, 'fifo'), 0));
