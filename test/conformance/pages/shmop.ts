import { expect } from 'vitest';
import { BAD_ADDRESS, BR_NEWSEG, IPC_RMID, SHM_RDONLY } from 'xrun';
import { systemV } from '../cases.js';
import { NO_SUCH_ID, segment } from '../ipc.js';
import { peeked, untilItFails, valueOf } from '../steps.js';
import { other, root, user } from '../world.js';

const { fails, holds } = systemV;

holds('every attachment is the same memory, which outlasts its id', async () => {
  const id = await segment(0o644);
  const [mine, theirs] = [await valueOf(user.shmat(id)), await valueOf(other.shmat(id, 0, SHM_RDONLY))];
  await user.shmctl(id, IPC_RMID);
  user.poke(mine, 'seen');
  expect(peeked(other, theirs, 5)).toBe('seen\0');
  expect(() => other.poke(theirs, 'x')).toThrow('may not write');
});
holds('the contents outlast the last shmdt', async () => {
  const id = await segment();
  const address = await valueOf(user.shmat(id));
  user.poke(address, 'kept');
  await user.shmdt(address);
  expect(() => user.peek(address, 1)).toThrow('may not read');
  expect(peeked(root, await valueOf(root.shmat(id)), 4)).toBe('kept');
});
fails('EINVAL', 'no such id', () => user.shmat(NO_SUCH_ID));
fails('EINVAL', 'an address that cannot be used', async () => user.shmat(await segment(), 0x470001));
fails('EACCES', 'writing denied', async () => other.shmat(await segment(0o644)));
fails('EACCES', 'reading denied', async () => other.shmat(await segment(), 0, SHM_RDONLY));
fails('EINVAL', 'shmdt of an address that shmat did not give', () => user.shmdt(BAD_ADDRESS));
fails('EINVAL', 'a second attachment in one process', async () => {
  const id = await segment();
  await user.shmat(id);
  return user.shmat(id);
});
fails('ENOMEM', 'no selector is left', async () => {
  const data = await valueOf(user.brkctl(BR_NEWSEG, 1));
  await untilItFails(() => user.execseg(data, 1));
  return user.shmat(await segment());
});
