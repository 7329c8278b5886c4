import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { describeNeeding, hasCommand } from '../support/needs.js';
import {
  comparable,
  digest,
  exactGroups,
  hostOutcomes,
  RECORDING,
  transcendentalGroups,
} from './host-cases.js';
import { runCase, show } from './records.js';

const recording = JSON.parse(readFileSync(RECORDING, 'utf8'));
const groups = exactGroups();

/** Consecutive numbers of one sign have consecutive ranks. */
const rank = (bits) => ((bits >> 64n) << 63n) | BigInt.asUintN(63, bits);

describe('the 80287 against a recorded x87', () => {
  it('has cases for all that was recorded', () => {
    expect(groups.map(({ name }) => name)).toEqual(Object.keys(recording.digests));
  });

  it.each(groups)('gives the same registers, memory and flags for $name', ({ name, cases }) => {
    expect(digest(cases.map((each) => runCase(each)))).toBe(recording.digests[name]);
  });

  it.each(transcendentalGroups())('is within one unit in the last place for $name', ({ name, cases }) => {
    const expected = recording.transcendentals[name].split(' ');
    expect(expected).toHaveLength(cases.length);
    cases.forEach((each, index) => {
      const error = rank(runCase(each).stack.at(-1)) - rank(BigInt(`0x${expected[index]}`));
      expect(Math.abs(Number(error)), `case ${index}`).toBeLessThanOrEqual(1);
    });
  });
});

// A digest cannot say which case went wrong, and this can.
const describeWithX87 = describeNeeding(
  'cc on x86-64 Linux',
  process.platform === 'linux' && process.arch === 'x64' && hasCommand('cc'),
);

describeWithX87("the 80287 against this host's x87", () => {
  it('agrees on every case', () => {
    const host = hostOutcomes(groups);
    const disagreements = groups.flatMap(({ name, cases }, group) =>
      cases.flatMap((each, index) => {
        const [ours, theirs] = [runCase(each), host[group][index]].map(comparable);
        return ours === theirs ? [] : [{ name, given: show(each), ours, theirs }];
      }),
    );
    expect(disagreements.slice(0, 5)).toEqual([]);
  });
});
