import type { CaseFile } from '../case-files.js';
import { DAY, NOW, onTree, TREE, USER } from '../sample-tree.js';

const ODD_FILES = {
  pipe: { mode: 0o010644, mtime: NOW - 180 * DAY + 60 },
  tape: { mode: 0o020666, rdev: 0x03c8, mtime: NOW - 180 * DAY - 60 },
  disk: { mode: 0o060640, rdev: 0x0102, mtime: NOW + 30 },
  sem: { mode: 0o050600, rdev: 1, mtime: NOW + 3600 },
  shared: { mode: 0o050600, rdev: 2, mtime: 0 },
  marked: { mode: 0o7644, uid: 201, gid: 40_000, mtime: NOW - 9 * DAY },
};
const ODD_NAMES = { 'n/a\x01b': '', 'n/tab\there': '', 'n/del\x7f': '', 'n/Z': '', 'n/two words': '' };
const sized = (...sizes: number[]) =>
  Object.fromEntries(sizes.map((size) => [`n/${size}`, 'x'.repeat(size)]));

export const cases = [
  // prettier-ignore
  ...[
    'ls', 'ls -l', 'ls -A', 'ls -a d', 'ls -C', 'ls -x', 'ls -m', 'ls -CF', 'ls -p', 'ls -Cs', 'ls -ms',
    'ls -n a d', 'ls -o a', 'ls -g a', 'ls -og a', 'ls -R', 'ls -RC d e a', 'ls -R d/', 'ls -f d', 'ls -fl d',
    'ls -t', 'ls -tr', 'ls -d . d', 'ls -r a b d e', 'ls nope a', 'ls nope d', 'ls -z', 'ls -lC d',
    'ls -C1 d', 'ls -mC d', 'ls -l e', 'ls -m e d', 'ls d -l', 'ls -', 'ls -- a', 'ls -lu a',
  ].map((line) => onTree(line)),
  onTree('ls -l', { name: 'every type of file, and times near the limits of recent', files: ODD_FILES }),
  onTree('ls -l a run', { name: 'times are local', env: { TZ: 'EST5EDT' } }),
  onTree('ls -s n', { files: sized(1, 1024, 1025, 10_240, 10_241, 272_384, 272_385, 534_529) }),
  ...['ls n', 'ls -b n', 'ls -q n', 'ls -Cb n', 'ls -bq n'].map((line) => onTree(line, { files: ODD_NAMES })),
  onTree('ls -l', { name: 'a user sees no hidden files', ...USER }),
  onTree('ls -A', { name: 'a user asks for hidden files', ...USER }),
  onTree('ls shut a', { ...USER, files: { 'shut/': { mode: 0o300 } } }),
  onTree('ls -l blind', { ...USER, files: { 'blind/f': '', 'blind/': { mode: 0o600 } } }),
];

export const random: CaseFile['random'] = {
  seeds: 30,
  draw({ some, pick, below, oneIn }) {
    const names = some(
      0,
      25,
      () => `${pick(['n/', 'n/', 'n/m/'])}${some(1, 13, () => pick('abcXY._1')).join('')}x`,
    );
    const files = Object.fromEntries(
      names.map((name, age) => [name, { mode: pick([0o644, 0o755]), mtime: NOW - 99 - age }]),
    );
    const options = some(1, 4, () => pick('1ACCFRdglmmnopqrstxx')).join('');
    return {
      argv: [
        'ls',
        `-${options}`,
        ...new Set(some(1, 3, () => pick(['n', 'n', 'd', 'a', 'run', 'd/s', 'e']))),
      ],
      env: oneIn(2) ? { COLUMNS: String(15 + below(160)) } : {},
      files: { ...TREE, ...files, 'n/m/': { mtime: NOW - 9 }, 'n/': { mtime: NOW - 8 } },
    };
  },
};
