import { describe, expect, it } from 'vitest';
import { command, runCase } from './case.js';
import {
  caseFileNames,
  casesOf,
  digestOf,
  expectedOutcome,
  loadCaseFile,
  readRecordings,
} from './case-files.js';

for (const file of caseFileNames()) {
  const cases = casesOf(await loadCaseFile(file));
  const recordings = readRecordings(file);
  describe(`${file}.ts`, () => {
    for (const wanted of cases)
      it(`${wanted.name}`, async () => {
        const expected = expectedOutcome(wanted, recordings);
        expect((await runCase(wanted)).outcome).toEqual(expected);
      });
  });
}

describe('a recording', () => {
  const recorded = command(['wc'], { stdin: 'a\n' });
  const outcome = { stdout: 'out', stderr: '', status: 0 };
  const recordings = { wc: { of: digestOf(recorded), ...outcome } };

  it('is needed, and is not that of a case since changed', () => {
    expect(expectedOutcome(recorded, recordings)).toEqual(outcome);
    expect(() => expectedOutcome(recorded, {})).toThrow('no recording');
    expect(() => expectedOutcome({ ...recorded, stdin: 'b\n' }, recordings)).toThrow('no recording');
  });

  it('gives way only in what a case says differs', () => {
    const differs = { why: 'a reason', status: 2 };
    expect(expectedOutcome({ ...recorded, differs }, recordings)).toEqual({ ...outcome, status: 2 });
  });
});
