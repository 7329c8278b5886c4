import { Register, Segment } from '../api.js';
import type { Core } from '../core.js';
import { Flag, readFlags, writeFlags } from '../flags.js';
import { type Handler, type Instruction, OperandKind } from '../instruction.js';
import { byteRegisterAddress } from '../layout.js';

const AL = 0;
const AH = 1;
const DEEPEST_LEVEL = 31;

function loadFarPointer(core: Core, instruction: Instruction, segment: Segment): void {
  const offset = core.offsetOf(instruction);
  const value = core.readWord(instruction.segment, offset);
  core.loadSegment(segment, core.readWord(instruction.segment, offset + 2));
  core.registers[instruction.first] = value;
}

function readAny(core: Core, instruction: Instruction, operand: number): number {
  return operand >= OperandKind.Segment
    ? core.selector(operand - OperandKind.Segment)
    : core.read(instruction, operand);
}

function writeAny(core: Core, instruction: Instruction, value: number): void {
  if (instruction.first >= OperandKind.Segment)
    core.loadSegment(instruction.first - OperandKind.Segment, value);
  else core.store(core.destination(instruction), instruction.size, value);
}

/** POPF and IRET. A trap flag that they set must be noticed before the next instruction. */
export function restoreFlags(core: Core, flags: number): void {
  writeFlags(core.state, flags, core.table.writableFlags);
  if (flags & Flag.Trap) core.interrupted = true;
}

export const moves = {
  nop() {},
  mov: (core, instruction) => writeAny(core, instruction, readAny(core, instruction, instruction.second)),
  xchg(core, instruction) {
    const { size, second } = instruction;
    const one = core.destination(instruction);
    const other = size === 2 ? second * 2 : byteRegisterAddress(second);
    const value = core.load(one, size);
    core.store(one, size, core.load(other, size));
    core.store(other, size, value);
  },
  lea(core, instruction) {
    core.registers[instruction.first] = core.offsetOf(instruction);
  },
  les: (core, instruction) => loadFarPointer(core, instruction, Segment.ES),
  lds: (core, instruction) => loadFarPointer(core, instruction, Segment.DS),
  xlat(core, { segment }) {
    const { memory, registers } = core;
    memory[AL] = memory[core.readable(segment, (registers[Register.BX] + memory[AL]) & 0xffff, 1)];
  },
  lahf({ memory, state }) {
    memory[AH] = readFlags(state);
  },
  sahf({ memory, state }) {
    writeFlags(state, (readFlags(state) & Flag.Overflow) | memory[AH], 0);
  },
  push: (core, instruction) => core.push(readAny(core, instruction, instruction.first)),
  pop(core, instruction) {
    const { first } = instruction;
    const value = core.peek(0);
    // A bad selector faults before SP moves, and a bad address after.
    if (first >= OperandKind.Segment) core.loadSegment(first - OperandKind.Segment, value);
    core.registers[Register.SP] += 2;
    if (first < OperandKind.Segment) core.store(core.destination(instruction), 2, value);
  },
  pushf: (core) => core.push(readFlags(core.state)),
  popf(core, { next }) {
    restoreFlags(core, core.peek(0));
    core.registers[Register.SP] += 2;
    return next;
  },
  pusha(core) {
    const { registers } = core;
    const top = registers[Register.SP];
    for (let depth = 2; depth <= 16; depth += 2) core.writable(Segment.SS, (top - depth) & 0xffff, 2);
    for (let register = 0; register < 8; register++) {
      core.writeWord(Segment.SS, top - 2 * (register + 1), registers[register]);
    }
    registers[Register.SP] = top - 16;
  },
  popa(core) {
    const values = Array.from({ length: 8 }, (_, register) => core.peek(14 - 2 * register));
    values[Register.SP] = core.registers[Register.SP] + 16;
    core.registers.set(values);
  },
  enter(core, { immediate: localsSize, extra }) {
    const { registers } = core;
    const level = extra & DEEPEST_LEVEL;
    const outer = registers[Register.BP];
    const frame = registers[Register.SP] - 2;
    core.writeWord(Segment.SS, frame, outer);
    for (let link = 1; link <= level; link++) {
      core.writeWord(
        Segment.SS,
        frame - 2 * link,
        link < level ? core.readWord(Segment.SS, outer - 2 * link) : frame,
      );
    }
    registers[Register.BP] = frame;
    registers[Register.SP] = frame - 2 * level - localsSize;
  },
  leave(core) {
    const { registers } = core;
    const frame = registers[Register.BP];
    registers[Register.BP] = core.readWord(Segment.SS, frame);
    registers[Register.SP] = frame + 2;
  },
} satisfies Record<string, Handler>;
