import type { CaseFile, Dice } from '../case-files.js';
import { commandLine, commandLines } from '../command-lines.js';
import { drawLines, drawPattern } from '../random-patterns.js';

const files = {
  five: 'one\ntwo\nthree\nfour\nfive\n',
  paths: '/usr/ann:a/b\n/bin:\tx\x01\xe9\n',
  unended: 'a\nb',
  script: '#n\n/^t/{\n\ts/t/T/\n\tp\n}\n',
};

export const cases = [
  ...commandLines(
    String.raw`sed 2q five
    sed -n '2,4p' five
    sed -n '$=' five five
    sed '/two/,/four/d' five
    sed '2!d' five
    sed -e 1d -e 's/o/0/g' five
    sed -f script five
    sed -f absent five
    sed -g s/e/E/ five
    sed s/e/E/2 five
    sed 's/\(.\)\(.*\)/\2\1-&/' five
    sed 's,/,|,g' paths
    sed '\:/bin:d' paths
    sed '/t/s//T/' five
    sed 's/x*/-/g' five
    sed y/oe/0E/ five
    sed -n l paths
    sed '2a\⏎added\⏎  lines' five
    sed '2,4c\⏎changed' five
    sed '2r paths' five
    sed '2r absent' five
    sed 'N;s/\n/ /' five
    sed -n '1!G;h;$p' five
    sed ':a⏎s/^.\{1,5\}$/ &/⏎ta' five
    sed 's/^/>/;s/e/E/2;t⏎s/$/!/' five
    sed s/a/b five
    sed k five
    sed 'b nowhere' five
    sed 1,2q five
    sed y/ab/c/ five
    sed 's/a/\1/' five`,
    { files },
  ),
  commandLine('sed s/a/b/', { stdin: 'aa\n' }),
  { name: 'w', script: "sed -n -e '/o/w out' -e 's/t/T/w out' -e '9w none' five; cat out none", files },
  commandLine('sed p unended', {
    files,
    differs: { why: 'The real one loses a last line that has no newline.', stdout: 'a\na\nb\nb\n' },
  }),
  commandLine('sed p absent five', { files, differs: { why: 'The real one reports success.', status: 2 } }),
  commandLine("sed '{p' five", {
    files,
    differs: { why: 'The real message has no newline.', stderr: "Too many {'s\n" },
  }),
  commandLine('sed -i p five', {
    files,
    differs: {
      why: 'The real one complains in its output, and goes on.',
      stdout: '',
      stderr:
        'sed: illegal option -- i\nusage: sed [ -n ] [ -g ] [ script | -e script | -f file ] ... [ file ... ]\n',
      status: 2,
    },
  }),
];

function drawAddress(dice: Dice): string {
  const { below, pick } = dice;
  return pick([`${1 + below(5)}`, `${1 + below(5)}`, '$', `/${pick('abc')}/`, `/${drawPattern(dice)[0]}/`]);
}

function drawSubstitution(dice: Dice): string {
  const { pick, some } = dice;
  const [pattern, groups] = drawPattern(dice);
  const parts = ['X', '<&>', '\\&', '\\\n', ...['[\\1]', '[\\2]'].slice(0, groups)];
  return `s/${pattern}/${some(0, 2, () => pick(parts)).join('')}/${pick(['', '', 'g', 'g', '2', 'p', 'gp', 'P'])}`;
}

function drawCommand(dice: Dice, mayNest = true): string {
  const { below, oneIn, pick, some } = dice;
  const action = pick([
    () => drawSubstitution(dice),
    () => drawSubstitution(dice),
    () => pick('dDgGhHlnNNpPx'),
    () => pick('dDgGhHlnNNpPx'),
    () =>
      pick(['a\\\nafter', 'i\\\nbefore', 'c\\\nchanged', '=', 'q', 'y/abc/bca/', 'b end', 't end', 't end']),
    () => (mayNest ? `{\n${some(1, 3, () => drawCommand(dice, false)).join('\n')}\n}` : 'p'),
  ])();
  const addresses = Array.from({ length: below(/^[aiq=]/.test(action) ? 2 : 3) }, () => drawAddress(dice));
  return `${addresses.join(',')}${addresses.length > 0 && oneIn(5) ? '!' : ''}${action}`;
}

export const random: CaseFile['random'] = {
  seeds: 80,
  draw(dice) {
    // A D after a G may never end.
    const commands = dice.some(1, 4, () => drawCommand(dice)).join('\n');
    const script = /[GHs]/.test(commands) ? commands.replaceAll('D', 'P') : commands;
    return {
      argv: ['sed', ...(dice.oneIn(3) ? ['-n'] : []), `${script}\n:end`],
      stdin: drawLines(dice, 7),
    };
  },
};
