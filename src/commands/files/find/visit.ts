import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { Stat } from '../../runtime/calls.js';

/** A file that the walk has reached. */
export interface Visit {
  readonly path: ByteString;
  readonly status: Stat;
}

/** A part of an expression. One that needs no system call answers at once. */
export type Test = (visit: Visit) => Sleeping<boolean> | boolean;

export function* passes(test: Test, visit: Visit): Sleeping<boolean> {
  const answer = test(visit);
  return typeof answer === 'boolean' ? answer : yield* answer;
}

export const BAD_EXPRESSION = 1;
