import { expect } from 'vitest';
import { holds } from '../cases.js';
import { forked, valueOf } from '../steps.js';
import { user } from '../world.js';

const ONE_TO_ONE = 0o177777;

/** The ticks that a process counts over all of its text while it makes calls for a while. */
async function ticks(scale, choose = (process) => process) {
  const buffer = await valueOf(user.sbrk(256));
  expect(await user.profil(buffer, 256, 0, scale)).toSucceed();
  const process = await choose(user);
  while ((await valueOf(process.times())).user < 2);
  return new Uint16Array(process.peek(buffer, 256).buffer).reduce((total, count) => total + count);
}

holds('each tick adds 1 to a word', async () => expect(await ticks(ONE_TO_ONE)).toBe(2));
holds('it goes on in a child', async () => expect(await ticks(ONE_TO_ONE, forked)).toBe(2));
holds('scale 0 turns it off', async () => expect(await ticks(0)).toBe(0));
holds('scale 1 turns it off', async () => expect(await ticks(1)).toBe(0));
