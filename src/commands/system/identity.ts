/** id, logname and uname. */
import { USER_PROCESS } from '../../abi/system-files.js';
import type { Command } from '../runtime/command.js';
import { UsageError } from '../runtime/errors.js';
import { parseOptions } from '../runtime/options.js';
import { readGroups, readUsers, type Accounts } from './accounts.js';
import { readLogins } from './logins.js';
import { terminalName } from './terminals.js';

export const id: Command = function* (self) {
  if (self.args.length > 1) throw new UsageError('usage: id');
  const { uid, gid, euid, egid } = yield* self.ids();
  const [users, groups] = [yield* readUsers(self), yield* readGroups(self)];
  const field = (label: string, value: number, accounts: Accounts): string => {
    const name = accounts.nameOf(value);
    return `${label}=${value}${name === undefined ? '' : `(${name})`}`;
  };
  const fields = [field('uid', uid, users), field('gid', gid, groups)];
  if (euid !== uid) fields.push(field('euid', euid, users));
  if (egid !== gid) fields.push(field('egid', egid, groups));
  yield* self.stdout.write(`${fields.join(' ')}\n`);
  return 0;
};

/** Whoever logged in at the terminal, or else the owner of the process. */
export const logname: Command = function* (self) {
  const terminal = yield* terminalName(self);
  const login = (yield* readLogins(self))?.find(
    ({ line, type }) => line === terminal && type === USER_PROCESS,
  );
  const name = login?.user ?? (yield* readUsers(self)).nameOf((yield* self.ids()).uid);
  if (name === undefined) return 1;
  yield* self.stdout.write(`${name}\n`);
  return 0;
};

/** In the order in which they are printed. */
const UNAME_FIELDS = {
  s: 'sysname',
  n: 'nodename',
  r: 'release',
  v: 'version',
  p: 'machine',
  m: 'origin',
  d: 'oem',
  u: 'serial',
} as const;

export const uname: Command = function* (self) {
  const options = parseOptions(self, 'asnrvmdupl', 'usage: uname [-snrvmdupal]', 1);
  const system = yield* self.uname();
  const chosen = Object.entries(UNAME_FIELDS).filter(([letter]) => options.has(letter) || options.has('a'));
  for (const field of chosen.length > 0 ? chosen.map(([, field]) => field) : [UNAME_FIELDS.s]) {
    const label = options.has('l') || options.has('a') ? `${field.replace('serial', 'serial#')}=` : '';
    yield* self.stdout.write(`${label}${system[field] === '' ? '(empty)' : system[field]}\n`);
  }
  return 0;
};
