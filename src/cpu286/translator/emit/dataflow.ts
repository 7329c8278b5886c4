import type { Variable } from './variables.js';

/**
 * What translated code may hold in a local, or has checked. Values 0 to 7 are the general registers.
 * Each has a bit in `Dataflow.cached`, and a local of its own.
 */
export enum Cached {
  Budget = 8,
  /** The first of four, one for each segment register. */
  SegmentBase = 9,
  /** The address of the StackWindow around SP, all of which is within the limit. */
  Stack = 13,
  /** The direction flag is clear. */
  Forward = 14,
  /** The 80287 has no error pending. */
  NoError = 15,
  /** The first of four: AL, CL, DL or BL as it was last written, without its other half. */
  LowByte = 16,
  Count = 20,
}

export const bit = (value: number): number => 1 << value;

/** How the arithmetic flags can be had from the locals Result, Left, Right, Carry and Overflow. */
export enum FlagSource {
  Memory,
  /** Result and Left are FlagResult and FlagOperands, as flags.ts describes them. */
  Pair,
  /** Result is Left minus Right. */
  Difference,
  /** Result is a sum or a difference of Left, Right and perhaps a carry. */
  Sum,
  /** A Sum that leaves CF as it was, in Carry. */
  Count,
  /** Result alone, with CF and OF clear. */
  Logic,
  /** Result, with CF and OF in Carry and Overflow. */
  Explicit,
}

/** The compile-time state at one point of the translated code: what the locals hold, and what has been checked. */
export class Dataflow {
  /** A bit for each Cached value that is in its local. */
  cached = 0;
  /** Those of the cached registers, and the budget, that are newer than the copy in memory. */
  dirty = 0;
  /** SP and BP as offsets in the frame, where they are known. Their locals then mean nothing. */
  sp: number | undefined = undefined;
  bp: number | undefined = undefined;
  /** The variables whose locals are the same as memory. The list itself is never changed. */
  held: readonly Variable[] = [];
  flagSource = FlagSource.Memory;
  flagSize = 2;
  flagsDirty = false;
  /** What the local Right has, if a comparison put a constant there. */
  right: number | undefined = undefined;
  /** Instructions that have run but have not been taken from the budget. */
  uncharged = 0;
  /** Where SP is within the stack window. */
  stackDepth = 0;
  /** How many more instructions the last check of the budget covers. */
  budgetCheckedAhead = 0;
  /** How many more the last comparison of mutable code's bytes covers. */
  bytesCheckedAhead = 0;

  copy(): Dataflow {
    const copy = new Dataflow();
    copy.cached = this.cached;
    copy.dirty = this.dirty;
    copy.sp = this.sp;
    copy.bp = this.bp;
    copy.held = this.held;
    copy.flagSource = this.flagSource;
    copy.flagSize = this.flagSize;
    copy.flagsDirty = this.flagsDirty;
    copy.right = this.right;
    copy.uncharged = this.uncharged;
    copy.stackDepth = this.stackDepth;
    copy.budgetCheckedAhead = this.budgetCheckedAhead;
    copy.bytesCheckedAhead = this.bytesCheckedAhead;
    return copy;
  }
}
