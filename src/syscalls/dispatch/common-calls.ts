// The calls that most programs make. table.ts has all, and the command loads it only for one that is not here.
import * as attributes from '../files/attributes.js';
import * as descriptors from '../files/descriptors.js';
import * as directories from '../files/directories.js';
import * as identity from '../process/identity.js';
import * as machine from '../machine/machine.js';
import * as memory from '../process/memory.js';
import * as names from '../files/names.js';
import * as opening from '../files/opening.js';
import * as processes from '../process/processes.js';
import * as signals from '../process/signals.js';
import * as time from '../machine/time.js';
import * as transfer from '../files/transfer.js';
import type { Syscall } from './declaration.js';
import type { CallName, NamedCall } from './table.js';

export const COMMON_SUBJECTS = [
  attributes,
  descriptors,
  directories,
  identity,
  machine,
  memory,
  names,
  opening,
  processes,
  signals,
  time,
  transfer,
] satisfies Record<string, Syscall>[];

/** The values of AL under which AH picks the call. Elsewhere AH is ignored. */
const FAMILIES = [40, 57];

/** Gives each call the name that it is exported under. */
export function nameCalls(subjects: readonly Record<string, Syscall>[]): NamedCall[] {
  return subjects.flatMap((subject) =>
    Object.keys(subject).map((name) => Object.assign(subject[name], { name: name as CallName })),
  );
}

export function finderOf(calls: readonly NamedCall[]): (ax: number) => NamedCall | undefined {
  const byNumber = new Map<number, NamedCall>();
  for (const call of calls) byNumber.set(call.number, call);
  return (ax) => byNumber.get(ax) ?? (FAMILIES.includes(ax & 0xff) ? undefined : byNumber.get(ax & 0xff));
}

export const commonCallNumbered = finderOf(nameCalls(COMMON_SUBJECTS));
