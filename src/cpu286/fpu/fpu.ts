import { viewOf } from '../../base/bytes.js';
import { type Escape, type Fpu, FPU_STATE_SIZE } from './api.js';
import { initialize, SAVED_STATE_SIZE, writeState } from './environment.js';
import { buildInstructionSet, type Instruction, type InstructionSet } from './instructions.js';
import { ERROR_PENDING, STATUS_OFFSET } from './layout.js';
import { ABANDONED, Unit } from './unit.js';

const FIRST_REGISTER_FORM = 0xc0;

let instructionSet: InstructionSet | undefined;
const escapes: (Escape | undefined)[] = [];

function lookUp(opcode: number, modrm: number): Instruction | undefined {
  instructionSet ??= buildInstructionSet();
  const forms = modrm < FIRST_REGISTER_FORM ? instructionSet.memoryForms : instructionSet.registerForms;
  const entry = forms[opcode & 7][(modrm >> 3) & 7];
  return entry && ('run' in entry ? entry : entry[modrm & 7]);
}

function createEscape(opcode: number, modrm: number): Escape | undefined {
  const instruction = lookUp(opcode, modrm);
  if (!instruction) return undefined;
  const register = modrm < FIRST_REGISTER_FORM ? undefined : modrm & 7;
  return {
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
  decode: (opcode, modrm) => (escapes[((opcode & 7) << 8) | modrm] ??= createEscape(opcode, modrm)),
  reset(memory, state) {
    for (let at = 0; at < FPU_STATE_SIZE; at += 4) memory.setUint32(state + at, 0);
    initialize(new Unit(memory, state));
  },
  statusWord,
  errorPending: (memory, state) => (statusWord(memory, state) & ERROR_PENDING) !== 0,
  snapshot(memory, state) {
    const image = new Uint8Array(SAVED_STATE_SIZE);
    writeState(new Unit(memory, state), viewOf(image), 0);
    return image;
  },
};
