import type { Routine } from './routine.js';
import * as accounts from './routines/accounts.js';
import * as allocation from './routines/allocation.js';
import * as characters from './routines/characters.js';
import * as conversions from './routines/conversions.js';
import * as cursesScreen from './routines/curses-screen.js';
import * as cursesText from './routines/curses-text.js';
import * as cursesWindows from './routines/curses-windows.js';
import * as dbm from './routines/dbm.js';
import * as defaults from './routines/defaults.js';
import * as environment from './routines/environment.js';
import * as errors from './routines/errors.js';
import * as formatted from './routines/formatted.js';
import * as jumps from './routines/jumps.js';
import * as maths from './routines/maths.js';
import * as names from './routines/names.js';
import * as patterns from './routines/patterns.js';
import * as processes from './routines/processes.js';
import * as programs from './routines/programs.js';
import * as searching from './routines/searching.js';
import * as streams from './routines/streams.js';
import * as strings from './routines/strings.js';
import * as termcap from './routines/termcap.js';
import * as terminals from './routines/terminals.js';
import * as time from './routines/time.js';
import * as transfers from './routines/transfers.js';
import type { Variable } from './variable.js';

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
