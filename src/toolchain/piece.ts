import type { Variable } from '../libc-shim/bridge/variable.js';

/** Assembly that is linked whole or not at all. */
export interface Piece {
  readonly assembly: string;
  /** For a routine's stub, what the link table must hold. */
  readonly variables?: readonly Variable[];
}
