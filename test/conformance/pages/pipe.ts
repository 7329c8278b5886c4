import { fails, gives } from '../cases.js';
import { crowded, fillFileTable, forked, smallFileTable, valueOf } from '../steps.js';
import { user } from '../world.js';

gives([3, 4], 'the two lowest free numbers', () => user.pipe());
gives('abcd', 'bytes come out in the order they went in', async () => {
  const [readEnd, writeEnd] = await valueOf(user.pipe());
  await user.write(writeEnd, 'ab');
  await (await forked(user)).write(writeEnd, 'cd');
  return user.read(readEnd, 9);
});
gives(5120, 'it holds 5,120 bytes without a reader reading', () =>
  user.pipe().then(() => user.write(4, new Uint8Array(5120))),
);
fails('EMFILE', 'only one descriptor is free', async () => (await crowded(1)).pipe());
smallFileTable.fails('ENFILE', "the system's table is full", () => fillFileTable().then(() => user.pipe()));
