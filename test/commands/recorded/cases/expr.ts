import type { CaseFile, Dice } from '../case-files.js';
import { commandLine, commandLines } from '../command-lines.js';
import { drawPattern, drawSubject } from '../random-patterns.js';

export const cases = [
  ...commandLines(String.raw`
  expr 1 + 2 * 3
  expr ( 1 + 2 ) * 3
  expr 7 - 7
  expr -7 / 2
  expr -7 % 2
  expr 100000 * 20000
  expr 2147483647 + 1
  expr a + 1
  expr 10 > 9
  expr 10 > 9a
  expr 01 = 1
  expr '' | other
  expr a & 0
  expr report.dat : '.*'
  expr report.dat : '\(.*\)\.dat'
  expr /usr/ann/file : '.*/\(.*\)' | none
  expr abc : b
  expr abc : '\(x\)'
  expr abc : '[a'
  expr abc : '\(a\)\(b\)'
  expr length abcd
  expr substr abcdef 2 3
  expr index abcdef fd
  expr word
  expr 1 +
  expr 1 2
  expr ( 1
  expr
`),
  commandLine('expr 1 / 0', {
    differs: { why: 'The real one dies of a signal.', stderr: 'expr: division by zero\n', status: 2 },
  }),
  commandLine('expr 70000 > 5000', {
    differs: { why: 'The real one compares only 16 bits.', stdout: '1\n', status: 0 },
  }),
];

// They are small, since the real one compares only 16 bits.
const NUMBERS = '0 1 2 3 7 10 -1 -5 007 -0'.split(' ');
const WORDS = ['', 'a', 'ab', 'B', 'abcabc', '1a', ' 1', '\xe9'];

function drawExpression(dice: Dice, depth: number): string[] {
  const { below, oneIn, pick } = dice;
  const inner = (): string[] => drawExpression(dice, depth - 1);
  if (depth === 0) return [pick(oneIn(6) ? WORDS : NUMBERS)];
  const forms = [
    () => [...inner(), pick('+-*'), ...inner()],
    () => [...inner(), pick('/%'), pick(['2', '3', '-7'])],
    () => [...inner(), pick('| & = != < <= > >='.split(' ')), ...inner()],
    () => ['(', ...inner(), ')'],
    () => [drawSubject(dice), ':', drawPattern(dice, 1)[0]],
    () => ['match', drawSubject(dice), drawPattern(dice, 1)[0]],
    () => ['substr', pick(WORDS), String(below(5) - 1), String(below(5) - 1)],
    () => (oneIn(2) ? ['length', ...inner()] : ['index', pick(WORDS), pick(WORDS)]),
  ];
  return pick(forms)();
}

export const random: CaseFile['random'] = {
  seeds: 60,
  draw: (dice) => ({ argv: ['expr', ...drawExpression(dice, 1 + dice.below(3))] }),
};
