// The C library of programs built by `xtool cc`. Its routines run here, not in the guest: a program holds only a stub
// for each, which traps to bridge/trap.ts. That reads the arguments as the routine declares them (bridge/routine.ts),
// and runs it with a Guest, through which it reaches the program's memory and makes system calls. All state is in
// the guest's memory, so fork copies it. Every other folder is one subject, and this table gathers them.

import type { Routine } from './bridge/routine.js';
import * as accounts from './users/accounts.js';
import * as allocation from './memory/allocation.js';
import * as characters from './strings/characters.js';
import * as conversions from './numbers/conversions.js';
import * as cursesScreen from './curses/screen-routines.js';
import * as cursesText from './curses/text-routines.js';
import * as cursesWindows from './curses/window-routines.js';
import * as dbm from './dbm/routines.js';
import * as defaults from './process/defaults.js';
import * as environment from './process/environment.js';
import * as errors from './process/errors.js';
import * as formatted from './stdio/formatted.js';
import * as jumps from './process/jumps.js';
import * as maths from './maths/maths.js';
import * as names from './process/names.js';
import * as patterns from './patterns/routines.js';
import * as processes from './process/processes.js';
import * as programs from './symbols/routines.js';
import * as searching from './searching/searching.js';
import * as streams from './stdio/streams.js';
import * as strings from './strings/strings.js';
import * as termcap from './termcap/routines.js';
import * as terminals from './users/terminals.js';
import * as time from './time/time.js';
import * as transfers from './stdio/transfers.js';
import type { Variable } from './bridge/variable.js';

export interface NamedRoutine extends Routine {
  readonly name: string;
  readonly subject: string;
}

/**
 * Every routine, and every variable that no routine uses, is exported from one of these. Routines and
 * variables are numbered apart, by subject: 1 to 299 the C library proper, 300 maths, 400 curses,
 * 500 termcap, 520 dbm, 540 regular expressions, 560 symbol tables, 580 profiling.
 */
const SUBJECTS: Readonly<Record<string, Readonly<Record<string, Routine | Variable>>>> = {
  'Standard I/O': { ...streams, ...transfers, ...formatted },
  'Strings and characters': { ...strings, ...characters },
  Memory: allocation,
  Numbers: conversions,
  'Sorting and searching': searching,
  Time: time,
  'Users and terminals': { ...accounts, ...terminals },
  'Processes and their surroundings': {
    ...processes,
    ...jumps,
    ...environment,
    ...names,
    ...defaults,
    ...errors,
  },
  Mathematics: maths,
  curses: { ...cursesScreen, ...cursesWindows, ...cursesText },
  termcap,
  dbm,
  'Regular expressions': patterns,
  'Symbols and profiles': programs,
};

export const ROUTINES: readonly NamedRoutine[] = Object.entries(SUBJECTS).flatMap(([subject, members]) =>
  Object.entries(members).flatMap(([name, member]) =>
    member.kind === 'routine' ? [{ name, subject, ...member }] : [],
  ),
);

export function allVariables(): Variable[] {
  const members = Object.values(SUBJECTS).flatMap((subject) => Object.values(subject));
  return [...new Set(members.flatMap((member) => (member.kind === 'routine' ? member.uses : member)))];
}

const BY_NUMBER = new Map(ROUTINES.map((routine) => [routine.number, routine]));

export function routineNumbered(number: number): NamedRoutine | undefined {
  return BY_NUMBER.get(number);
}
