import { InputError } from '../base/input-error.js';
import * as accounting from './calls/accounting.js';
import * as attributes from './calls/attributes.js';
import * as debugging from './calls/debugging.js';
import * as descriptors from './calls/descriptors.js';
import * as directories from './calls/directories.js';
import * as identity from './calls/identity.js';
import * as locks from './calls/locks.js';
import * as machine from './calls/machine.js';
import * as memory from './calls/memory.js';
import * as messages from './calls/messages.js';
import * as mounts from './calls/mounts.js';
import * as names from './calls/names.js';
import * as opening from './calls/opening.js';
import * as processes from './calls/processes.js';
import * as readiness from './calls/readiness.js';
import * as semaphoreSets from './calls/semaphore-sets.js';
import * as semaphores from './calls/semaphores.js';
import * as sharedData from './calls/shared-data.js';
import * as sharedMemory from './calls/shared-memory.js';
import * as signals from './calls/signals.js';
import * as time from './calls/time.js';
import * as transfer from './calls/transfer.js';
import type { Syscall } from './declaration.js';

const SUBJECTS = [
  accounting,
  attributes,
  debugging,
  descriptors,
  directories,
  identity,
  locks,
  machine,
  memory,
  messages,
  mounts,
  names,
  opening,
  processes,
  readiness,
  semaphoreSets,
  semaphores,
  sharedData,
  sharedMemory,
  signals,
  time,
  transfer,
] satisfies Record<string, Syscall>[];

type NamesOf<Subject> = Subject extends unknown ? keyof Subject : never;
export type CallName = NamesOf<(typeof SUBJECTS)[number]>;

export interface NamedCall extends Syscall {
  readonly name: CallName;
}

/** Every call, by the name it is exported under. */
export const CALLS = {} as Record<CallName, NamedCall>;
const BY_NUMBER = new Map<number, NamedCall>();
for (const subject of SUBJECTS as Record<string, Syscall>[]) {
  for (const name of Object.keys(subject) as CallName[]) {
    CALLS[name] = Object.assign(subject[name], { name });
    BY_NUMBER.set(CALLS[name].number, CALLS[name]);
  }
}

/** The values of AL under which AH picks the call. Elsewhere AH is ignored. */
const FAMILIES = [40, 57];

export function callNumbered(ax: number): NamedCall | undefined {
  return BY_NUMBER.get(ax) ?? (FAMILIES.includes(ax & 0xff) ? undefined : BY_NUMBER.get(ax & 0xff));
}

/** The call behind a name that a user typed, such as `locking` for lockf. */
export function callServing(name: string): CallName {
  const calls = Object.values(CALLS);
  const call = calls.find((each) => each.name === name) ?? calls.find(({ serves }) => serves?.includes(name));
  if (!call) throw new InputError(`XENIX has no system call named "${name}"`);
  return call.name;
}
