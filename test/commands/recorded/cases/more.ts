// With no terminal. more.test.ts has the rest.
import { commandLine, commandLines } from '../command-lines.js';

const files = {
  five: 'one\ntwo\nthree\nfour\nfive\n',
  odd: 'a\n\n\n\n_\bu\f\r\n\xe9\0end',
  program: '\x06\x02 and so on',
  'folder/': {},
};

export const cases = [
  ...commandLines(
    `more five
    more five odd
    more -s odd
    more -2 -cdflru odd
    more absent five
    more folder
    more program`,
    { files },
  ),
  ...commandLines(
    `more
    more odd`,
    { files, stdin: files.five },
  ),
  commandLine('more -s', { stdin: files.odd }),
  commandLine('more -x five', {
    files,
    differs: {
      why: 'The real one passes over an option that it does not know.',
      stdout: '',
      stderr:
        'more: illegal option -- x\nUsage: more [-dflsucrw] [-n] [+linenum | +/pattern] name1 name2 ...\n',
      status: 1,
    },
  }),
  commandLine('more +3', {
    stdin: files.five,
    differs: {
      why: 'The real one starts part of the way in only with a named file.',
      stdout: 'three\nfour\nfive\n',
    },
  }),
];
