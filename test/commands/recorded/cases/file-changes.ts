import type { CaseFile } from '../case-files.js';
import { scriptOnTree, USER } from '../sample-tree.js';

const SHOW = '\necho $?; ls -lR';

// prettier-ignore
const CHANGES = [
  'cp a x; cat x', 'cp run x', 'cp a run; cat run', 'cp run b', 'cp a nope b d', 'cp d/f/ e/',
  'ln a x; cp b x; cat a', 'cp /dev/null a', 'umask 077; cp run x; mkdir y; touch z', 'mv a x',
  'mv a b; cat b', 'mv a b run d/s', 'mv d x', 'mv d/s d/t', 'mv -f d ../case/x', 'ln a x; mv a x', 'ln a x',
  'ln a b; cat b', 'ln a b e', 'mkdir x x/y d/z', 'rmdir e', 'rmdir e/', 'rm a b', 'rm -r d a', 'rm -r d/',
  'cd d; rm -r .; cd ..', 'echo y | rm -i a b', '(echo y; echo y; echo n; echo y) | rm -ri d',
  'chmod 0 a; chmod 17777 b; chmod go-r,u+x d/f', 'chown bin a; chgrp staff a; chown 77 b; chgrp 88 d',
  'touch x a', 'touch 0102030488 a x', 'touch 01020304 a', 'touch -a 0102030488 a; ls -lu a',
  'touch -m 0102030488 a; ls -lu a', 'TZ=EST5EDT touch 05100900 a', 'touch 1x',
];
const AS_USER = [
  'mkdir x x/y; mv x z; rmdir z/y',
  'rm -r d',
  'chmod 0 b; mv a b',
  'chmod 0 a; rm a',
  'chown bin run',
];

export const cases = [
  ...CHANGES.map((line) => scriptOnTree(line + SHOW)),
  ...AS_USER.map((line) => scriptOnTree(line + SHOW, USER)),
];

export const random: CaseFile['random'] = {
  seeds: 30,
  draw({ some, pick, below, oneIn }) {
    const letters = (from: string, least: number): string => some(least, 3, () => pick(from)).join('');
    // When it copies one class's permissions to another, the real one takes set-id bits for some of them.
    const copies = oneIn(4);
    const action = (): string =>
      (oneIn(3) ? `=${letters('rwx', 0)}` : '') +
      pick('+-') +
      (copies ? letters('rwx', 0) + pick('+-=') + pick('ugo') : oneIn(8) ? 'l' : letters('rwxxsst', 0));
    const mode = some(1, 2, () => letters('ugoa', 0) + action()).join(',');
    return {
      script: `chmod ${mode} f; echo $?; ls -og f`,
      files: { f: { mode: below(copies ? 0o1000 : 0o10000), mtime: 0 } },
    };
  },
};
