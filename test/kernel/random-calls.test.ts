import { describe, expect, it } from 'vitest';
import { PLAYERS } from '../../tools/random-calls/batch.js';
import { compare, counts, showLine } from '../../tools/random-calls/compare.js';
import { COMMITTED_RECORDING, readRecording } from '../../tools/random-calls/recording.js';
import { countsSubdirectories } from '../support/host-abilities.js';
import { describeNeeding, onWindows } from '../support/needs.js';

const recorded = readRecording(COMMITTED_RECORDING);

async function replay(store) {
  const lines = [];
  for (const each of recorded) lines.push(...(await compare(each, store)).filter(counts));
  const differing = lines.filter(({ agrees }) => !agrees);
  return { total: lines.length, differing };
}

describe('random calls that the real kernel has answered', () => {
  it('were made in both markings and both models', () => {
    expect(new Set(recorded.map(({ batch }) => batch.player))).toEqual(new Set(PLAYERS));
  });

  it('get the same answers in memory, but for the known differences', async () => {
    const { total, differing } = await replay('memory');
    expect(total).toBeGreaterThan(25_000);
    await expect(`${differing.map(showLine).join('\n')}\n`).toMatchFileSnapshot(
      '../../fixtures/random-calls/differences.txt',
    );
  });
});

describeNeeding('a POSIX host that counts subdirectories', !onWindows && countsSubdirectories)(
  'the same calls on a host folder',
  () => {
    it('agree on 99.8% of lines', async () => {
      const { total, differing } = await replay('host folder');
      expect(differing.length, differing.map(showLine).join('\n')).toBeLessThan(total * 0.002);
    });
  },
);
