// What the commands on files say. file-changes.ts looks at what they do.
import { onTree, USER } from '../sample-tree.js';

const LOCKED = {
  ...USER,
  files: {
    'ro/f': '',
    'ro/s/': {},
    'ro/': { mode: 0o555 },
    secret: { mode: 0 },
    'shut/f': '',
    'shut/': { mode: 0o300 },
  },
};
const usage = (why: string, stderr: string, status = 2) => ({ differs: { why, stdout: '', stderr, status } });

export const cases = [
  // prettier-ignore
  ...[
    'cp', 'mv', 'ln a', 'cp -f a b', 'mv -x a b', 'cp a a', 'mv a ./a', 'ln -f a d/../a', 'cp a .',
    'cp a b nope', 'cp a b run', 'cp nope x', 'cp d x', 'ln d x', 'mv d a e', 'cp a nope/x', 'ln a nope/x',
    'mv a nope/x', 'mv d e', 'mv d a', 'mv d e/x', 'mv d d/x', 'mv d d/s/x', 'mv . x', 'mv d/s/.. x',
    'mv d nope/x', 'cp a /dev/null', 'mkdir', 'mkdir d', 'mkdir q/r', 'mkdir x d y', 'mkdir .', 'rmdir',
    'rmdir nope a d . ..', 'rmdir /', 'rm', 'rm -f', 'rm -z a', 'rm nope a nope2', 'rm -f nope', 'rm d',
    'rm -f d', 'rm -rf ..', 'rm -- -f', 'rm a -f', 'chmod 644', 'chmod 644 nope a', 'chmod 8 a',
    'chmod 648 a', 'chmod u+q a', 'chmod u+rg a', 'chmod g=s a', 'chmod g+xl a', 'chmod u+s a',
    'chmod u-x run', 'chmod +l run', 'chown', 'chown nope a', 'chown bin nope a', 'chown bin.bin a',
    'chgrp bin', 'chgrp nope a', 'chgrp 3 nope', 'touch', 'touch -z a', 'touch -c nope a nope2', 'touch q/r',
    'touch 13010000 a', 'touch 12 a', 'touch 0102036088 a',
  ].map((line) => onTree(line)),
  // prettier-ignore
  ...[
    'cp secret x', 'cp a secret', 'cp a ro', 'mv a ro', 'mv a ro/f', 'mv ro/f x', 'ln a ro', 'ln a ro/f',
    'mv ro/s ro/t', 'mkdir ro/x', 'rmdir ro/s', 'rm ro/f', 'rm -f ro/f', 'rm -r ro', 'rm -rf shut',
    'chmod 777 /etc', 'chown 200 /etc', 'touch /etc', 'touch 0101000080 /dev/null',
  ].map((line) => onTree(line, LOCKED)),
  onTree('cp a d', { files: { 'd/a/': {} } }),
  onTree('ln a d', { files: { 'd/a/': {} } }),
  onTree('mv a d', {
    files: { 'd/a/x': '' },
    ...usage('the real one unlinks the directory, with all in it', 'mv: cannot create d/a\n'),
  }),
  onTree('cp a nope/', usage('the real one makes a file called nope', 'cp: nope/ not found\n')),
  onTree(
    'mkdir -p q',
    usage('the real one makes a directory called -p', 'mkdir: no options: write ./-p for a name\n'),
  ),
  onTree('touch 0230000089 a', usage('the real one takes 30 February for 2 March', 'date: bad conversion\n')),
  onTree('chown 70000 a', usage('the real one takes it for 4464', 'chown: unknown user id 70000\n', 4)),
];
