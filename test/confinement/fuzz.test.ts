import { expect, it } from 'vitest';
import { fuzzCase } from './fuzz.js';

it.each([
  ['loader', 150, 'refused', 30],
  ['calls', 60, 'successfulCalls', 1500],
  ['routines', 40, 'successfulCalls', 1500],
  ['code', 100, 'signalled', 100],
])('survives %s fuzzing, %i seeds under both engines', async (kind, seeds, effect, least) => {
  let seen = 0;
  for (let seed = 1; seed <= seeds; seed++) seen += (await fuzzCase(kind, seed))[effect];
  expect(seen).toBeGreaterThan(least);
});
