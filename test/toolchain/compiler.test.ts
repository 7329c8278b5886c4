import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { withTools } from '../../src/platform/node/tools.js';
import { buildProgram, DEFAULT_STACK_SIZE } from '../../src/toolchain/build.js';
import { withSystem } from '../libc/programs.js';
import { scratchFolder } from '../support/cli.js';
import { describeWithCommand } from '../support/needs.js';
import { programFor, randomCases, valueOfLine } from './expressions.js';

const CASES_IN_A_PROGRAM = 350;

describeWithCommand('bcc')('random expressions', () => {
  it.each([1, 2, 3, 4])('have the values that C gives them, from seed %i', async (seed) => {
    const cases = randomCases(seed, CASES_IN_A_PROGRAM);
    const directory = scratchFolder();
    writeFileSync(join(directory, 'random.c'), programFor(cases));
    const options = { version: 'xenix3', advisoryLocks: false, stackSize: DEFAULT_STACK_SIZE };
    const program = withTools({ directory, warn() {} }, (tools) =>
      buildProgram(tools, ['random.c'], options),
    );
    const { stdout } = await withSystem({}, (system) => system.run(program));
    const values = stdout.trim().split('\n').map(valueOfLine);
    expect(values.map((value, index) => `${cases[index].code} ${value}`)).toEqual(
      cases.map(({ code, value }) => `${code} ${value}`),
    );
    expect(cases.length).toBeGreaterThan(CASES_IN_A_PROGRAM / 2);
  });
});
