import type { FunctionBuilder } from '../../../wasm/function-builder.js';
import { MemoryOp, Op } from '../../../wasm/opcodes.js';
import { Condition, Lazy } from '../../flags.js';
import { State } from '../../layout.js';
import { FlagSource } from './dataflow.js';
import { type Emitter, Local } from './emitter.js';

// An instruction only leaves its operands and result in locals. These functions write the code that works a
// flag out, where one is read, and V8 drops whatever then turns out to be unused.

export const maskOf = (size: number): number => (size === 2 ? 0xffff : 0xff);
export const signExtension = (size: number): Op => (size === 2 ? Op.I32Extend16S : Op.I32Extend8S);

/** V8 does not do this to a constant by itself, and keeps the result in a register. */
export const signed = (value: number, size: number): number => (value << (32 - 8 * size)) >> (32 - 8 * size);

/** Replaces the top of the stack with its bit number `position`. */
export function takeBit(f: FunctionBuilder, position: number): FunctionBuilder {
  return f.i32(position).op(Op.I32ShrU).i32(1).op(Op.I32And);
}

export function setFlagSource({ dataflow }: Emitter, source: FlagSource, size: number): void {
  dataflow.flagSource = source;
  dataflow.flagSize = size;
  dataflow.flagsDirty = true;
  dataflow.right = undefined;
}

function sourceInLocals(e: Emitter): FlagSource {
  const { dataflow } = e;
  if (dataflow.flagSource === FlagSource.Memory) {
    e.loadState(State.FlagResult).set(Local.Result);
    e.loadState(State.FlagOperands).set(Local.Left);
    dataflow.flagSource = FlagSource.Pair;
    dataflow.flagSize = 2;
  }
  return dataflow.flagSource;
}

/** For a Count: pushes the bit above the result if the carry out of it is not CF, and otherwise 0. */
function pushCarryError(f: FunctionBuilder, bits: number): FunctionBuilder {
  return f
    .get(Local.Carry)
    .i32(bits)
    .op(Op.I32Shl)
    .get(Local.Result)
    .op(Op.I32Xor)
    .i32(1 << bits)
    .op(Op.I32And);
}

function pushPairResult({ f, dataflow: { flagSource, flagSize } }: Emitter): void {
  f.get(Local.Result);
  if (flagSource === FlagSource.Count) pushCarryError(f, 8 * flagSize).op(Op.I32Xor);
  if (flagSize === 1) f.i32(8).op(Op.I32Shl);
  if (flagSource === FlagSource.Explicit) f.get(Local.Carry).i32(16).op(Op.I32Shl).op(Op.I32Or);
}

function pushPairOperands({ f, dataflow: { flagSource, flagSize } }: Emitter): void {
  const bits = 8 * flagSize;
  if (flagSource === FlagSource.Logic || flagSource === FlagSource.Explicit) f.get(Local.Result);
  else if (flagSource === FlagSource.Pair) f.get(Local.Left);
  else f.get(Local.Left).get(Local.Right).op(Op.I32Xor);
  // The top bit makes up for a CF that is not the carry out of the result.
  if (flagSource === FlagSource.Count) pushCarryError(f, bits).i32(1).op(Op.I32ShrU).op(Op.I32Xor);
  if (flagSource === FlagSource.Explicit) {
    f.get(Local.Overflow)
      .get(Local.Carry)
      .op(Op.I32Xor)
      .i32(bits - 1)
      .op(Op.I32Shl)
      .op(Op.I32Xor);
  }
  if (flagSize === 1) f.i32(8).op(Op.I32Shl).i32(Lazy.Byte).op(Op.I32Or);
}

/** Stores the flags if they are dirty. It does not note that they are now clean. */
export function saveFlags(e: Emitter): void {
  const { f } = e;
  if (!e.dataflow.flagsDirty) return;
  f.i32(0);
  pushPairResult(e);
  f.access(MemoryOp.I32Store, State.FlagResult).i32(0);
  pushPairOperands(e);
  f.access(MemoryOp.I32Store, State.FlagOperands);
}

/** Pushes FlagResult and FlagOperands. */
function pushPair(e: Emitter): void {
  sourceInLocals(e);
  pushPairResult(e);
  pushPairOperands(e);
}

/** Brings the flags to the one form in which paths can meet. */
export function makePair(e: Emitter): void {
  if (sourceInLocals(e) === FlagSource.Pair) return;
  pushPair(e);
  e.f.set(Local.Left).set(Local.Result);
  setFlagSource(e, FlagSource.Pair, 2);
}

/** Changes CF to the local `carry`, and OF to `overflow` if it is given. The other flags stay. */
export function replaceCarry(e: Emitter, carry: number, overflow?: number): void {
  const { f } = e;
  makePair(e);
  if (overflow === undefined) pushOverflow(e);
  else f.get(overflow);
  f.get(carry).op(Op.I32Xor).i32(15).op(Op.I32Shl).get(Local.Result).op(Op.I32Xor).i32(0x8000).op(Op.I32And);
  f.get(Local.Left).i32(~0x8000).op(Op.I32And).op(Op.I32Or).set(Local.Left);
  f.get(Local.Result)
    .i32(0xffff)
    .op(Op.I32And)
    .get(carry)
    .i32(16)
    .op(Op.I32Shl)
    .op(Op.I32Or)
    .set(Local.Result);
  setFlagSource(e, FlagSource.Pair, 2);
}

/** Like all that follow, it pushes 0 or 1. */
export function pushCarry(e: Emitter): FunctionBuilder {
  const { f } = e;
  switch (sourceInLocals(e)) {
    case FlagSource.Logic:
      return f.i32(0);
    case FlagSource.Count:
    case FlagSource.Explicit:
      return f.get(Local.Carry);
    case FlagSource.Difference:
      return f.get(Local.Left).get(Local.Right).op(Op.I32LtU);
    default:
      return takeBit(f.get(Local.Result), 8 * e.dataflow.flagSize);
  }
}

function pushOverflow(e: Emitter): FunctionBuilder {
  const { f } = e;
  const source = sourceInLocals(e);
  if (source === FlagSource.Logic) return f.i32(0);
  if (source === FlagSource.Explicit) return f.get(Local.Overflow);
  f.get(Local.Left).get(Local.Result).op(Op.I32Xor);
  if (source !== FlagSource.Pair) f.get(Local.Right).op(Op.I32Xor);
  return takeBit(f.get(Local.Result).i32(1).op(Op.I32ShrU).op(Op.I32Xor), 8 * e.dataflow.flagSize - 1);
}

function pushZero(e: Emitter): FunctionBuilder {
  const { f } = e;
  const source = sourceInLocals(e);
  if (source === FlagSource.Difference) return f.get(Local.Left).get(Local.Right).op(Op.I32Eq);
  f.get(Local.Result);
  if (source !== FlagSource.Logic) f.i32(maskOf(e.dataflow.flagSize)).op(Op.I32And);
  return f.op(Op.I32Eqz);
}

function pushSign(e: Emitter): FunctionBuilder {
  const { f } = e;
  const source = sourceInLocals(e);
  f.get(Local.Result);
  if (source === FlagSource.Pair)
    f.get(Local.Left)
      .i32(Math.log2(Lazy.InvertSign) - 15)
      .op(Op.I32ShrU)
      .op(Op.I32Xor);
  return takeBit(f, 8 * e.dataflow.flagSize - 1);
}

export function pushAdjust(e: Emitter): FunctionBuilder {
  const { f } = e;
  makePair(e);
  f.get(Local.Left).get(Local.Result).op(Op.I32Xor);
  f.i32(12).i32(4).get(Local.Left).i32(Lazy.Byte).op(Op.I32And).op(Op.Select);
  return f.op(Op.I32ShrU).i32(1).op(Op.I32And);
}

function pushParity(e: Emitter): FunctionBuilder {
  const { f } = e;
  makePair(e);
  f.get(Local.Result)
    .i32(0xff00)
    .i32(0xff)
    .get(Local.Left)
    .i32(Lazy.Byte)
    .op(Op.I32And)
    .op(Op.Select)
    .op(Op.I32And);
  f.get(Local.Left).i32(Lazy.InvertParity).op(Op.I32And).op(Op.I32Or);
  return f.op(Op.I32Popcnt).i32(1).op(Op.I32And).op(Op.I32Eqz);
}

/** After a comparison or a test, the conditions of order are one comparison of the operands. */
function pushOrder(e: Emitter, condition: Condition): boolean {
  const { f, dataflow } = e;
  const isDifference = dataflow.flagSource === FlagSource.Difference;
  if (isDifference && condition === Condition.BelowOrEqual) {
    f.get(Local.Left).get(Local.Right).op(Op.I32LeU);
    return true;
  }
  if (condition < Condition.Less || !(isDifference || dataflow.flagSource === FlagSource.Logic)) return false;
  const extend = signExtension(dataflow.flagSize);
  if (isDifference && dataflow.right !== undefined)
    f.get(Local.Left).op(extend).i32(signed(dataflow.right, dataflow.flagSize));
  else if (isDifference) f.get(Local.Left).op(extend).get(Local.Right).op(extend);
  else f.get(Local.Result).op(extend).i32(0);
  f.op(condition === Condition.Less ? Op.I32LtS : Op.I32LeS);
  return true;
}

const conditions: readonly ((e: Emitter) => unknown)[] = [
  pushOverflow,
  pushCarry,
  pushZero,
  (e) => pushCarry(e) && pushZero(e).op(Op.I32Or),
  pushSign,
  pushParity,
  (e) => pushSign(e) && pushOverflow(e).op(Op.I32Xor),
  (e) => pushSign(e) && pushOverflow(e).op(Op.I32Xor) && pushZero(e).op(Op.I32Or),
];

/** `code` is a Condition, or its opposite. */
export function pushCondition(e: Emitter, code: number): FunctionBuilder {
  if (!pushOrder(e, code & ~1)) conditions[code >> 1](e);
  return code & 1 ? e.f.op(Op.I32Eqz) : e.f;
}
