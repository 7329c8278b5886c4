import type { Case } from '../case.js';
import type { CaseFile, Dice } from '../case-files.js';
import { commandLine, commandLines } from '../command-lines.js';

const files = {
  marks: 'b\nB\na\nA\n_\n[\n1\n\xe9\n\x80\n\x01\n~\n \n\x7f\na\0z\na\0b\n',
  numbers:
    '10\n9\n-1\n-\n-0\n0\n+5\n.5\n-.5\n1.50\n1.5\n 3\n\t2\nx\n1e3\n007\n\n-10\n123456789012345678902\n123456789012345678901\n',
  stock: 'bolt  M6 120\nnut M6 1500\n washer\tM8 75\nbolt M10 8\nNut  M10 75\nrivet\n',
  users: 'root:0:1\nbin:3:3\nann:201:50\nbob:20:50\nlp::2\nnone\n',
  months: 'feb 2\n JAN 30\nxx 1\nDec 25\nmarch 1\nja\n',
  odd: 'a\nc\ne\n',
  even: 'b\nc\nd\n',
  empty: '',
};

export const cases: Case[] = [
  ...commandLines(
    `sort marks
    sort -r marks
    sort -f marks
    sort -d marks
    sort -i marks
    sort -df marks
    sort marks -r
    sort empty
    sort odd even
    sort -n numbers
    sort -nr numbers
    sort +0n numbers
    sort +0nr numbers
    sort -r +0n numbers
    sort -n +0r numbers
    sort +2nr stock
    sort +1 stock
    sort +1b stock
    sort -b +1 stock
    sort +1 -b stock
    sort +1.2bn -2 +0f stock
    sort +0.1 -0.3 stock
    sort -t: +1n users
    sort -t: +2n -3 +0r users
    sort -t: +1 -2 users
    sort -rt: +2 users
    sort -M months
    sort +0M months
    sort -u odd even
    sort -m odd even
    sort -mu odd even
    sort -mr odd even
    sort -m +1 -u stock stock
    sort -c odd
    sort -c users
    sort -cr odd
    sort -cu +1 odd
    sort -c odd even
    sort -y100 -z80 -T /tmp odd
    sort -k2 odd
    sort -t : odd
    sort +x odd
    sort -ro out odd
    sort -z odd
    sort -o
    sort -- odd
    sort odd absent
    sort -o /absent/out odd
    sort +0 +1 +2 +3 +4 +5 +6 +7 +8 +9 odd`,
    { files },
  ),
  commandLine('sort odd - even', { files, stdin: 'z\nb\n' }),
  commandLine('sort', {
    stdin: 'b\na',
    differs: {
      why: 'The real one gives the warning, and then fails.',
      stdout: 'a\nb\n',
      stderr: 'sort: warning: missing NEWLINE added at EOF\n',
      status: 0,
    },
  }),
  commandLine('sort -u +1', {
    stdin: 'b 1\nc 1\na 1\n',
    differs: { why: 'Of lines with equal keys the real one keeps any, and ours the first.', stdout: 'b 1\n' },
  }),
];

// No byte has the high bit, since the real one takes some of those for digits.
const WORDS = 'a A b ab Ab a-b _ z 0 1 2 10 -1 -20 1.5 .5 007 3x jan FEB dec a\x01'.split(' ');

function drawKey({ below, oneIn, some, pick }: Dice): string[] {
  const position = (least: number, letters: string): string =>
    `${least + below(3)}${oneIn(4) ? `.${below(3)}` : ''}${some(0, oneIn(2) ? 0 : 2, () => pick(letters)).join('')}`;
  return [`+${position(0, 'bdfinrnrM')}`, ...(oneIn(2) ? [`-${position(1, 'bbr')}`] : [])];
}

export const random: CaseFile['random'] = {
  seeds: 60,
  draw(dice) {
    const { oneIn, some, pick } = dice;
    const gaps = oneIn(3) ? [':', ':', '::', ': '] : [' ', ' ', '  ', '\t'];
    const line = (): string =>
      some(0, 4, () => pick(gaps) + pick(WORDS))
        .join('')
        .slice(oneIn(4) ? 0 : 1);
    const options = some(0, 2, () => `-${pick('bdfinrM')}`);
    const keys = some(0, 2, () => drawKey(dice)).flat();
    // Which of the lines with equal keys -u keeps is not defined, unless they are merged.
    const mode = oneIn(6)
      ? [pick(['-mu', '-m', '-c', '-cu', ...(options.length + keys.length ? [] : ['-u'])])]
      : [];
    return {
      argv: ['sort', ...mode, ...options, ...(gaps[0] === ':' ? ['-t:'] : []), ...keys],
      stdin: some(2, 10, () => `${line()}\n`).join(''),
    };
  },
};
