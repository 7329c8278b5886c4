import type { FunctionBuilder } from '../../../wasm/function-builder.js';
import { Op } from '../../../wasm/opcodes.js';
import { Register } from '../../api.js';
import { Flag } from '../../flags.js';
import { type Instruction, OperandKind } from '../../instruction.js';
import { FlagSource } from '../emit/dataflow.js';
import { type Emitter, Local, Use, type Translation } from '../emit/emitter.js';
import {
  makePair,
  pushCarry,
  replaceCarry,
  setFlagSource,
  signExtension,
  takeBit,
} from '../emit/lazy-flags.js';
import { prepare, read, readRegister, truncate, write } from '../emit/operands.js';

/** Pushes the result, with the last bit shifted out just above it, from the locals A (value) and B (count). */
type Shift = (e: Emitter, size: number) => unknown;

/** Rotates the low `width` bits of A to the left, or to the right, by B. */
function rotate({ f }: Emitter, width: number, toRight: boolean): FunctionBuilder {
  f.get(Local.A)
    .get(Local.B)
    .i32(width)
    .op(Op.I32RemU)
    .tee(Local.C)
    .op(toRight ? Op.I32ShrU : Op.I32Shl);
  f.get(Local.A)
    .i32(width)
    .get(Local.C)
    .op(Op.I32Sub)
    .op(toRight ? Op.I32Shl : Op.I32ShrU);
  return f
    .op(Op.I32Or)
    .i32((1 << width) - 1)
    .op(Op.I32And);
}

/** Copies one bit of the top of the stack to just above the result. */
function carryFrom(f: FunctionBuilder, position: number, size: number): void {
  takeBit(f.tee(Local.C).get(Local.C), position)
    .i32(8 * size)
    .op(Op.I32Shl)
    .op(Op.I32Or);
}

/** Shifts the top of the stack. */
function shiftRight(f: FunctionBuilder, size: number): void {
  f.get(Local.B).i32(1).op(Op.I32Sub).op(Op.I32ShrS).tee(Local.C).i32(1).op(Op.I32ShrS);
  truncate(f, size)
    .get(Local.C)
    .i32(8 * size)
    .op(Op.I32Shl)
    .op(Op.I32Or);
}

function rotateThroughCarry(e: Emitter, size: number, toRight: boolean): void {
  pushCarry(e)
    .i32(8 * size)
    .op(Op.I32Shl)
    .get(Local.A)
    .op(Op.I32Or)
    .set(Local.A);
  rotate(e, 8 * size + 1, toRight);
}

/** A word shifted by a known count, which is most shifts. */
function shiftByConstant(e: Emitter, instruction: Instruction, count: number): void {
  const { f } = e;
  const { mnemonic } = instruction;
  read(e, instruction, instruction.first);
  if (mnemonic === 'shl') {
    // As a pair with this for its operands, AF is clear and OF is whether the sign differs from CF.
    f.i32(count).op(Op.I32Shl).tee(Local.Result).i32(Flag.Adjust).op(Op.I32And).set(Local.Left);
    setFlagSource(e, FlagSource.Pair, 2);
    return write(e, instruction, Local.Result, false);
  }
  takeBit(f.tee(Local.A), count - 1).set(Local.Carry);
  if (mnemonic === 'sar') truncate(f.get(Local.A).op(Op.I32Extend16S).i32(count).op(Op.I32ShrS));
  else f.get(Local.A).i32(count).op(Op.I32ShrU);
  f.set(Local.Result);
  if (mnemonic === 'shr' && count === 1) f.get(Local.A).i32(15).op(Op.I32ShrU);
  else f.i32(0);
  f.set(Local.Overflow);
  setFlagSource(e, FlagSource.Explicit, 2);
  write(e, instruction, Local.Result, true);
}

/** Rotates a word through CF by one, as the second half of a shift of a long does. */
function rotateWordByOne(e: Emitter, toRight: boolean): void {
  const { f } = e;
  if (toRight)
    pushCarry(e).i32(15).op(Op.I32Shl).get(Local.A).i32(1).op(Op.I32ShrU).op(Op.I32Or).get(Local.A).i32(16);
  else pushCarry(e).get(Local.A).i32(1);
  f.op(Op.I32Shl).op(Op.I32Or);
}

function translate(
  e: Emitter,
  instruction: Instruction,
  toRight: boolean,
  rotates: boolean,
  shift: Shift,
): void {
  const { f } = e;
  const { size, immediate } = instruction;
  const bits = 8 * size;
  const isImmediate = instruction.second === OperandKind.Immediate;
  // A template's immediate is 0, unless it is the 1 that the opcode implies.
  const varies = !isImmediate || (!e.knowsImmediates && immediate === 0);
  prepare(e, instruction, Use.Write);
  if (!varies && (immediate & 31) === 0) return;
  if (!varies && !rotates && size === 2 && immediate < bits)
    return shiftByConstant(e, instruction, immediate);
  read(e, instruction, instruction.first).tee(Local.A).set(Local.D);
  (isImmediate ? e.pushImmediate(instruction) : readRegister(e, Register.CX, 1))
    .i32(31)
    .op(Op.I32And)
    .set(Local.B);
  // A count of zero changes nothing, so the old value and flags are kept to choose from.
  if (varies || rotates) makePair(e);
  if (varies) f.get(Local.Result).get(Local.Left);
  const isThroughCarry = instruction.mnemonic === 'rcl' || instruction.mnemonic === 'rcr';
  if (isThroughCarry && !varies && size === 2 && immediate === 1) rotateWordByOne(e, toRight);
  else shift(e, size);
  takeBit(f.tee(Local.A), bits).set(Local.Carry);
  takeBit(f.get(Local.A).get(Local.A).i32(1).op(Op.I32ShrU).op(Op.I32Xor), toRight ? bits - 2 : bits - 1);
  truncate(f.set(Local.Overflow).get(Local.A), size).set(Local.A);
  if (rotates) replaceCarry(e, Local.Carry, Local.Overflow);
  else {
    f.get(Local.A).set(Local.Result);
    setFlagSource(e, FlagSource.Explicit, size);
  }
  if (varies) {
    makePair(e);
    f.get(Local.Left).get(Local.B).op(Op.I32Eqz).op(Op.Select).set(Local.Left);
    f.get(Local.Result).get(Local.B).op(Op.I32Eqz).op(Op.Select).set(Local.Result);
    if (toRight && !rotates) f.get(Local.A).get(Local.D).get(Local.B).op(Op.Select).set(Local.A);
  }
  write(e, instruction, Local.A, true);
}

const shifting =
  (direction: 'left' | 'right', kind: 'shift' | 'rotate', shift: Shift): Translation =>
  (e, instruction) =>
    translate(e, instruction, direction === 'right', kind === 'rotate', shift);

export const shifts = {
  shl: shifting('left', 'shift', ({ f }) => f.get(Local.A).get(Local.B).op(Op.I32Shl)),
  shr: shifting('right', 'shift', ({ f }, size) => shiftRight(f.get(Local.A), size)),
  sar: shifting('right', 'shift', ({ f }, size) => shiftRight(f.get(Local.A).op(signExtension(size)), size)),
  rol: shifting('left', 'rotate', (e, size) => carryFrom(rotate(e, 8 * size, false), 0, size)),
  ror: shifting('right', 'rotate', (e, size) => carryFrom(rotate(e, 8 * size, true), 8 * size - 1, size)),
  rcl: shifting('left', 'rotate', (e, size) => rotateThroughCarry(e, size, false)),
  rcr: shifting('right', 'rotate', (e, size) => rotateThroughCarry(e, size, true)),
} satisfies Record<string, Translation>;
