import { commandLine, commandLines } from '../command-lines.js';

const files = {
  twelve: Array.from({ length: 12 }, (_, index) => `line ${index + 1}\n`).join(''),
  two: 'line 1\nline 2\n',
  near: 'line 1\nlime 3\n',
  repeats: 'a 1\na 1\nb 1\nb 2\n\n\nc 2\n',
  users: 'root:0:1:boss\nann:201:50\nnone\na\tb\tc\n',
  odd: ' a  b\tc\x01d \xe9 \n\ne',
  blocks: `${'-'.repeat(510)}\nabc\n`,
  empty: '',
};
const borrow = { '/usr/bin/cut': 'ibm-1.0' };

export const cases = [
  ...commandLines(
    `basename /usr/ann/file.c
    basename /usr/ann/file.c .c
    basename file.c .o
    basename /usr/ann/
    basename
    dirname /usr/ann/file
    dirname /usr
    dirname file
    dirname /usr/ann/
    cmp two two
    cmp two near
    cmp -l two near
    cmp -s two near
    cmp two twelve
    cmp two absent
    cmp two
    head twelve
    head -1 two near
    head -2 odd
    head absent
    head -n 1 two
    tail twelve
    tail -2 twelve
    tail +11 twelve
    tail -4c twelve
    tail +9c two
    tail +1b blocks
    tail +2b blocks
    tail -1 odd
    tail empty
    tail absent
    uniq repeats
    uniq -c repeats
    uniq -d repeats
    uniq -u repeats
    uniq -1 repeats
    uniq +2 -c repeats
    uniq absent
    wc twelve
    wc two odd empty
    wc -l two
    wc -cw two
    wc absent two
    wc -m two`,
    { files },
  ),
  ...commandLines(
    `cut -c1-3,6 users
    cut -c4- users
    cut -f2 users
    cut -d: -f1,3- users
    cut -d: -s -f2 users`,
    { files, borrow, differs: { why: 'The real one gives 1 when all went well.', status: 0 } },
  ),
  ...['cut -f0 users', 'cut -c3-1 users', 'cut -b1 users'].map((line) =>
    commandLine(line, { files, borrow }),
  ),
  ...commandLines(
    String.raw`tr [a-z] [A-Z]
    tr a-z A-Z
    tr abc x
    tr abc [x*]
    tr -d [0-9]\015
    tr -s ' '
    tr -cs [a-z] [\012*]
    tr -cd [0-9]
    tr [z-a] x
    tail -1
    tail +2
    wc
    uniq -c
    head -1
    line
    cmp - two`,
    { files, stdin: 'a  big-cab 42\r\nzebra\n' },
  ),
  commandLine('tr -x a b', {
    differs: {
      why: 'The real one passes over an option that it does not know.',
      stderr: 'tr: illegal option -- x\nusage: tr [ -cds ] [ string1 [ string2 ] ]\n',
      status: 1,
    },
  }),
  { name: 'line at the end', argv: ['line'] },
  { name: 'line leaves the rest', script: 'cat twelve | (line; line >/dev/null; wc -l)', files },
  { name: 'tee', script: 'tee a b <two; tee -a a <near >/dev/null; cat a b', files },
  commandLine('tee absent/a', { stdin: 'a\n', differs: { why: 'The real one reports success.', status: 2 } }),
  { name: 'uniq to a file', script: 'uniq repeats out; cat out', files },
  {
    name: 'the commonest words',
    script: "tr -s ' ' '\\012' <repeats | sort | uniq -c | sort -nr | head -3",
    files,
  },
  commandLine('tail -n 1 two', {
    files,
    differs: { why: 'The real one takes "1" for the file.', stderr: 'usage: tail [+|-[n][lbc][f]] [file]\n' },
  }),
  commandLine('uniq -i repeats', {
    files,
    differs: {
      why: 'The real one passes over an option that it does not know.',
      stdout: '',
      stderr: 'usage: uniq [ -u | -d | -c ] [ -n ] [ +n ] [ input [ output ] ]\n',
      status: 1,
    },
  }),
  commandLine('cut -c1 absent', {
    borrow,
    differs: { why: 'The real message is garbled.', stderr: 'cut: cannot open absent\n' },
  }),
];
