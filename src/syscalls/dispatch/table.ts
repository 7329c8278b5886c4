import { InputError } from '../../base/input-error.js';
import * as accounting from '../process/accounting.js';
import * as attributes from '../files/attributes.js';
import * as debugging from '../process/debugging.js';
import * as descriptors from '../files/descriptors.js';
import * as directories from '../files/directories.js';
import * as identity from '../process/identity.js';
import * as locks from '../files/locks.js';
import * as machine from '../machine/machine.js';
import * as memory from '../process/memory.js';
import * as messages from '../ipc/messages.js';
import * as mounts from '../files/mounts.js';
import * as names from '../files/names.js';
import * as opening from '../files/opening.js';
import * as processes from '../process/processes.js';
import * as readiness from '../files/readiness.js';
import * as semaphoreSets from '../ipc/semaphore-sets.js';
import * as semaphores from '../ipc/semaphores.js';
import * as sharedData from '../ipc/shared-data.js';
import * as sharedMemory from '../ipc/shared-memory.js';
import * as signals from '../process/signals.js';
import * as time from '../machine/time.js';
import * as transfer from '../files/transfer.js';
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
