import { MemoryOp, Op } from '../../../wasm/opcodes.js';
import { Register, Segment } from '../../api.js';
import { type Instruction, OperandKind } from '../../instruction.js';
import { type Emitter, Local, Use, type Translation } from '../emit/emitter.js';
import {
  checkOffset,
  checkStack,
  loadOperand,
  moveStack,
  moveStackByImmediate,
  peek,
  prepare,
  pushLocal,
  read,
  readRegister,
  truncate,
  write,
  writeRegister,
} from '../emit/operands.js';
import { commitSelector, lookUpSelector } from '../emit/selectors.js';

/** Pops a value into the first operand, which may be a segment register. */
function writeAny(e: Emitter, instruction: Instruction): void {
  if (instruction.first >= OperandKind.Segment) {
    lookUpSelector(e);
    commitSelector(e, instruction.first - OperandKind.Segment);
  } else if (instruction.first === OperandKind.Memory) {
    e.f.set(Local.A);
    write(e, instruction, Local.A, true);
  } else writeRegister(e, instruction.first, instruction.size);
}

function loadFarPointer(e: Emitter, instruction: Instruction, segment: Segment): void {
  e.locate(instruction, 4, Use.Read);
  loadOperand(e, 2, 2);
  lookUpSelector(e);
  loadOperand(e, 2);
  writeRegister(e, instruction.first, 2);
  commitSelector(e, segment);
}

export const moves = {
  nop() {},
  mov(e, instruction) {
    prepare(e, instruction, Use.Write);
    read(e, instruction, instruction.second);
    writeAny(e, instruction);
  },
  xchg(e, instruction) {
    prepare(e, instruction, Use.Write);
    read(e, instruction, instruction.first);
    read(e, instruction, instruction.second);
    writeAny(e, instruction);
    writeRegister(e, instruction.second, instruction.size);
  },
  lea(e, instruction) {
    e.pushOffset(instruction);
    writeRegister(e, instruction.first, 2);
  },
  les: (e, instruction) => loadFarPointer(e, instruction, Segment.ES),
  lds: (e, instruction) => loadFarPointer(e, instruction, Segment.DS),
  xlat(e, { segment }) {
    e.get(Register.BX);
    truncate(readRegister(e, Register.AX, 1).op(Op.I32Add));
    checkOffset(e, segment, 1, Use.Read, Local.Address);
    e.f.get(Local.Address).access(MemoryOp.I32Load8U);
    writeRegister(e, Register.AX, 1);
  },
  push(e, instruction) {
    prepare(e, instruction, Use.Read);
    checkStack(e, -2);
    read(e, instruction, instruction.first).set(Local.A);
    pushLocal(e, Local.A);
  },
  pop(e, instruction) {
    prepare(e, instruction, Use.Write);
    checkStack(e, 2);
    peek(e, 0);
    writeAny(e, instruction);
    if (instruction.first !== Register.SP) moveStack(e, 2);
  },
  enter(e, instruction) {
    checkStack(e, -2);
    e.get(Register.BP).set(Local.A);
    pushLocal(e, Local.A);
    e.get(Register.SP);
    e.set(Register.BP);
    moveStackByImmediate(e, instruction, Op.I32Sub);
  },
  leave(e) {
    const { bp } = e.dataflow;
    if (bp !== undefined && bp >= 0 && bp + 2 <= e.frameSize) {
      e.loadFrom(Local.Frame, bp, 2);
      e.set(Register.BP);
      return e.setInFrame(Register.SP, bp + 2);
    }
    e.get(Register.BP);
    checkOffset(e, Segment.SS, 2, Use.Read, Local.Address);
    truncate(e.get(Register.BP).i32(2).op(Op.I32Add));
    e.set(Register.SP);
    e.f.get(Local.Address).access(MemoryOp.I32Load16U);
    e.set(Register.BP);
  },
} satisfies Record<string, Translation>;
