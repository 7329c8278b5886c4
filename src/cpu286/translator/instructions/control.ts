import { MemoryOp, Op } from '../../../wasm/opcodes.js';
import { Register, Segment } from '../../api.js';
import { Condition } from '../../flags.js';
import { type Instruction, OperandKind } from '../../instruction.js';
import { SegmentField, State } from '../../layout.js';
import { type Emitter, Local, segmentField, Use } from '../emit/emitter.js';
import { pushCondition } from '../emit/lazy-flags.js';
import {
  checkStack,
  loadOperand,
  moveStack,
  moveStackByImmediate,
  peek,
  prepare,
  pushLocal,
  read,
  truncate,
} from '../emit/operands.js';
import { commitSelector, lookUpSelector, pushCached, SELECTOR } from '../emit/selectors.js';
import { ExitRequest } from '../location.js';

// What jumps, calls and returns do to the processor. Getting to the target is up to the caller.

/** Where control is going: first an offset, then a location. */
export const TARGET = Local.B;

/** Pops an offset in the same code segment. */
export function nearTarget(e: Emitter): void {
  e.f.tee(TARGET);
  e.pushCodeSize().op(Op.I32GeU);
  e.bailOutIf();
  e.pushCodeStart().get(TARGET).op(Op.I32Or).set(TARGET);
}

/** Pops a selector and then an offset. CS is not yet loaded. */
function farTarget(e: Emitter): void {
  const { f } = e;
  lookUpSelector(e);
  f.tee(TARGET);
  pushCached(e, SegmentField.ReadLimit);
  f.op(Op.I32GtS);
  pushCached(e, SegmentField.Selector);
  f.tee(Local.C).op(Op.I32Eqz).op(Op.I32Or);
  e.bailOutIf();
  f.get(Local.C).i32(16).op(Op.I32Shl).get(TARGET).op(Op.I32Or).set(TARGET);
}

function isFar({ mnemonic }: Instruction): boolean {
  return mnemonic === 'callf' || mnemonic === 'jmpf' || mnemonic === 'retf';
}

/** Finds the TARGET of a jump or a call. */
export function findTarget(e: Emitter, instruction: Instruction): void {
  if (!isFar(instruction)) {
    prepare(e, instruction, Use.Read);
    read(e, instruction, instruction.first);
    return nearTarget(e);
  }
  if (instruction.first === OperandKind.Memory) {
    e.locate(instruction, 4, Use.Read);
    loadOperand(e, 2);
    loadOperand(e, 2, 2);
  } else {
    e.pushImmediate(instruction);
    e.pushExtra(instruction);
  }
  farTarget(e);
}

/** The rest of a call, after `findTarget`. */
export function pushReturnAddress(e: Emitter, instruction: Instruction): void {
  checkStack(e, isFar(instruction) ? -4 : -2);
  if (isFar(instruction)) {
    e.loadState(segmentField(Segment.CS, SegmentField.Selector)).set(Local.A);
    pushLocal(e, Local.A);
  }
  e.pushNext(instruction).set(Local.A);
  pushLocal(e, Local.A);
  if (isFar(instruction)) commitSelector(e, Segment.CS);
}

function popReturnAddress(e: Emitter, instruction: Instruction): void {
  const size = isFar(instruction) ? 4 : 2;
  checkStack(e, size);
  peek(e, 0);
  if (isFar(instruction)) {
    peek(e, 2);
    farTarget(e);
    e.loadState(State.Privilege).get(SELECTOR).i32(-1).op(Op.I32Xor).op(Op.I32And);
    e.bailOutIf();
  } else nearTarget(e);
  moveStack(e, size);
  if (instruction.first === OperandKind.Immediate) moveStackByImmediate(e, instruction, Op.I32Add);
}

/** A return, or a jump that is not conditional. */
export function jumpOrReturn(e: Emitter, instruction: Instruction): void {
  if (instruction.mnemonic === 'ret' || instruction.mnemonic === 'retf') popReturnAddress(e, instruction);
  else findTarget(e, instruction);
  if (isFar(instruction)) commitSelector(e, Segment.CS);
}

/** Pushes whether a conditional jump is taken. */
export function pushTaken(e: Emitter, { mnemonic, opcode }: Instruction): void {
  if (mnemonic === 'jcc') pushCondition(e, opcode & 15);
  else if (mnemonic === 'jcxz') e.get(Register.CX).op(Op.I32Eqz);
  else {
    truncate(e.get(Register.CX).i32(1).op(Op.I32Sub));
    e.set(Register.CX);
    e.get(Register.CX);
    if (mnemonic === 'loop') return;
    e.f.i32(0).op(Op.I32Ne);
    pushCondition(e, mnemonic === 'loope' ? Condition.Equal : Condition.Equal + 1).op(Op.I32And);
  }
}

/** Records an INT as an ExitRequest, which Tiers reads once the dispatcher has returned STOPPED. */
export function reportInterrupt(e: Emitter, instruction: Instruction): void {
  e.f.i32(0);
  e.pushImmediate(instruction)
    .i32(ExitRequest.Interrupt)
    .op(Op.I32Or)
    .access(MemoryOp.I32Store, State.ExitRequest)
    .i32(0);
  e.pushNext(instruction).access(MemoryOp.I32Store, State.Ip);
}
