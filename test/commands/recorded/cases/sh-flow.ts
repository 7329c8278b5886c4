import { scriptsIn } from '../script-file.js';

export const cases = scriptsIn('sh-flow', {
  'a job reads nothing': { stdin: 'typed\n' },
  'break 0': {
    differs: {
      why: 'the real shell skips the rest of the script, and reports success',
      stderr: '/tmp/script: 0: bad number\n',
      status: 1,
    },
  },
  'a pipe to nothing': {
    differs: {
      why: 'the real shell drops the output without a word',
      stdout: '',
      stderr: "/tmp/script: syntax error at line 1: `;' unexpected\n",
      status: 2,
    },
  },
});
