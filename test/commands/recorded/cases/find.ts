import { onTree, USER } from '../sample-tree.js';

const refused = (why: string, message: string) => ({
  differs: { why, stdout: '', stderr: `find: ${message}\n`, status: 1 },
});
const MISREAD = 'the real one takes the argument for something else';

export const cases = [
  // prettier-ignore
  ...[
    'find', 'find .', 'find -print', 'find . -print', 'find /tmp/case/d ./d a -print', 'find d -depth -print',
    'find nope d -print', 'find nope/x -print', 'find . -name a', 'find . -name * -print',
    'find . -name .* -print', 'find . -name ?hidden -print', 'find . -name [a-d] -print',
    'find . -name r?n -print', 'find . -foo', 'find . -print foo', 'find . -name a -o -name b -print',
    'find . ( -name a -o -name b ) -print', 'find . -name a ) -print', 'find . -name a -a -print',
    'find . -o -print', 'find . ! -type f -print', 'find . ! ( -type f -o -name d ) -print',
    'find . -links +2 -print', 'find . -size 2 -print', 'find . -size +10 -print', 'find . -size -1 -print',
    'find . -perm 644 -print', 'find . -perm -4000 -print', 'find . -perm 4755 -print',
    'find . -mtime 5 -print', 'find . -type f -mtime +3 -print', 'find . -type f -mtime -3 -print',
    'find . -type f -newer b -print', 'find . -newer nope -print', 'find . -user nope -print',
    'find d -user root -group 0 -print', 'find d -user ann -print', 'find . -group nope -print',
    'find d -type f -exec cat {} ; -print', 'find d -exec cat {}', 'find d -exec false ; -o -print',
    'find d -exec ls -d {} x{} ;', 'find e -exec rmdir {} ; -print', 'find d -cpio /no/x', 'find d -prune',
  ].map((line) => onTree(line)),
  onTree('find d -ok ls -d {} ;', { stdin: 'n\nyes\ny\n' }),
  onTree('find shut d -print', { ...USER, files: { 'shut/': { mode: 0o300 } } }),
  onTree('find d/ -name f -print', {
    differs: { why: 'a final slash is allowed', stdout: 'd/f\n', stderr: '' },
  }),
  onTree('find . -size 6c -print', refused(MISREAD, 'bad argument of -size: 6c')),
  onTree('find . -type l -print', refused(MISREAD, 'bad argument of -type: l')),
  onTree('find . -name', refused('the real one says nothing', 'incomplete statement')),
  onTree('find . ( -name a -print', refused('the real one speaks of a bad option', 'missing )')),
  onTree('find a -exec nope ; -print', {
    differs: {
      why: 'the real one says nothing',
      stderr: 'find: cannot execute nope: No such file or directory\n',
    },
  }),
];
