import type { Region } from './analysis/graph.js';

/** The ways out of a region, other than a call, a return or an indirect jump. */
export enum Exit {
  /** To code that was left out of it. */
  Side,
  Interrupt,
  /** For an instruction that is never translated. */
  Interpreted,
  Budget,
  /** For an instruction that may fault, or whose case is a rare one. */
  Check,
  Descriptor,
  ChangedCode,
  Misprediction,
  /** A callee or a copy did not come back as expected, or the host's stack is being unwound. */
  Return,
}

/** Watches the translator. Regions have code to report their exits only if there is one. */
export interface Observer {
  /** There are no translations, at first or because all have been dropped. */
  started(): void;
  translated(region: Region, version: number, bytes: number): void;
  exited(exit: Exit, location: number): void;
}
