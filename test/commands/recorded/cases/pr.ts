import type { CaseFile } from '../case-files.js';
import { commandLine, commandLines } from '../command-lines.js';

const files = {
  five: { content: 'one\ntwo\nthree\nfour\nfive\n', mtime: Date.UTC(1987, 1, 3, 4, 5, 6) / 1000 },
  tabs: 'a\tb        c\n\tindented \nx:y\n',
  feeds: 'a\n\fb\nc\fd\n\f\f',
  struck: '_\bu_\bl\tb\x1b9c\x01\xe9\tdone\n',
  unended: 'a\nb',
  empty: '',
};

export const cases = [
  ...commandLines(
    `pr five
    pr -l12 five tabs
    pr -l12 +2 five
    pr -l12 +9 five
    pr -l14 -h 'A title' five
    pr five -t
    pr -f five
    pr -td five
    pr -tn five
    pr -t -n:2 -o4 five
    pr -t -e4 tabs
    pr -t -e:4 tabs
    pr -t -i tabs
    pr -t -i_4 tabs
    pr -t -2 five
    pr -t -3 -a five
    pr -t -3 -s, five
    pr -t -2 -w9 five
    pr -t -9 -w9 five
    pr -l14 -m five tabs
    pr -t -m five absent
    pr -l13 feeds
    pr -t feeds
    pr -t -e struck
    pr -t -2 struck
    pr -t unended
    pr -l13 unended
    pr -t -2 unended
    pr -t empty
    pr -t absent five
    pr -tr absent
    pr -tp five
    pr -z five`,
    { files },
  ),
  commandLine('pr -t -2 -s: -l2', {
    stdin: '\fa\nb\n\fc\nd\n',
    differs: { why: 'The real one loses lines from columns after a form feed.', stdout: ':b\na:\nc:d\n' },
  }),
  commandLine('pr -l12', { stdin: 'piped\n' }),
  commandLine('pr -t five -', { files, stdin: 'piped\n' }),
  commandLine('pr -l3 -2 -d five', {
    files,
    differs: {
      why: 'With -d, the real one loses lines from columns of an odd length.',
      stdout: 'one\t\t\t\t    three\n\ntwo\t\t\t\t    four\nfive\n',
    },
  }),
];

const WORDS = ['a', 'word', 'a-much-longer-word', ' ', '  ', '     ', '\t', '\t'];

export const random: CaseFile['random'] = {
  seeds: 30,
  draw({ below, oneIn, pick, some }) {
    const text = (): string => some(1, 11, () => `${some(0, 4, () => pick(WORDS)).join('')}\n`).join('');
    const layout = pick([[], [], ['-2'], ['-3'], ['-2', '-a'], ['-3', '-a'], ['-m']]);
    const option = (): string =>
      pick(['-t', '-t', '-d', '-f', '-n', '-n:3', '-e', '-e4', '-i', '-i5', '+2', `-o${below(10)}`]);
    const spacing = pick([[], [], ['-s:'], ['-s'], [`-w${40 + below(20)}`]]);
    const options = some(0, 3, option);
    // The real -d loses lines from columns of an odd length.
    const length = options.includes('-d') ? 4 + 2 * below(7) : 3 + below(14);
    return {
      argv: [
        'pr',
        `-l${length}`,
        ...layout,
        ...options,
        ...spacing,
        'one',
        ...(oneIn(2) || layout[0] === '-m' ? ['two'] : []),
      ],
      files: { one: text(), two: text() },
    };
  },
};
