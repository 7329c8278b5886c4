import { Register, Segment } from '../api.js';
import type { Core } from '../core.js';
import { Flag, setArithmetic, zero } from '../flags.js';
import { type Handler, type Instruction, Repeat } from '../instruction.js';
import { StateIndex } from '../layout.js';

/** A repeated instruction costs one more unit of budget for each 2 ** this many elements. */
export const ELEMENTS_PER_UNIT_LOG = 3;

/** Returns the index as it was. The 80286 moves it before the access, so a fault finds it moved. */
function advance({ registers, state }: Core, register: Register, size: number): number {
  const offset = registers[register];
  registers[register] = state[StateIndex.ControlFlags] & Flag.Direction ? offset - size : offset + size;
  return offset;
}

function readSource(core: Core, { segment, size }: Instruction): number {
  return core.load(core.readable(segment, advance(core, Register.SI, size), size), size);
}

function readDestination(core: Core, { size }: Instruction): number {
  return core.load(core.readable(Segment.ES, advance(core, Register.DI, size), size), size);
}

function writeDestination(core: Core, { size }: Instruction, value: number): void {
  core.store(core.writable(Segment.ES, advance(core, Register.DI, size), size), size, value);
}

function compare(core: Core, { size }: Instruction, left: number, right: number): void {
  setArithmetic(core.state, size, left - right, left ^ right);
}

export const strings = {
  movs: (core, instruction) => writeDestination(core, instruction, readSource(core, instruction)),
  stos: (core, instruction) => writeDestination(core, instruction, core.load(Register.AX, instruction.size)),
  lods: (core, instruction) => core.store(Register.AX, instruction.size, readSource(core, instruction)),
  cmps(core, instruction) {
    const right = readDestination(core, instruction);
    compare(core, instruction, readSource(core, instruction), right);
  },
  scas: (core, instruction) =>
    compare(core, instruction, core.load(Register.AX, instruction.size), readDestination(core, instruction)),
} satisfies Record<string, Handler>;

/** Does a whole upward REP MOVS or REP STOS at once, if nothing in it can fault or feed on itself. */
function repeatInBulk(core: Core, { mnemonic, size, segment }: Instruction): boolean {
  const { registers, memory, state } = core;
  const length = registers[Register.CX] * size;
  if (state[StateIndex.ControlFlags] & (Flag.Direction | Flag.Trap)) return false;
  if (registers[Register.DI] + length - 1 > state[StateIndex.WriteLimit + Segment.ES * StateIndex.PerSegment])
    return false;
  const to = core.base(Segment.ES) + registers[Register.DI];
  if (mnemonic === 'movs') {
    const from = core.base(segment) + registers[Register.SI];
    if (registers[Register.SI] + length > core.size(segment) || (to > from && to < from + length))
      return false;
    memory.copyWithin(to, from, from + length);
    registers[Register.SI] += length;
  } else if (mnemonic === 'stos' && (size === 1 || memory[0] === memory[1])) {
    memory.fill(memory[0], to, to + length);
  } else return false;
  registers[Register.DI] += length;
  registers[Register.CX] = 0;
  return true;
}

export const repeated: Handler = (core, instruction) => {
  const { registers, state } = core;
  const mnemonic = instruction.mnemonic as keyof typeof strings;
  const once = strings[mnemonic];
  const compares = mnemonic === 'cmps' || mnemonic === 'scas';
  const whileEqual = instruction.repeat === Repeat.WhileEqual;
  const count = registers[Register.CX];
  if (!repeatInBulk(core, instruction)) {
    while (registers[Register.CX] !== 0) {
      const source = registers[Register.SI];
      const destination = registers[Register.DI];
      registers[Register.CX]--;
      try {
        once(core, instruction);
      } catch (thrown) {
        // Where the 80286 counts: between the two reads of CMPS, and again before a write has finished.
        if (mnemonic === 'cmps' && registers[Register.SI] === source) registers[Register.CX]++;
        if (!compares && registers[Register.DI] !== destination) registers[Register.CX]--;
        throw thrown;
      }
      if (compares && zero(state) !== whileEqual) break;
      if (state[StateIndex.ControlFlags] & Flag.Trap && registers[Register.CX] !== 0)
        return instruction.offset;
    }
  }
  core.extraCost = (count - registers[Register.CX]) >> ELEMENTS_PER_UNIT_LOG;
  return instruction.next;
};
