import type { Sleeping } from '../../base/wait-queue.js';
import { int } from './c-types.js';
import type { CType } from './c-types.js';
import type { Guest } from './guest.js';
import type { Variable } from './variable.js';

/**
 * What a routine answers in order to call a function of the program's. `state` is words, kept on the
 * program's stack until `resume` gets them back, so the function may fork, longjmp or call the routine.
 */
export class Callback {
  constructor(
    readonly target: number,
    readonly args: readonly number[],
    readonly state: readonly number[] = [],
  ) {}
}

/** A boolean stands for 1 or 0, and nothing for 0. */
export type Answer = number | boolean | void | Callback;
type Outcome = Answer | Sleeping<Answer>;

export interface Resumption {
  /** Unsigned. */
  readonly state: number[];
  /** The int that the program's function returned. */
  readonly answer: number;
}

type Arguments = Readonly<Record<string, CType<unknown>>>;
type Decoded<Args extends Arguments> = { [Name in keyof Args]: ReturnType<Args[Name]['read']> };

interface Declaration<Args extends Arguments> {
  /** Stored in programs: never changed, never used again. */
  readonly number: number;
  /** In C, where that cannot be the name that it is exported under. */
  readonly name?: string;
  readonly args?: Args;
  /** An int unless given. A structure is returned through a pointer that comes before the arguments. */
  readonly result?: CType<number>;
  /** Every variable that it may touch, besides errno, so that the linker includes them. */
  readonly uses?: readonly Variable[];
  /** Where it differs from XENIX's on purpose, for the docs. */
  readonly differs?: string;
  /** One that makes system calls is a generator. */
  run(guest: Guest, args: Decoded<Args>): Outcome;
  resume?(guest: Guest, args: Decoded<Args>, resumption: Resumption): Outcome;
}

export interface Routine extends Declaration<Arguments> {
  readonly kind: 'routine';
  readonly args: Arguments;
  readonly result: CType<number>;
  readonly uses: readonly Variable[];
}

export function routine<Args extends Arguments>(declaration: Declaration<Args>): Routine {
  return { kind: 'routine', args: {}, result: int, uses: [], ...(declaration as Declaration<Arguments>) };
}
