import { expect, it } from 'vitest';
import { withSystem } from '../libc/programs.js';
import { describeWithCommand } from '../support/needs.js';
import { buildText } from './build.js';
import { programFor, randomCases, valueOfLine } from './expressions.js';

const CASES_IN_A_PROGRAM = 350;

describeWithCommand('bcc')('random expressions', () => {
  it.each([1, 2, 3, 4])('have the values that C gives them, from seed %i', async (seed) => {
    const cases = randomCases(seed, CASES_IN_A_PROGRAM);
    const { program } = buildText(programFor(cases));
    const { stdout } = await withSystem({}, (system) => system.run(program));
    const values = stdout.trim().split('\n').map(valueOfLine);
    expect(values.map((value, index) => `${cases[index].code} ${value}`)).toEqual(
      cases.map(({ code, value }) => `${code} ${value}`),
    );
    expect(cases.length).toBeGreaterThan(CASES_IN_A_PROGRAM / 2);
  });
});
