import { layout, type ValueOf } from '../../abi/layout.js';
import { concatBytes } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { optional, readBlocks } from '../files/paths.js';
import type { FileCalls } from '../runtime/calls.js';

const UTMP = layout({
  user: 8,
  id: 4,
  line: 12,
  pid: 'short',
  type: 'short',
  signal: 'short',
  code: 'short',
  time: 'long',
});
const OLD_UTMP = layout({ line: 8, user: 8, time: 'long' });

export type Login = ValueOf<typeof UTMP>;

export const UTMP_PATH = '/etc/utmp';
export const [
  EMPTY,
  RUN_LEVEL,
  BOOT_TIME,
  OLD_TIME,
  NEW_TIME,
  INIT_PROCESS,
  LOGIN_PROCESS,
  USER_PROCESS,
  DEAD_PROCESS,
  ACCOUNTING,
] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

function records(bytes: Uint8Array, size: number): Uint8Array[] {
  return Array.from({ length: bytes.length / size }, (_, index) => bytes.subarray(index * size));
}

/** Reads a file like /etc/utmp, of System V or of XENIX 3. Undefined if it cannot be read. */
export function* readLogins(self: FileCalls, path = UTMP_PATH): Sleeping<Login[] | undefined> {
  const blocks = yield* optional(readBlocks(self, path));
  if (!blocks) return undefined;
  const bytes = concatBytes(blocks);
  const logins = records(bytes, UTMP.size).map((record) => UTMP.read(record));
  const isSystemV =
    bytes.length % UTMP.size === 0 && logins.every(({ type }) => type >= EMPTY && type <= ACCOUNTING);
  if (isSystemV || bytes.length % OLD_UTMP.size !== 0) return logins;
  return records(bytes, OLD_UTMP.size)
    .map((record) => OLD_UTMP.read(record))
    .filter(({ user }) => user !== '')
    .map((login) => ({ ...login, id: '', pid: 0, type: USER_PROCESS, signal: 0, code: 0 }));
}
