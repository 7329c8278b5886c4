/** How a translation stays true to its code. regions/mutable-code.ts describes the last two. */
export enum CodeCheck {
  None,
  Guarded,
  Verified,
}

/** A code segment as the translator reads it. */
export interface CodeSegment {
  readonly check: CodeCheck;
  readonly codeId: number;
  readonly base: number;
  readonly size: number;
  /** The offsets at which a guess has been wrong. A region that has one of them is cautious. */
  readonly mispredicted: ReadonlySet<number>;
}
