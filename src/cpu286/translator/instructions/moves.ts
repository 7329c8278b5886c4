import { MemoryOp, Op } from '../../../wasm/opcodes.js';
import { Register, Segment } from '../../api.js';
import { Condition, Flag, Lazy } from '../../flags.js';
import { type Instruction, OperandKind } from '../../instruction.js';
import { FlagSource } from '../emit/dataflow.js';
import { type Emitter, Local, Use, type Translation } from '../emit/emitter.js';
import { pushAdjust, pushCondition, setFlagSource } from '../emit/lazy-flags.js';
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

const AH = 4;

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

/** Pushes one flag of AH, which is in A, moved to the bit `to`. */
function moveFlag({ f }: Emitter, flag: Flag, to: number): void {
  f.get(Local.A)
    .i32(flag)
    .op(Op.I32And)
    .i32(Math.log2(to / flag))
    .op(Op.I32Shl);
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
  lahf(e) {
    const flags = [
      [Condition.Below, Flag.Carry],
      [Condition.Parity, Flag.Parity],
      [Condition.Equal, Flag.Zero],
      [Condition.Sign, Flag.Sign],
    ];
    pushAdjust(e).i32(Flag.Adjust).op(Op.I32Mul).i32(Flag.AlwaysSet).op(Op.I32Or);
    for (const [condition, flag] of flags) pushCondition(e, condition).i32(flag).op(Op.I32Mul).op(Op.I32Or);
    writeRegister(e, AH, 1);
  },
  /** Builds the pair that `writeFlags` would. */
  sahf(e) {
    const { f } = e;
    readRegister(e, AH, 1).set(Local.A);
    pushCondition(e, Condition.Overflow).i32(15).op(Op.I32Shl);
    moveFlag(e, Flag.Carry, 1 << 15);
    moveFlag(e, Flag.Adjust, Flag.Adjust);
    moveFlag(e, Flag.Sign, Lazy.InvertSign);
    moveFlag(e, Flag.Parity, Lazy.InvertParity);
    f.op(Op.I32Or)
      .op(Op.I32Or)
      .op(Op.I32Or)
      .op(Op.I32Xor)
      .i32(Lazy.InvertParity)
      .op(Op.I32Xor)
      .set(Local.Left);
    moveFlag(e, Flag.Zero, 0x100);
    moveFlag(e, Flag.Carry, 1 << 16);
    f.op(Op.I32Or).i32(0x100).op(Op.I32Xor).set(Local.Result);
    setFlagSource(e, FlagSource.Pair, 2);
  },
} satisfies Record<string, Translation>;
