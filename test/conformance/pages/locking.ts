import { expect } from 'vitest';
import { LK_LOCK, LK_NBLCK, LK_NBRLCK, LK_RLCK, LK_UNLCK, O_RDONLY, O_WRONLY } from 'xrun';
import { descriptorErrors, fails, given, gives, holds, systemV, xenix3 } from '../cases.js';
import { asleep, at, forked, interrupted, locked, nearDeadlock, opened } from '../steps.js';
import { configuration, other, root, user } from '../world.js';

const busy = () => (configuration.version === 'xenix3' ? 'EACCES' : 'EAGAIN');

/** Which of the first twelve bytes of `shared` another process finds locked, as "#". */
async function lockedBytes() {
  const fd = await at(other, 0);
  let picture = '';
  for (let offset = 0; offset < 12; offset++) {
    await other.lseek(fd, offset);
    const { errno } = await other.locking(fd, LK_NBLCK, 1);
    expect([undefined, busy()]).toContain(errno);
    picture += errno ? '#' : '.';
  }
  await other.close(fd);
  return picture;
}

const leaves = (picture, title, action) =>
  holds(title, async () => {
    await action();
    expect(await lockedBytes()).toBe(picture);
  });

const over = (held, wanted) => async () => {
  await locked(other, 0, 5, held);
  return user.locking(await at(user, 4), wanted, 5);
};

descriptorErrors((fd) => user.locking(fd, LK_LOCK, 1));
leaves('..###.......', 'the region starts at the offset', () => locked(user, 2, 3));
leaves('........###.', 'it may pass the end of the file', () => locked(user, 8, 3));
leaves('....########', 'size 0 runs to the end', () => locked(user, 4, 0));
leaves('.##..##.....', 'a file may have many', () => locked(user, 1, 2).then(() => locked(user, 5, 2)));
leaves('.######.....', "a process's own regions may overlap", () =>
  locked(user, 1, 4).then(() => locked(user, 3, 4)),
);
leaves('###..###....', 'unlocking the middle splits it', () =>
  locked(user, 0, 8).then(() => locked(user, 3, 2, LK_UNLCK)),
);
leaves('............', 'closing any descriptor of the file drops them all', async () => {
  await locked(user, 0, 8);
  await user.close(await opened(user, 'shared', O_RDONLY));
});
leaves('............', 'exit drops them all', () => locked(user, 0, 8).then(() => user.exit()));
leaves('##..........', "another process's unlock does nothing", () =>
  locked(user, 0, 2).then(() => locked(root, 0, 2, LK_UNLCK)),
);
holds('a child does not hold them', async () => {
  const fd = await locked(user, 0, 1);
  expect(await (await forked(user)).locking(fd, LK_NBLCK, 1)).toFailWith(busy());
});
for (const [version, errno] of [
  [xenix3, 'EACCES'],
  [systemV, 'EAGAIN'],
]) {
  version.fails(errno, 'LK_NBLCK over a lock', over(LK_LOCK, LK_NBLCK));
  version.fails(errno, 'LK_NBLCK over a read lock', over(LK_RLCK, LK_NBLCK));
  version.fails(errno, 'LK_NBRLCK over a lock', over(LK_LOCK, LK_NBRLCK));
}
xenix3.fails('EACCES', 'a read lock over a read lock', over(LK_RLCK, LK_NBRLCK));
systemV.gives(0, 'a read lock over a read lock', over(LK_RLCK, LK_NBRLCK));
for (const [title, held, call, result] of [
  ['LK_LOCK sleeps until the region is free', LK_LOCK, (fd) => user.locking(fd, LK_LOCK, 1), 0],
  ['LK_RLCK sleeps until the region is free', LK_LOCK, (fd) => user.locking(fd, LK_RLCK, 1), 0],
  ['a read sleeps on a lock', LK_LOCK, (fd) => user.read(fd, 3), '012'],
  ['a write sleeps on a lock', LK_LOCK, (fd) => user.write(fd, 'x'), 1],
  ['a write sleeps on a read lock', LK_RLCK, (fd) => user.write(fd, 'x'), 1],
]) {
  holds(title, async () => {
    const theirs = await locked(other, 0, 5, held);
    const outcome = await asleep(call(await at(user, 0)));
    await other.locking(theirs, LK_UNLCK, 5);
    expect(outcome).toSucceedWith(result);
  });
}
gives('012', 'others may read under a read lock', () =>
  locked(other, 0, 5, LK_RLCK).then(async () => user.read(await at(user, 0), 3)),
);
gives(1, 'others may write beside a lock', () =>
  locked(other, 0, 5).then(async () => user.write(await at(user, 5), 'x')),
);
gives(1, 'the holder may write', async () => user.write(await locked(user, 0, 5), 'x'));
fails('EDEADLOCK', 'waiting would close a cycle', async () => user.locking(await nearDeadlock(), LK_LOCK, 1));
fails('EDEADLOCK', 'a cycle of three', async () => {
  const processes = [user, other, root];
  const descriptors = [];
  for (const [index, process] of processes.entries()) descriptors.push(await locked(process, index, 1));
  for (const [index, process] of processes.entries())
    await process.lseek(descriptors[index], (index + 1) % 3);
  for (const index of [0, 1]) await asleep(processes[index].locking(descriptors[index], LK_LOCK, 1));
  return root.locking(descriptors[2], LK_LOCK, 1);
});
fails('EINTR', 'a signal while it sleeps', () => interrupted(user, over(LK_LOCK, LK_LOCK)));
gives(0, 'a lock needs no right to write, whatever the manual says', async () =>
  user.locking(await at(user, 0, O_RDONLY), LK_LOCK, 1),
);
gives(0, 'nor a read lock the right to read', async () =>
  user.locking(await at(user, 0, O_WRONLY), LK_RLCK, 1),
);
systemV.holds('an unknown mode unlocks', async () => {
  await user.locking(await locked(user, 0, 2), 99, 1);
  expect(await lockedBytes()).toBe('.#..........');
});
fails('EINVAL', 'a negative size', async () => user.locking(await at(user, 9), LK_LOCK, -5));
fails('EACCES', 'a directory', async () => user.locking(await opened(user, 'dir', O_RDONLY), LK_RLCK, 1));
for (const [version, errno] of [
  ['xenix3', 'EDEADLOCK'],
  ['systemV', 'ENOLCK'],
]) {
  given({ version, limits: { locks: 1 } }).fails(errno, 'the table of locks is full', () =>
    locked(other, 0, 1).then(async () => user.locking(await at(user, 5), LK_NBLCK, 1)),
  );
}
