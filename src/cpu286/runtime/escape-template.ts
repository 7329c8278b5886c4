import { MemoryOp, Op } from '../../wasm/opcodes.js';
import { Segment } from '../api.js';
import { Emulated } from '../decoder.js';
import { SegmentField, State } from '../layout.js';
import { Local, segmentField } from '../translator/emit/emitter.js';
import { wait } from '../translator/instructions/escapes.js';
import { FIRST_REGISTER_MODRM } from './decode-tables.js';
import { writeGeneralOperand } from './operand-decoder.js';
import { advance, Own, type TemplateEmitter } from './template-emitter.js';

const INT = 0xcd;
const WAIT = 0x9b;
const FIRST_ESCAPE = 0xd8;
const MIDDLE_FIELD = 0x38;
const OPCODE = Local.E;

/** The first and the count of each run of rows that leads here. The vectors from 0xf0 up have the last two of INT's. */
export const ESCAPE_ROWS = [
  [8 * WAIT, 8],
  [8 * FIRST_ESCAPE, 64],
  [8 * INT + 6, 2],
];

/** Reads the vector of an INT, and leaves the opcode that it stands for, as the decoder's `readInterrupt` does. */
// prettier-ignore
function readEmulated(e: TemplateEmitter): void {
  const { f } = e;
  f.get(Own.Modrm).tee(OPCODE).i32(Emulated.FirstEscape).op(Op.I32Sub).i32(Emulated.OverrideSs - Emulated.FirstEscape).op(Op.I32GtU);
  advance(f.brIf(e.slow), 1);
  f.get(OPCODE).i32(Emulated.Wait).op(Op.I32Eq).if().i32(WAIT).set(OPCODE).else();
  f.get(OPCODE).i32(Emulated.OverrideEs).op(Op.I32GeU).if();
  f.i32(segmentField(Segment.ES, SegmentField.Selector)).i32(segmentField(Segment.SS, SegmentField.Selector));
  f.get(OPCODE).i32(Emulated.OverrideEs).op(Op.I32Eq).op(Op.Select).set(Own.Override);
  advance(f.get(Own.Cursor).access(MemoryOp.I32Load8U).i32(7).op(Op.I32And).set(OPCODE), 1).end().end();
}

/**
 * Writes WAIT and all the escapes, from just after the first byte. An escape runs only by its fast path, which it
 * calls through the table `functions`: see escape-table.ts.
 */
// prettier-ignore
export function writeEscapes(e: TemplateEmitter, fastPathType: number, functions: number): void {
  const { f } = e;
  f.get(Own.Cursor).i32(1).op(Op.I32Sub).access(MemoryOp.I32Load8U).tee(OPCODE).i32(INT).op(Op.I32Eq).if();
  readEmulated(e);
  f.end();
  wait(e);
  f.get(OPCODE).i32(WAIT).op(Op.I32Ne).if();
  f.get(Own.Cursor).access(MemoryOp.I32Load8U).tee(Own.Modrm).get(Own.Modrm).i32(MIDDLE_FIELD).op(Op.I32And);
  f.get(Own.Modrm).i32(FIRST_REGISTER_MODRM).op(Op.I32GeU).op(Op.Select);
  f.get(OPCODE).i32(7).op(Op.I32And).i32(8).op(Op.I32Shl).op(Op.I32Or).i32(2).op(Op.I32Shl);
  f.access(MemoryOp.I32Load, State.Escapes).tee(Own.Row).op(Op.I32Eqz).brIf(e.slow);
  writeGeneralOperand(e).set(OPCODE);
  f.get(Local.Address).get(OPCODE).callIndirect(fastPathType, functions).op(Op.I32Eqz).brIf(e.slow).end();
}
