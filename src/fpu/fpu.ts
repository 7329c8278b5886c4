// An 80287, for any processor: api.ts is its interface. An escape (its word for an instruction) is looked up in
// instruction-set.ts and run on a Unit, the registers of one process. The general code is exact: it works on bigints
// (exact.ts, arithmetic.ts, transcendental.ts) and rounds once (rounding.ts). accelerator.ts gives an escape
// a WebAssembly version from fast/, which has the same results and declines the unusual cases.

import { viewOf } from '../base/bytes.js';
import { type Escape, type Fpu, FPU_STATE_SIZE } from './api.js';
import { initialize, SAVED_STATE_SIZE, writeState } from './environment.js';
import { buildInstructionSet, type InstructionSet } from './instruction-set.js';
import type { EscapeForm } from './instructions.js';
import { ERROR_PENDING, STATUS_OFFSET } from './layout.js';
import { ABANDONED, Unit } from './unit.js';

const FIRST_REGISTER_FORM = 0xc0;
const MIDDLE_FIELD = 0x38;
/** What XENIX loads after FINIT: affine infinity, and invalid, zero-divide and overflow unmasked. */
const STARTING_CONTROL = 0x1332;

let instructionSet: InstructionSet | undefined;
const escapes: (Escape | undefined)[] = [];

/** The i of ST(i), if the escape has a register form. */
export const registerOf = (code: number): number | undefined =>
  (code & FIRST_REGISTER_FORM) === FIRST_REGISTER_FORM ? code & 7 : undefined;

const codeOf = (opcode: number, modrm: number): number =>
  ((opcode & 7) << 8) | (modrm < FIRST_REGISTER_FORM ? modrm & MIDDLE_FIELD : modrm);

export const isEscapeCode = (code: number): boolean => codeOf(code >> 8, code & 0xff) === code;

export function instructionAt(code: number): EscapeForm | undefined {
  instructionSet ??= buildInstructionSet();
  const forms = registerOf(code) === undefined ? instructionSet.memoryForms : instructionSet.registerForms;
  const entry = forms[code >> 8][(code & MIDDLE_FIELD) >> 3];
  return entry && ('run' in entry ? entry : entry[code & 7]);
}

function createEscape(code: number): Escape | undefined {
  const instruction = instructionAt(code);
  if (!instruction) return undefined;
  const register = registerOf(code);
  return {
    code,
    operandSize: instruction.reads ?? instruction.writes ?? 0,
    writesOperand: instruction.writes !== undefined,
    storesStatusInAx: instruction.storesStatusInAx ?? false,
    waits: !instruction.noWait,
    execute(memory, state, operand) {
      try {
        instruction.run(new Unit(memory, state), register ?? operand);
      } catch (thrown) {
        if (thrown !== ABANDONED) throw thrown;
      }
    },
  };
}

const statusWord = (memory: DataView, state: number): number => memory.getUint16(state + STATUS_OFFSET, true);

export const fpu: Fpu = {
  decode(opcode, modrm) {
    const code = codeOf(opcode, modrm);
    return (escapes[code] ??= createEscape(code));
  },
  reset(memory, state) {
    for (let at = 0; at < FPU_STATE_SIZE; at += 4) memory.setUint32(state + at, 0);
    const unit = new Unit(memory, state);
    initialize(unit);
    unit.control = STARTING_CONTROL;
  },
  initialize: (memory, state) => initialize(new Unit(memory, state)),
  statusWord,
  errorPending: (memory, state) => (statusWord(memory, state) & ERROR_PENDING) !== 0,
  snapshot(memory, state) {
    const image = new Uint8Array(SAVED_STATE_SIZE);
    writeState(new Unit(memory, state), viewOf(image), 0);
    return image;
  },
};
