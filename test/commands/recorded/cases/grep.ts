import type { CaseFile } from '../case-files.js';
import { commandLine, commandLines } from '../command-lines.js';
import { drawLines, drawPattern } from '../random-patterns.js';

const files = {
  stock: 'bolt M6 120\nNut M6 1500\nwasher m8 75\n\na.c a*c [x]\nabab\n\xe9t\xe9\n',
  other: 'nut\nbolt\n',
  blocks: `first\n${'-'.repeat(1100)}\nlast\n`,
  unended: 'bolt\nlast bolt',
  pattern: 'M6\n',
};

export const cases = [
  ...commandLines(
    String.raw`grep M6 stock
    grep absent stock
    grep bolt stock other
    grep -h bolt stock other
    grep -c bolt stock other
    grep -l nut stock other
    grep -n '^$' stock
    grep -v . stock
    grep -vc M6 stock
    grep -y nut stock other
    grep -b st blocks
    grep -s bolt absent other
    grep bolt absent other
    grep -c -e -x stock
    grep -f pattern stock
    grep -f absent stock
    grep '[0-9]\{3\}$' stock
    grep '\(ab\)\1' stock
    grep 'a\.c a\*c \[' stock
    grep 'bolt|nut' other
    grep 'o+' other
    grep '*c' stock
    grep '[a' stock
    grep '\(a' stock
    grep '' stock
    grep -w bolt stock
    grep`,
    { files },
  ),
  commandLine('grep -v -v nut other', {
    files,
    differs: { why: 'The real one then selects every line.', stdout: 'bolt\n' },
  }),
  commandLine('grep -n b', { stdin: 'a\nb\n' }),
  commandLine("grep '[^ -~]' stock", {
    files,
    differs: { why: 'The real one ignores the high bit in brackets.', stdout: '\xe9t\xe9\n', status: 0 },
  }),
  commandLine('grep bolt unended', {
    files,
    differs: { why: 'The real one loses a last line that has no newline.', stdout: 'bolt\nlast bolt\n' },
  }),
];

export const random: CaseFile['random'] = {
  seeds: 50,
  draw(dice) {
    const { some, pick, oneIn } = dice;
    const options = [...new Set(some(0, 2, () => `-${pick('bchlnsvyi')}`))];
    const [drawn] = drawPattern(dice);
    // The real -y takes every "]" for the end of its brackets.
    const pattern = /[yi]/.test(options.join('')) ? drawn.replace(/(\[[\\^]?)\]/g, '[') : drawn;
    return {
      argv: ['grep', ...options, '-e', pattern, 'one', ...(oneIn(3) ? ['two'] : [])],
      files: { one: drawLines(dice, 12), two: drawLines(dice, 4) },
    };
  },
};
