import { expect } from 'vitest';
import { UL_GFILLIM, UL_SFILLIM } from 'xrun';
import { fails, given, gives, holds } from '../cases.js';
import { fillMemory, forked, opened, peeked, sharedData, valueOf } from '../steps.js';
import { other, root, start, USER, user } from '../world.js';

holds('the child is a new process, whose parent is the caller', async () => {
  const child = await forked(user);
  expect([user.pid, other.pid, root.pid]).not.toContain(await valueOf(child.getpid()));
  expect(await child.getppid()).toSucceedWith(user.pid);
});
holds('the child inherits ids, group, umask, ulimit, nice and signal actions', async () => {
  const parent = start({ ...USER, euid: 200, egid: 20 });
  await parent.umask(0o027);
  await parent.ulimit(UL_SFILLIM, 50);
  await parent.nice(3);
  await parent.signal('SIGINT', 'catch');
  const child = await forked(parent);
  for (const [call, value] of Object.entries({
    getuid: 100,
    geteuid: 200,
    getgid: 10,
    getegid: 20,
    getpgrp: parent.pid,
  }))
    expect(await child[call]()).toSucceedWith(value);
  expect(await child.umask(0)).toSucceedWith(0o027);
  expect(await child.ulimit(UL_GFILLIM)).toSucceedWith(50);
  expect(await child.nice(0)).toSucceedWith(3);
  expect(await child.signal('SIGINT', 'default')).toSucceedWith('catch');
});
gives('llo', 'open files share their offset', async () => {
  const fd = await opened(user, 'mine');
  await (await forked(user)).read(fd, 2);
  return user.read(fd, 3);
});
holds('memory is copied, not shared', async () => {
  const pointer = await valueOf(user.sbrk(4));
  user.poke(pointer, 'same');
  const child = await forked(user);
  child.poke(pointer, 'n');
  expect([peeked(user, pointer, 4), peeked(child, pointer, 4)]).toEqual(['same', 'name']);
});
gives(0, 'an alarm is not inherited', async () => {
  await user.alarm(10);
  return (await forked(user)).alarm(0);
});
given({ limits: { processes: 3 } }).fails('EAGAIN', 'the process table is full', () => user.fork());
fails('ENOMEM', 'no memory is left', () => fillMemory());
holds('it is allowed inside shared data, whatever the manual says', async () => {
  await user.sdenter((await sharedData())[0]);
  expect(await user.fork()).toSucceed();
});
