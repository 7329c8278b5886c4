import type { FunctionBuilder } from '../../../wasm/function-builder.js';
import { MemoryOp, Op } from '../../../wasm/opcodes.js';
import { Condition, Flag, Lazy } from '../../flags.js';
import { State } from '../../layout.js';
import { Cached, FlagSource } from '../emit/dataflow.js';
import { type Emitter, Local, type Translation } from '../emit/emitter.js';
import { pushAdjust, pushCondition, setFlagSource } from '../emit/lazy-flags.js';
import { checkStack, moveStack, peek, pushLocal, readRegister, writeRegister } from '../emit/operands.js';

// The instructions that move the flags all together. SCO's string routines save them to keep the direction, and try
// in vain to turn interrupts off.

const AH = 4;
const LOW_FLAGS = [
  [Condition.Below, Flag.Carry],
  [Condition.Parity, Flag.Parity],
  [Condition.Equal, Flag.Zero],
  [Condition.Sign, Flag.Sign],
];

function pushLowByte(e: Emitter): FunctionBuilder {
  pushAdjust(e).i32(Flag.Adjust).op(Op.I32Mul).i32(Flag.AlwaysSet).op(Op.I32Or);
  for (const [condition, flag] of LOW_FLAGS) pushCondition(e, condition).i32(flag).op(Op.I32Mul).op(Op.I32Or);
  return e.f;
}

/** Pushes one flag of those in A, moved to the bit `to`. */
function moveFlag({ f }: Emitter, flag: Flag, to: number): FunctionBuilder {
  return f
    .get(Local.A)
    .i32(flag)
    .op(Op.I32And)
    .i32(Math.log2(to / flag))
    .op(Op.I32Shl);
}

/** Builds the pair that `writeFlags` would, from the low byte of A. It pops OF, as bit 15. */
function setFromLowByte(e: Emitter): void {
  moveFlag(e, Flag.Carry, 1 << 15).op(Op.I32Xor);
  moveFlag(e, Flag.Adjust, Flag.Adjust).op(Op.I32Or);
  moveFlag(e, Flag.Sign, Lazy.InvertSign).op(Op.I32Or);
  moveFlag(e, Flag.Parity, Lazy.InvertParity).op(Op.I32Or);
  e.f.i32(Lazy.InvertParity).op(Op.I32Xor).set(Local.Left);
  moveFlag(e, Flag.Zero, 0x100);
  moveFlag(e, Flag.Carry, 1 << 16).op(Op.I32Or);
  e.f.i32(0x100).op(Op.I32Xor).set(Local.Result);
  setFlagSource(e, FlagSource.Pair, 2);
}

export const flagWords = {
  lahf(e) {
    pushLowByte(e);
    writeRegister(e, AH, 1);
  },
  sahf(e) {
    readRegister(e, AH, 1).set(Local.A);
    pushCondition(e, Condition.Overflow).i32(15).op(Op.I32Shl);
    setFromLowByte(e);
  },
  pushf(e) {
    checkStack(e, -2);
    pushLowByte(e);
    pushCondition(e, Condition.Overflow).i32(Flag.Overflow).op(Op.I32Mul).op(Op.I32Or);
    e.loadState(State.ControlFlags).op(Op.I32Or).set(Local.A);
    pushLocal(e, Local.A);
  },
  popf(e) {
    const { f } = e;
    checkStack(e, 2);
    peek(e, 0);
    f.tee(Local.A);
    e.loadState(State.ControlFlags).op(Op.I32Xor).tee(Local.B);
    // A change to any but the direction is left to the reference interpreter.
    e.loadState(State.WritableFlags).op(Op.I32And).i32(~Flag.Direction).op(Op.I32And);
    e.bailOutIf();
    f.i32(0).get(Local.B).i32(Flag.Direction).op(Op.I32And);
    e.loadState(State.ControlFlags).op(Op.I32Xor).access(MemoryOp.I32Store, State.ControlFlags);
    e.uncache(Cached.Forward);
    moveFlag(e, Flag.Overflow, 1 << 15);
    setFromLowByte(e);
    moveStack(e, 2);
  },
} satisfies Record<string, Translation>;
