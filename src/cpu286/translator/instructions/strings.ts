import { MemoryOp, Op } from '../../../wasm/opcodes.js';
import { Register, Segment } from '../../api.js';
import { Flag } from '../../flags.js';
import { type Instruction, Repeat } from '../../instruction.js';
import { ELEMENTS_PER_UNIT_LOG } from '../../interpreter/strings.js';
import { State } from '../../layout.js';
import { FlagSource, Cached } from '../emit/dataflow.js';
import { type Emitter, Local, Use, type Translation } from '../emit/emitter.js';
import { setFlagSource } from '../emit/lazy-flags.js';
import {
  checkOffset,
  loadOf,
  pushSize,
  readRegister,
  storeOf,
  truncate,
  writeRegister,
} from '../emit/operands.js';

/** Below this many bytes, a loop is quicker than the call that a bulk instruction makes. */
const SHORTEST_BULK = 24;
/** The same, against leaving it to the reference interpreter's bulk operations. */
const SHORTEST_BULK_OUTSIDE = 512;

/** The addresses of the two strings, and how many bytes of them are to be handled and have been. */
const SOURCE = Local.A;
const DESTINATION = Local.B;
const LENGTH = Local.C;
const DONE = Local.D;

const usesSource = ({ mnemonic }: Instruction): boolean => mnemonic !== 'stos' && mnemonic !== 'scas';
const usesDestination = ({ mnemonic }: Instruction): boolean => mnemonic !== 'lods';

/** Strings that run downward are left to the interpreter. */
function checkForward(e: Emitter): void {
  if (e.isCached(Cached.Forward)) return;
  e.loadState(State.ControlFlags).i32(Flag.Direction).op(Op.I32And);
  e.bailOutIf();
  e.markCached(Cached.Forward);
}

/** Checks the first element of each string, and finds their addresses. */
function begin(e: Emitter, instruction: Instruction, destinationUse: Use): void {
  checkForward(e);
  if (usesSource(instruction)) {
    e.get(Register.SI);
    checkOffset(e, instruction.segment, instruction.size, Use.Read, SOURCE);
  }
  if (usesDestination(instruction)) {
    e.get(Register.DI);
    checkOffset(e, Segment.ES, instruction.size, destinationUse, DESTINATION);
  }
}

/** Moves the indexes on by LENGTH, and for a repeated instruction counts that off. */
function finish(e: Emitter, instruction: Instruction): void {
  const advance = (register: Register): void => {
    truncate(e.get(register).get(LENGTH).op(Op.I32Add));
    e.set(register);
  };
  const elementsLog = instruction.size - 1;
  if (instruction.repeat === Repeat.No) e.f.i32(instruction.size).set(LENGTH);
  else {
    e.get(Register.CX).get(LENGTH).i32(elementsLog).op(Op.I32ShrU).op(Op.I32Sub);
    e.set(Register.CX);
    e.get(Cached.Budget)
      .get(LENGTH)
      .i32(elementsLog + ELEMENTS_PER_UNIT_LOG)
      .op(Op.I32ShrU)
      .op(Op.I32Sub);
    e.set(Cached.Budget);
  }
  if (usesSource(instruction)) advance(Register.SI);
  if (usesDestination(instruction)) advance(Register.DI);
}

/** Pushes how many bytes there are from the index to the limit. */
function pushRoom(e: Emitter, segment: Segment, index: Register, use: Use): void {
  pushSize(e, segment, use);
  e.get(index).op(Op.I32Sub);
}

/** Puts in E the room that both strings have, in LENGTH the bytes that CX asks for, and 0 in DONE. */
function measure(e: Emitter, instruction: Instruction, destinationUse: Use): void {
  const { f } = e;
  pushRoom(e, Segment.ES, Register.DI, destinationUse);
  if (usesSource(instruction)) {
    f.tee(Local.E);
    pushRoom(e, instruction.segment, Register.SI, Use.Read);
    f.tee(LENGTH).get(Local.E).get(LENGTH).op(Op.I32LtU).op(Op.Select);
  }
  f.set(Local.E).i32(0).set(DONE);
  e.get(Register.CX)
    .i32(instruction.size - 1)
    .op(Op.I32Shl)
    .set(LENGTH);
}

/** Pushes the element DONE bytes into the source, or the accumulator for an instruction without one. */
function pushSourceElement(e: Emitter, instruction: Instruction): void {
  if (usesSource(instruction)) e.f.get(SOURCE).get(DONE).op(Op.I32Add).access(loadOf(instruction.size));
  else readRegister(e, Register.AX, instruction.size);
}

function storeElement(e: Emitter, instruction: Instruction): void {
  e.f.get(DESTINATION).get(DONE).op(Op.I32Add);
  pushSourceElement(e, instruction);
  e.f.access(storeOf(instruction.size));
}

function storeRepeatedly(e: Emitter, instruction: Instruction): void {
  const { f } = e;
  const { size } = instruction;
  measure(e, instruction, Use.Write);
  f.get(LENGTH).get(Local.E).op(Op.I32GtU);
  e.bailOutIf();
  e.checkWrite(DESTINATION, () => f.get(LENGTH));
  // A copy that reads what it has written, or a fill of two different bytes, is no bulk operation.
  if (usesSource(instruction)) f.get(DESTINATION).get(SOURCE).op(Op.I32Sub).get(LENGTH).op(Op.I32GeU);
  else {
    truncate(e.get(Register.AX), 1)
      .i32(size === 2 ? 0x101 : 1)
      .op(Op.I32Mul);
    readRegister(e, Register.AX, size).op(Op.I32Eq);
  }
  f.get(LENGTH)
    .i32(e.mayCall ? SHORTEST_BULK : SHORTEST_BULK_OUTSIDE)
    .op(Op.I32GeU)
    .op(Op.I32And);
  if (!e.mayCall) e.bailOutIf();
  else {
    f.if().get(DESTINATION);
    if (usesSource(instruction)) f.get(SOURCE).get(LENGTH).memoryCopy();
    else e.get(Register.AX).get(LENGTH).memoryFill();
    f.else();
  }
  f.get(LENGTH).if();
  const again = f.loop();
  storeElement(e, instruction);
  f.get(DONE).i32(size).op(Op.I32Add).tee(DONE).get(LENGTH).op(Op.I32LtU).brIf(again).end().end();
  if (e.mayCall) f.end();
}

function store(e: Emitter, instruction: Instruction): void {
  begin(e, instruction, Use.Write);
  if (instruction.repeat === Repeat.No) {
    e.f.i32(0).set(DONE);
    pushSourceElement(e, instruction);
    e.f.set(Local.E);
    e.storeTo(DESTINATION, 0, instruction.size, Local.E, true);
  } else {
    storeRepeatedly(e, instruction);
    e.forgetVariables();
  }
  finish(e, instruction);
}

/** Leaves DONE at the last elements that are to be compared. Nothing has changed if it has to bail out. */
function findLastCompared(e: Emitter, instruction: Instruction): void {
  const { f } = e;
  const { size } = instruction;
  measure(e, instruction, Use.Read);
  f.get(LENGTH).op(Op.I32Eqz);
  e.bailOutIf();
  if (!usesSource(instruction)) e.get(Register.AX).op(Op.Drop);
  const found = f.block();
  const again = f.loop();
  pushSourceElement(e, instruction);
  f.get(DESTINATION).get(DONE).op(Op.I32Add).access(loadOf(size));
  f.op(instruction.repeat === Repeat.WhileEqual ? Op.I32Ne : Op.I32Eq).brIf(found);
  f.get(DONE).i32(size).op(Op.I32Add).get(LENGTH).op(Op.I32Eq).brIf(found);
  f.get(DONE).i32(size).op(Op.I32Add).tee(DONE).i32(size).op(Op.I32Add).get(Local.E).op(Op.I32GtU);
  e.bailOutIf();
  f.br(again).end().end();
  f.get(DONE).i32(size).op(Op.I32Add).set(LENGTH);
}

function compare(e: Emitter, instruction: Instruction): void {
  const { f } = e;
  begin(e, instruction, Use.Read);
  if (instruction.repeat === Repeat.No) f.i32(0).set(DONE);
  else findLastCompared(e, instruction);
  pushSourceElement(e, instruction);
  f.tee(Local.Left).get(DESTINATION).get(DONE).op(Op.I32Add).access(loadOf(instruction.size));
  f.tee(Local.Right).op(Op.I32Sub).set(Local.Result);
  setFlagSource(e, FlagSource.Difference, instruction.size);
  finish(e, instruction);
}

function setDirection(e: Emitter, downward: boolean): void {
  e.f.i32(0);
  e.loadState(State.ControlFlags).i32(~Flag.Direction).op(Op.I32And);
  e.f
    .i32(downward ? Flag.Direction : 0)
    .op(Op.I32Or)
    .access(MemoryOp.I32Store, State.ControlFlags);
  if (downward) e.uncache(Cached.Forward);
  else e.markCached(Cached.Forward);
}

export const strings = {
  movs: store,
  stos: store,
  cmps: compare,
  scas: compare,
  lods(e, instruction) {
    begin(e, instruction, Use.Read);
    e.f.get(SOURCE).access(loadOf(instruction.size));
    writeRegister(e, Register.AX, instruction.size);
    finish(e, instruction);
  },
  cld: (e) => setDirection(e, false),
  std: (e) => setDirection(e, true),
} satisfies Record<string, Translation>;
