import { expect, it } from 'vitest';
import { withSystem } from '../libc/programs.js';
import { describeWithCommand } from '../support/needs.js';
import { buildText } from './build.js';
import { programFor, randomCases, valueOfLine } from './expressions.js';

const CASES_IN_A_PROGRAM = 350;

describeWithCommand('bcc')('random expressions', () => {
  it.each([1, 2, 3, 21])('have the values that C gives them, from seed %i', async (seed) => {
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

describeWithCommand('bcc')('a change to a variable', () => {
  /** Each names the middle one of three neighbours. */
  const PLACES = {
    global: ['global[1]', 'global[one]', '*(global + one)', 'cursor[one]', '*cursors[one]'],
    local: ['local[1]', 'local[one]'],
    'grid[1]': ['grid[one][1]', 'grid[1][one]'],
    'rows[1].cells': ['rows[one].cells[1]', 'row->cells[1]', 'row->cells[one]', 'find()->cells[1]'],
  };
  /** From 6: the value of the expression, and what it leaves. */
  const CHANGES = [
    ['X++', 6, 7],
    ['X--', 6, 5],
    ['++X', 7, 7],
    ['--X', 5, 5],
    ['X = -three', -3, -3],
    ['X += three', 9, 9],
    ['X *= three', 18, 18],
  ];

  it.each(['char', 'int', 'long', 'float', 'double'])(
    'of type %s reaches it alone, wherever it is',
    async (type) => {
      const cases = Object.entries(PLACES).flatMap(([array, places]) =>
        places.flatMap((place) =>
          CHANGES.map(([form, value, left]) => {
            const change = form.replace('X', `(${place})`);
            return {
              code: `reset(${array}); show("${change}", (int)((${change}) * 2), ${array});`,
              line: `${change}: ${2 * value}, 1 ${left} 2`,
            };
          }),
        ),
      );
      const { program } = buildText(`typedef ${type} T;
      T global[3], grid[2][3], three = 3, *cursor = global, *cursors[] = { 0, global + 1 };
      struct row { int before; T cells[3]; } rows[2], *row = rows + 1;
      struct row *find() { return row; }
      int one = 1;
      reset(at) T *at; { at[0] = 1; at[1] = 6; at[2] = 2; }
      show(text, value, at) char *text; T *at; { printf("%s: %d, %d %d %d\\n", text, value, (int)at[0], (int)at[1], (int)at[2]); }
      main() { T local[3]; ${cases.map(({ code }) => code).join('\n')} }\n`);
      const { stdout } = await withSystem({}, (system) => system.run(program));
      expect(stdout.trim().split('\n')).toEqual(cases.map(({ line }) => line));
    },
  );
});
