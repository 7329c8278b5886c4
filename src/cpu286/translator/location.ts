import type { Signature } from '../../wasm/function-builder.js';
import { Type } from '../../wasm/opcodes.js';

/**
 * A location names an instruction of any program in one number: a code id (see CodeCache) above an offset. Every
 * translated function returns the location where execution goes on, so a return is right whatever the stack held.
 */
export function locationOf(codeId: number, offset: number): number {
  return (codeId << 16) | offset;
}

/** Added to a location whose instruction the interpreter must run, as it may fault or is a rare one. */
export const INTERPRET = 1 << 30;
/** In place of a location: every translated function returns, and State.Ip says where things stand. */
export const STOPPED = -1;

/** Why translated code gave up, where something can be done about it. Left at State.ExitRequest. */
export enum ExitRequest {
  None = 0,
  /** Added to a selector that is not in the descriptor cache. */
  Descriptor = 1 << 16,
  /** The code is no longer what was translated. */
  Retranslation = 1 << 17,
  /** Added to the number of an INT that has run. */
  Interrupt = 1 << 18,
  /** The stack or the segments are not as the region guessed. */
  Misprediction = 1 << 19,
}

const I32 = Type.I32;
/** (entry number, depth left) to location. */
export const REGION: Signature = { parameters: [I32, I32], result: I32 };
/** (location, expected location, depth left) to location. */
export const DISPATCH: Signature = { parameters: [I32, I32, I32], result: I32 };
/** To whether a region's bytes have changed. */
export const COMPARISON: Signature = { parameters: [], result: I32 };
/** (location) to location. */
export const RESUME: Signature = { parameters: [I32], result: I32 };
/** (operand address) to whether it was done. */
export const FAST_ESCAPE: Signature = { parameters: [I32], result: I32 };
/** (Exit, location). */
export const REPORT_EXIT: Signature = { parameters: [I32, I32] };
/** (opcode and ModRM, operand address). */
export const SLOW_ESCAPE: Signature = { parameters: [I32, I32] };
