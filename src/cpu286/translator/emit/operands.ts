import type { FunctionBuilder } from '../../../wasm/function-builder.js';
import { MemoryOp, Op } from '../../../wasm/opcodes.js';
import { Register, Segment } from '../../api.js';
import { type Instruction, OperandKind } from '../../instruction.js';
import { SegmentField, StackWindow, State } from '../../layout.js';
import { Cached } from './dataflow.js';
import { type Emitter, Local, localOf, segmentField, Use } from './emitter.js';

export const truncate = (f: FunctionBuilder, size = 2): FunctionBuilder =>
  f.i32(size === 2 ? 0xffff : 0xff).op(Op.I32And);

export const loadOf = (size: number): MemoryOp => (size === 2 ? MemoryOp.I32Load16U : MemoryOp.I32Load8U);
export const storeOf = (size: number): MemoryOp => (size === 2 ? MemoryOp.I32Store16 : MemoryOp.I32Store8);

export function pushSize(e: Emitter, segment: Segment, use: Use): FunctionBuilder {
  return e.loadState(segmentField(segment, use)).i32(1).op(Op.I32Add);
}

/** Pops an offset, bails out unless `size` bytes there are within the limit, and puts their address in `to`. */
export function checkOffset(e: Emitter, segment: Segment, size: number, use: Use, to: number): void {
  const { f } = e;
  f.tee(to);
  if (size > 2) f.i32(size - 2).op(Op.I32Add);
  e.loadState(segmentField(segment, use)).op(size > 1 ? Op.I32GeS : Op.I32GtS);
  e.bailOutIf();
  e.base(segment).get(to).op(Op.I32Add).set(to);
  if (use === Use.Write) e.checkWrite(to, () => f.i32(size));
}

/** Makes safe the stack from SP to SP plus `reach`, which is negative for pushes, and some more besides. */
export function checkStack(e: Emitter, reach: number): void {
  const { sp } = e.dataflow;
  if (sp !== undefined && Math.min(sp, sp + reach) >= 0 && Math.max(sp, sp + reach) <= e.frameSize) return;
  e.noteInFrame(Register.SP, undefined);
  const end = e.dataflow.stackDepth + reach;
  if (e.isCached(Cached.Stack) && end >= 0 && end <= StackWindow.Size) return;
  e.get(Register.SP).i32(StackWindow.Below).op(Op.I32Sub).tee(Local.StackOffset);
  e.loadState(State.StackRoom).op(Op.I32GeU);
  e.bailOutIf();
  e.base(Segment.SS).get(Local.StackOffset).op(Op.I32Add).set(localOf(Cached.Stack));
  e.checkWrite(localOf(Cached.Stack), () => e.f.i32(StackWindow.Size));
  e.markCached(Cached.Stack);
  e.dataflow.stackDepth = StackWindow.Below;
}

/** Adds to SP, which must be in the frame or the stack window. */
export function moveStack(e: Emitter, distance: number): void {
  if (e.dataflow.sp !== undefined) return e.setInFrame(Register.SP, e.dataflow.sp + ((distance << 16) >> 16));
  const depth = (e.dataflow.stackDepth += distance);
  const isInside = depth >= 0 && depth <= StackWindow.Size;
  e.f.get(Local.StackOffset).i32(depth).op(Op.I32Add);
  if (!isInside) truncate(e.f);
  e.set(Register.SP);
  if (isInside) e.markCached(Cached.Stack);
}

/** `op` adds or subtracts. */
export function moveStackByImmediate(e: Emitter, instruction: Instruction, op: Op): void {
  const { immediate } = instruction;
  if (e.knowsImmediates && (e.dataflow.sp !== undefined || e.isCached(Cached.Stack)))
    return moveStack(e, op === Op.I32Add ? immediate : -immediate);
  e.get(Register.SP);
  truncate(e.pushImmediate(instruction).op(op));
  e.set(Register.SP);
}

export function peek(e: Emitter, depth: number): FunctionBuilder {
  const { sp, stackDepth } = e.dataflow;
  if (sp !== undefined) return e.loadFrom(Local.Frame, sp + depth, 2);
  return e.loadFrom(localOf(Cached.Stack), stackDepth + depth, 2);
}

export function pushLocal(e: Emitter, local: number): void {
  moveStack(e, -2);
  const { sp, stackDepth } = e.dataflow;
  if (sp !== undefined) return e.storeTo(Local.Frame, sp, 2, local, true);
  e.forgetVariables();
  e.storeTo(localOf(Cached.Stack), stackDepth, 2, local, true);
}

/** Locates the memory operand, if there is one. `use` is what happens to the first operand. */
export function prepare(e: Emitter, instruction: Instruction, use: Use): void {
  if (instruction.first === OperandKind.Memory) e.locate(instruction, instruction.size, use);
  else if (instruction.second === OperandKind.Memory) e.locate(instruction, instruction.size, Use.Read);
}

/** Pushes `size` bytes from `distance` into the located operand. */
export function loadOperand(e: Emitter, size: number, distance = 0): FunctionBuilder {
  return e.loadFrom(e.operandLocal, e.operandOffset + distance, size);
}

export function readRegister(e: Emitter, register: number, size: number): FunctionBuilder {
  if (register === OperandKind.Field) return e.f.get(Local.Field).access(loadOf(size));
  if (size === 2) return e.get(register);
  if (register >= 4)
    return e
      .get(register - 4)
      .i32(8)
      .op(Op.I32ShrU);
  const low = Cached.LowByte + register;
  return e.isCached(low) ? e.f.get(localOf(low)) : truncate(e.get(register), 1);
}

/** Pushes an operand, once `prepare` has run. */
export function read(e: Emitter, instruction: Instruction, operand: number): FunctionBuilder {
  if (operand < OperandKind.Memory || operand === OperandKind.Field)
    return readRegister(e, operand, instruction.size);
  if (operand === OperandKind.Memory) return loadOperand(e, instruction.size);
  if (operand === OperandKind.Immediate) return e.pushImmediate(instruction);
  return e.loadState(segmentField(operand - OperandKind.Segment, SegmentField.Selector));
}

/** Pops a value, which must fit, into a register. */
export function writeRegister(e: Emitter, register: number, size: number): void {
  if (register === OperandKind.Field) {
    e.f.set(Local.FieldValue).get(Local.Field).get(Local.FieldValue).access(storeOf(size));
    return;
  }
  if (size === 2) return e.set(register);
  const whole = register & 3;
  const low = Cached.LowByte + whole;
  if (register === whole) {
    e.f.tee(localOf(low));
    e.get(whole).i32(0xff00).op(Op.I32And);
  } else {
    e.f.i32(8).op(Op.I32Shl);
    readRegister(e, whole, 1).tee(localOf(low));
  }
  e.f.op(Op.I32Or);
  e.set(whole);
  e.markCached(low);
}

/** Writes a local to the first operand. Unless it `fits`, it may have bits beyond the operand's size. */
export function write(e: Emitter, { first, size }: Instruction, local: number, fits: boolean): void {
  const { f } = e;
  if (first === OperandKind.Memory) return e.storeTo(e.operandLocal, e.operandOffset, size, local, fits);
  f.get(local);
  if (!fits) truncate(f, size);
  writeRegister(e, first, size);
}
