// An 80287, for any processor: api.ts is its interface. An escape (its word for an instruction) is looked up in
// instruction-set.ts and run on a Unit, the registers of one process. The general code is exact: it works on bigints
// (exact.ts, arithmetic.ts, transcendental.ts) and rounds once (rounding.ts). accelerator.ts gives an escape
// a WebAssembly version from fast/, which has the same results and declines the unusual cases.

import { type Escape, type Fpu, FPU_STATE_SIZE } from './api.js';
import { snapshot } from './environment.js';
import { codeOf } from './escape-codes.js';
import { createEscape } from './escapes.js';
import { initialize } from './initialize.js';
import { CONTROL_OFFSET, ERROR_PENDING, STATUS_OFFSET } from './layout.js';

/** What XENIX loads after FINIT: affine infinity, and invalid, zero-divide and overflow unmasked. */
const STARTING_CONTROL = 0x1332;

const escapes: (Escape | undefined)[] = [];

const statusWord = (memory: DataView, state: number): number => memory.getUint16(state + STATUS_OFFSET, true);

export const fpu: Fpu = {
  decode(opcode, modrm) {
    const code = codeOf(opcode, modrm);
    return (escapes[code] ??= createEscape(code));
  },
  reset(memory, state) {
    for (let at = 0; at < FPU_STATE_SIZE; at += 4) memory.setUint32(state + at, 0);
    initialize(memory, state);
    memory.setUint16(state + CONTROL_OFFSET, STARTING_CONTROL, true);
  },
  initialize,
  statusWord,
  errorPending: (memory, state) => (statusWord(memory, state) & ERROR_PENDING) !== 0,
  snapshot,
};
