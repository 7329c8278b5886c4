import { command, type Case, type Trial } from './case.js';

/** When every case starts. */
export const NOW = Date.parse('1992-06-01T12:00:00Z') / 1000;
export const DAY = 86_400;
export const USER = { uid: 200, gid: 50 };

export const ACCOUNTS = {
  '/etc/passwd':
    'root::0:0::/:\nbin::3:3::/:\nann::200:50::/:\naverylongname::201:50::/:\nalias::200:50::/:\n',
  '/etc/group': 'root::0:\nbin::3:\nstaff::50:ann\n',
};

const at = (days: number) => ({ mtime: NOW - days * DAY });

/** No two files have one time, since the real ls leaves the order of those to chance. */
export const TREE = {
  ...ACCOUNTS,
  a: { content: 'alpha\n', ...at(1) },
  b: { content: 'beta\n', mode: 0o600, ...at(5) },
  run: { content: 'x'.repeat(11_000), mode: 0o4755, ...at(400) },
  '.hidden': { content: '', ...at(3) },
  'd/f': { content: 'inner\n', ...at(2) },
  'd/s/g': { content: 'deep\n', ...at(4) },
  'd/s/': at(6),
  'd/': at(7),
  'e/': at(8),
};

/** A command on TREE, given as words with spaces between. */
export const onTree = (line: string, rest: Trial & { name?: string } = {}): Case =>
  command(line.split(' '), { ...rest, files: { ...TREE, ...rest.files } });

/** A script on TREE, named after its first line. */
export const scriptOnTree = (script: string, rest: Trial = {}): Case => ({
  name: script.split('\n')[0] + (rest.uid ? ', as a user' : ''),
  script,
  ...rest,
  files: { ...TREE, ...rest.files },
});
