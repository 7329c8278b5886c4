import type { ValueOf } from '../../abi/layout.js';
import { UTMP } from '../../abi/system-files.js';
import { concatBytes } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { optional, readBlocks } from '../files/paths.js';
import type { FileCalls } from '../runtime/calls.js';

const RECORD = UTMP.systemV;

export type Login = ValueOf<typeof RECORD>;

/** Undefined if the file cannot be read. */
export function* readLogins(self: FileCalls, path = '/etc/utmp'): Sleeping<Login[] | undefined> {
  const blocks = yield* optional(readBlocks(self, path));
  if (!blocks) return undefined;
  const bytes = concatBytes(blocks);
  return Array.from({ length: bytes.length / RECORD.size }, (_, index) =>
    RECORD.read(bytes.subarray(index * RECORD.size)),
  );
}
