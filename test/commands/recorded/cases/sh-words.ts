import { scriptsIn } from '../script-file.js';

export const cases = scriptsIn('sh-words', {
  'IFS from the environment': { env: { IFS: 'x' } },
  'bytes above 127': {
    differs: { why: 'the real shell clears the eighth bit', stdout: 'caf\xe9 caf\xe9\n\x81\xff\n' },
  },
});
