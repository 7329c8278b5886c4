import { expect } from 'vitest';
import { BAD_ADDRESS, O_APPEND, O_NDELAY, O_RDONLY, O_RDWR, O_WRONLY, SEEK_CUR, UL_SFILLIM } from 'xrun';
import { descriptorErrors, fails, gives, holds, systemV, xenix3 } from '../cases.js';
import { DISK, diskImage, useUpBlocks, withDisk } from '../disk.js';
import {
  asleep,
  at,
  atTerminal,
  interrupted,
  locked,
  nearDeadlock,
  opened,
  statOf,
  textOf,
  valueOf,
} from '../steps.js';
import { EPOCH, other, root, user } from '../world.js';

async function written(offset, data, flags) {
  expect(await user.write(await at(user, offset, flags), data)).toSucceedWith(data.length);
  return textOf('shared');
}

const MORE_THAN_A_PIPE_HOLDS = new Uint8Array(20_000);
const brokenPipe = () =>
  user
    .pipe()
    .then(() => user.close(3))
    .then(() => user.write(4, 'x'));
const limited = (offset, data) => async () => {
  await user.ulimit(UL_SFILLIM, 2);
  return user.write(await at(user, offset), data);
};

descriptorErrors((fd) => user.write(fd, 'x'));
holds('at the offset', async () => expect(await written(2, 'ab')).toBe('01ab456789'));
holds('the file grows', async () => expect(await written(9, 'abc')).toBe('012345678abc'));
holds('a gap reads as zeros', async () => expect(await written(12, 'a')).toBe('0123456789\0\0a'));
holds('O_APPEND writes at the end', async () =>
  expect(await written(2, 'a', O_WRONLY | O_APPEND)).toBe('0123456789a'),
);
holds('a count of 0 changes nothing', async () => expect(await written(99, '')).toBe('0123456789'));
gives(4, 'the offset moves on', () => written(2, 'ab').then(() => user.lseek(3, 0, SEEK_CUR)));
holds('the time of change moves on', async () => {
  await written(0, 'a');
  expect(statOf('shared').mtime).toBeGreaterThanOrEqual(EPOCH);
});
holds('a full pipe sleeps until it is read', async () => {
  const write = await asleep(user.write(await opened(user, 'fifo'), MORE_THAN_A_PIPE_HOLDS));
  const fd = await opened(other, 'fifo', O_RDONLY);
  for (let left = 20_000; left > 0;) left -= (await valueOf(other.read(fd, 4096))).length;
  expect(write).toSucceedWith(20_000);
});
gives(0, 'with O_NDELAY it gives 0 instead', async () => {
  const fd = await opened(user, 'fifo', O_RDWR | O_NDELAY);
  await user.write(fd, MORE_THAN_A_PIPE_HOLDS);
  return user.write(fd, 'x');
});
holds('a pipe with no reader raises SIGPIPE', async () => expect(await brokenPipe()).toBeKilledBy('SIGPIPE'));
fails('EPIPE', 'where that is ignored', () => user.signal('SIGPIPE', 'ignore').then(brokenPipe));
gives(2, 'only as much as the ulimit allows', limited(1022, 'abcd'));
fails('EFBIG', 'at the ulimit', limited(1024, 'a'));
fails('EFBIG', 'at the largest size of a file', async () => root.write(await at(root, 1_082_201_088), 'a'));
fails('EBADF', 'not open for writing', async () => user.write(await at(user, 0, O_RDONLY), 'x'));
fails('EFAULT', 'a bad buffer', async () => user.write(await at(user, 0), BAD_ADDRESS));
fails('EINTR', 'a signal while a lock is in the way', () =>
  locked(other, 0, 1).then(() => interrupted(user, async () => user.write(await at(user, 0), 'x'))),
);
fails('EDEADLOCK', 'waiting for a lock would deadlock', async () => user.write(await nearDeadlock(), 'x'));
fails('EIO', 'a terminal that has hung up', async () => {
  const [process, terminal] = atTerminal();
  await process.signal('SIGHUP', 'ignore');
  terminal.hangUp();
  return process.write(1, 'x');
});
withDisk.fails('ENOSPC', 'no block is left', () => useUpBlocks());
withDisk.fails('ENXIO', 'past the end of a device', async () => {
  await root.lseek(await opened(root, DISK), diskImage().length);
  return root.write(3, new Uint8Array(512));
});
const intoLock = () =>
  locked(other, 0, 1).then(async () => user.write(await at(user, 0, O_RDWR | O_NDELAY), 'x'));
xenix3.fails('EACCES', 'a lock in the way, with O_NDELAY', intoLock);
systemV.fails('EAGAIN', 'a lock in the way, with O_NDELAY', intoLock);
