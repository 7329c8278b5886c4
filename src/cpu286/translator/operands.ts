import { Register, Segment } from '../api.js';
import { type Instruction, Place } from '../instruction.js';
import { SegmentField, StackStretch, State } from '../layout.js';
import type { FunctionBuilder } from '../../wasm/function-builder.js';
import { Access, Op } from '../../wasm/opcodes.js';
import { type Emitter, Local, localOf, segmentField, Use } from './emitter.js';
import { Value } from './known.js';

export const truncate = (f: FunctionBuilder, size = 2): FunctionBuilder =>
  f.i32(size === 2 ? 0xffff : 0xff).op(Op.I32And);

export const loadOf = (size: number): Access => (size === 2 ? Access.I32Load16U : Access.I32Load8U);
export const storeOf = (size: number): Access => (size === 2 ? Access.I32Store16 : Access.I32Store8);

export function pushSize(e: Emitter, segment: Segment, use: Use): FunctionBuilder {
  return e.loadState(segmentField(segment, use)).i32(1).op(Op.I32Add);
}

/** Pops an offset, leaves unless `size` bytes there are within the limit, and puts their address in `to`. */
export function checkOffset(e: Emitter, segment: Segment, size: number, use: Use, to: number): void {
  const { f } = e;
  f.tee(to);
  if (size > 2) f.i32(size - 2).op(Op.I32Add);
  e.loadState(segmentField(segment, use)).op(size > 1 ? Op.I32GeS : Op.I32GtS);
  e.exitIf();
  e.base(segment).get(to).op(Op.I32Add).set(to);
  if (use === Use.Write) e.checkWrite(to, () => f.i32(size));
}

/** Makes safe the stack from SP to SP plus `reach`, which is negative for pushes, and some more besides. */
export function checkStack(e: Emitter, reach: number): void {
  const end = e.known.stackDepth + reach;
  if (e.holds(Value.Stack) && end >= 0 && end <= StackStretch.Size) return;
  e.get(Register.SP).i32(StackStretch.Below).op(Op.I32Sub).tee(Local.StackOffset);
  e.loadState(State.StackRoom).op(Op.I32GeU);
  e.exitIf();
  e.base(Segment.SS).get(Local.StackOffset).op(Op.I32Add).set(localOf(Value.Stack));
  e.checkWrite(localOf(Value.Stack), () => e.f.i32(StackStretch.Size));
  e.learn(Value.Stack);
  e.known.stackDepth = StackStretch.Below;
}

/** Adds to SP, which must be within a checked stretch. */
export function moveStack(e: Emitter, distance: number): void {
  const depth = (e.known.stackDepth += distance);
  const isInside = depth >= 0 && depth <= StackStretch.Size;
  e.f.get(Local.StackOffset).i32(depth).op(Op.I32Add);
  if (!isInside) truncate(e.f);
  e.set(Register.SP);
  if (isInside) e.learn(Value.Stack);
}

/** `op` adds or subtracts. */
export function moveStackByImmediate(e: Emitter, instruction: Instruction, op: Op): void {
  const { immediate } = instruction;
  if (e.knowsImmediates && e.holds(Value.Stack))
    return moveStack(e, op === Op.I32Add ? immediate : -immediate);
  e.get(Register.SP);
  truncate(e.pushImmediate(instruction).op(op));
  e.set(Register.SP);
}

export function peek(e: Emitter, depth: number): FunctionBuilder {
  return e.f.get(localOf(Value.Stack)).access(Access.I32Load16U, e.known.stackDepth + depth);
}

export function pushLocal(e: Emitter, local: number): void {
  moveStack(e, -2);
  e.f.get(localOf(Value.Stack)).get(local).access(Access.I32Store16, e.known.stackDepth);
}

/** Locates the memory operand, if there is one. `use` is what happens to the first operand. */
export function prepare(e: Emitter, instruction: Instruction, use: Use): void {
  if (instruction.first === Place.Memory) e.locate(instruction, instruction.size, use);
  else if (instruction.second === Place.Memory) e.locate(instruction, instruction.size, Use.Read);
}

/** Pushes `size` bytes from `distance` into the located operand. */
export function loadOperand(e: Emitter, size: number, distance = 0): FunctionBuilder {
  return e.f.get(e.operandLocal).access(loadOf(size), e.operandOffset + distance);
}

export function readRegister(e: Emitter, register: number, size: number): FunctionBuilder {
  if (register === Place.Field) return e.f.get(Local.Field).access(loadOf(size));
  if (size === 2) return e.get(register);
  if (register >= 4)
    return e
      .get(register - 4)
      .i32(8)
      .op(Op.I32ShrU);
  const low = Value.LowByte + register;
  return e.holds(low) ? e.f.get(localOf(low)) : truncate(e.get(register), 1);
}

/** Pushes an operand, once `prepare` has run. */
export function read(e: Emitter, instruction: Instruction, place: number): FunctionBuilder {
  if (place < Place.Memory || place === Place.Field) return readRegister(e, place, instruction.size);
  if (place === Place.Memory) return loadOperand(e, instruction.size);
  if (place === Place.Immediate) return e.pushImmediate(instruction);
  return e.loadState(segmentField(place - Place.Segment, SegmentField.Selector));
}

/** Pops a value, which must fit, into a register. */
export function writeRegister(e: Emitter, register: number, size: number): void {
  if (register === Place.Field) {
    e.f.set(Local.FieldValue).get(Local.Field).get(Local.FieldValue).access(storeOf(size));
    return;
  }
  if (size === 2) return e.set(register);
  const whole = register & 3;
  const low = Value.LowByte + whole;
  if (register === whole) {
    e.f.tee(localOf(low));
    e.get(whole).i32(0xff00).op(Op.I32And);
  } else {
    e.f.i32(8).op(Op.I32Shl);
    readRegister(e, whole, 1).tee(localOf(low));
  }
  e.f.op(Op.I32Or);
  e.set(whole);
  e.learn(low);
}

/** Writes a local to the first operand. Unless it `fits`, it may have bits beyond the operand's size. */
export function write(e: Emitter, { first, size }: Instruction, local: number, fits: boolean): void {
  const { f } = e;
  if (first === Place.Memory) {
    f.get(e.operandLocal).get(local).access(storeOf(size), e.operandOffset);
    return;
  }
  f.get(local);
  if (!fits) truncate(f, size);
  writeRegister(e, first, size);
}
