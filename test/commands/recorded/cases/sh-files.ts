import { USER } from '../sample-tree.js';
import { scriptsIn } from '../script-file.js';

export const cases = scriptsIn('sh-files', {
  'descriptors kept by exec': { stdin: 'typed\n' },
  read: { stdin: '  one  two  \n1 2  3\nonly\nno newline' },
  'read and backslashes': { stdin: 'a\\ b c\\d "e f"\njoined\\\nline\n' },
  'read with IFS': { stdin: 'a:b:c:d\na::c\n :b: \n:x:\n' },
  'read leaves the rest': { stdin: 'a\nb\nc\n' },
  'an inherited variable that is not exported': { env: { V: 'old' } },
  'a remembered command that moves': {
    differs: { why: 'ours searches PATH again', stdout: 'ran\nran\n', stderr: '', status: 0 },
  },
  'what a user may not do': {
    ...USER,
    files: { secret: { content: 'echo read\n', uid: 0, mode: 0o700 }, 'closed/': { uid: 0, mode: 0o700 } },
  },
});
