import { InputError } from '../../base/input-error.js';
import * as accounting from '../process/accounting.js';
import * as debugging from '../process/debugging.js';
import * as locks from '../files/locks.js';
import * as messages from '../ipc/messages.js';
import * as mounts from '../files/mounts.js';
import * as readiness from '../files/readiness.js';
import * as semaphoreSets from '../ipc/semaphore-sets.js';
import * as semaphores from '../ipc/semaphores.js';
import * as sharedData from '../ipc/shared-data.js';
import * as sharedMemory from '../ipc/shared-memory.js';
import { COMMON_SUBJECTS, finderOf, nameCalls } from './common-calls.js';
import type { Syscall } from './declaration.js';

const SUBJECTS = [
  ...COMMON_SUBJECTS,
  accounting,
  debugging,
  locks,
  messages,
  mounts,
  readiness,
  semaphoreSets,
  semaphores,
  sharedData,
  sharedMemory,
] satisfies Record<string, Syscall>[];

type NamesOf<Subject> = Subject extends unknown ? keyof Subject : never;
export type CallName = NamesOf<(typeof SUBJECTS)[number]>;

export interface NamedCall extends Syscall {
  readonly name: CallName;
}

const ALL = nameCalls(SUBJECTS);

export const CALLS = Object.fromEntries(ALL.map((call) => [call.name, call])) as Record<CallName, NamedCall>;

export const callNumbered = finderOf(ALL);

/** The call behind a name that a user typed, such as `locking` for lockf. */
export function callServing(name: string): CallName {
  const call = ALL.find((each) => each.name === name) ?? ALL.find(({ serves }) => serves?.includes(name));
  if (!call) throw new InputError(`XENIX has no system call named "${name}"`);
  return call.name;
}
