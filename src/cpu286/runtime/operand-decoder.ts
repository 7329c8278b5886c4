import type { FunctionBuilder } from '../../wasm/function-builder.js';
import { MemoryOp, Op, Type } from '../../wasm/opcodes.js';
import { Register, Segment } from '../api.js';
import { State } from '../layout.js';
import { Local, type Use } from '../translator/emit/emitter.js';
import { checkOffset, truncate } from '../translator/emit/operands.js';
import { addressOf, FIRST_REGISTER_MODRM, Mode, Modrm, ROWS_PER_PAGE, Table } from './decode-tables.js';
import { Row } from './rows.js';
import { advance, Own, type TemplateEmitter, toRegisterAddress } from './template-emitter.js';

// The fast interpreter's code from an instruction's first byte to its operand's address. A register operand
// gets an address too, as registers are in memory.

const pushThirdByte = (f: FunctionBuilder): FunctionBuilder =>
  truncate(f.get(Own.Row).i32(Row.ThirdByte).op(Op.I32ShrU), 1);
const pushFourthByte = (f: FunctionBuilder): FunctionBuilder =>
  f.get(Own.Row).i32(Row.FourthByte).op(Op.I32ShrU);
const testRow = (f: FunctionBuilder, flag: Row): FunctionBuilder => f.get(Own.Row).i32(flag).op(Op.I32And);

/** Moves the cursor past the opcode, and pushes the case to go to first. */
// prettier-ignore
export function pushFirstCase(f: FunctionBuilder): FunctionBuilder {
  f.get(Own.Cursor).access(MemoryOp.I32Load8U).i32(Math.log2(2 * 8 * Mode.Count)).op(Op.I32Shl);
  advance(f, 1).get(Own.Cursor).access(MemoryOp.I32Load8U).tee(Own.Modrm);
  return f.access(MemoryOp.I32Load8U, addressOf(Table.Columns)).op(Op.I32Add).access(MemoryOp.I32Load16U, addressOf(Table.Cases));
}

/** Pushes where in a page the row is of the opcode before the cursor. */
// prettier-ignore
function pushRowOffset(f: FunctionBuilder): FunctionBuilder {
  f.get(Own.Cursor).i32(1).op(Op.I32Sub).access(MemoryOp.I32Load8U).i32(5).op(Op.I32Shl);
  return f.get(Own.Modrm).i32(1).op(Op.I32ShrU).i32(0x1c).op(Op.I32And).op(Op.I32Or);
}

export function readRow(f: FunctionBuilder): FunctionBuilder {
  return pushRowOffset(f).access(MemoryOp.I32Load, addressOf(Table.Rows)).set(Own.Row);
}

/** Reads the row of what follows a prefix. That of a second prefix has no template. */
// prettier-ignore
export function readRowAfterPrefix(f: FunctionBuilder): FunctionBuilder {
  pushThirdByte(readRow(f)).set(Own.Override);
  advance(f, 1).get(Own.Cursor).access(MemoryOp.I32Load8U).set(Own.Modrm);
  pushFourthByte(pushRowOffset(f)).i32(4 * ROWS_PER_PAGE).op(Op.I32Mul).op(Op.I32Add);
  return f.access(MemoryOp.I32Load, addressOf(Table.Rows)).set(Own.Row);
}

// prettier-ignore
function writeMemoryOperand(e: TemplateEmitter): void {
  const { f } = e;
  const field = (which: Modrm): FunctionBuilder => f.get(Local.A).access(MemoryOp.I32Load8U, addressOf(Table.Modrm) + which);
  f.get(Own.Modrm).i32(2).op(Op.I32Shl).set(Local.A);
  // Branches, as the host predicts them and so finds the next instruction without waiting for this one.
  field(Modrm.DisplacementLength).tee(Local.B).i32(1).op(Op.I32Eq).if(Type.I32);
  advance(f.get(Own.Cursor).access(MemoryOp.I32Load8S, 1), 2).else().get(Local.B).if(Type.I32);
  advance(f.get(Own.Cursor).access(MemoryOp.I32Load16U, 1), 3).else();
  advance(f, 1).i32(0).end().end();
  field(Modrm.Base).access(MemoryOp.I32Load16U).op(Op.I32Add);
  truncate(field(Modrm.Index).access(MemoryOp.I32Load16U).op(Op.I32Add)).tee(Own.Offset);
  pushFourthByte(f).op(Op.I32Add);
  field(Modrm.Segment);
  pushThirdByte(e.chooseSegment()).op(Op.I32Add).access(MemoryOp.I32Load).i32(1).op(Op.I32Add).op(Op.I32GtU).if();
  testRow(f, Row.NoAccess).op(Op.I32Eqz).brIf(e.slow).end();
  e.findAddress();
}

/** Finds any ModRM operand as the row says, and pushes the row's template. */
// prettier-ignore
export function writeGeneralOperand(e: TemplateEmitter): FunctionBuilder {
  const { f } = e;
  testRow(f, Row.HasModrm).if().get(Own.Modrm).i32(FIRST_REGISTER_MODRM).op(Op.I32GeU).if();
  testRow(f, Row.MemoryOnly).brIf(e.slow);
  toRegisterAddress(f.get(Own.Modrm), 1);
  toRegisterAddress(f.get(Own.Modrm), 2);
  advance(testRow(f, Row.OnBytes).op(Op.Select).set(Local.Address), 1).else();
  writeMemoryOperand(e);
  
  return testRow(f.end().end(), Row.Template);
}

/** The same for one Mode, without a prefix, of an operand of `size` bytes. */
// prettier-ignore
export function writeShortCut(e: TemplateEmitter, mode: Mode, size: number, use: Use): void {
  const { f } = e;
  if (mode === Mode.Register) {
    advance(toRegisterAddress(f.get(Own.Modrm), size).set(Local.Address), 1);
    return;
  }
  const segment = mode === Mode.Frame ? Segment.SS : Segment.DS;
  if (mode === Mode.Frame) {
    f.i32(0).access(MemoryOp.I32Load16U, State.Registers + 2 * Register.BP);
    advance(truncate(f.get(Own.Cursor).access(MemoryOp.I32Load8S, 1).op(Op.I32Add)), 2);
  } else advance(f.get(Own.Cursor).access(MemoryOp.I32Load16U, 1), 3);
  checkOffset(e, segment, size, use, Local.Address);
}
