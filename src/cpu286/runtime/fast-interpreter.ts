import { Segment } from '../api.js';
import { decode, Emulated, isOverride } from '../decoder.js';
import { SegmentField, State } from '../layout.js';
import {
  findTarget,
  jumpOrReturn,
  nearTarget,
  pushReturnAddress,
  pushTaken,
  reportInterrupt,
  TARGET,
} from '../translator/control.js';
import { Local, segmentField, Use } from '../translator/emitter.js';
import { saveFlags } from '../translator/flag-code.js';
import { translationOf } from '../translator/instructions.js';
import { bit, Known, Value } from '../translator/known.js';
import { INTERPRET, STOPPED } from '../translator/location.js';
import { truncate } from '../translator/operands.js';
import type { FunctionBuilder, Label } from '../wasm/function-builder.js';
import { Access, Op, Type } from '../wasm/opcodes.js';
import { Heat, toHeatAddress } from './heat.js';
import {
  BUDGET,
  BYTE_REGISTER_ADDRESSES,
  Own,
  TemplateEmitter,
  WORD_REGISTER_ADDRESSES,
} from './template-emitter.js';
import {
  listTemplates,
  REPEAT_PREFIXES,
  ROWS_PER_PAGE,
  type Template,
  usesImpliedSegment,
} from './templates.js';

// An interpreter in WebAssembly, made of the translator's own instructions. It needs no decoded copy of the
// code and no warming up, which is what short programs want, and it counts where branches arrive.

enum Parameter {
  Location,
  Threshold,
}

/** A row of the opcode table. With no template, the instruction is the reference interpreter's. */
enum Row {
  Template = 0x3ff,
  HasModrm = 1 << 10,
  OnBytes = 1 << 11,
  MemoryOnly = 1 << 12,
  NoAccess = 1 << 13,
  Prefix = 1 << 14,
  /** The operand's Use, or a prefix's segment record. */
  ThirdByte = 16,
  /** The operand's size, or a prefix's page. */
  FourthByte = 24,
}

/** The bytes of a ModRM table entry: the addresses of two registers and a segment's record, and a length. */
enum Modrm {
  Base,
  Index,
  Segment,
  DisplacementLength,
}

const MODRM_TABLE = State.DecodeTables;
const MODRM_TABLE_SIZE = 256 * 4;
const OPCODE_TABLE = MODRM_TABLE + MODRM_TABLE_SIZE;
const FIRST_REGISTER_MODRM = 0xc0;
/** With the one prefix that is read here, and a byte to spare so that the next instruction is inside too. */
const LONGEST_INSTRUCTION = 8;
const MOV_OPCODE = 0x8b;

const pushThirdByte = (f: FunctionBuilder): FunctionBuilder =>
  truncate(f.get(Own.Row).i32(Row.ThirdByte).op(Op.I32ShrU), 1);
const pushFourthByte = (f: FunctionBuilder): FunctionBuilder =>
  f.get(Own.Row).i32(Row.FourthByte).op(Op.I32ShrU);
const testRow = (f: FunctionBuilder, flag: Row): FunctionBuilder => f.get(Own.Row).i32(flag).op(Op.I32And);
const advance = (f: FunctionBuilder, length: number): FunctionBuilder =>
  f.get(Own.Cursor).i32(length).op(Op.I32Add).set(Own.Cursor);

/** Pushes where in a page of the opcode table the instruction at the cursor is. */
// prettier-ignore
function pushRowOffset(f: FunctionBuilder): FunctionBuilder {
  truncate(f.get(Own.Cursor).access(Access.I32Load).tee(Own.Bytes), 1).i32(5).op(Op.I32Shl);
  return f.get(Own.Bytes).i32(9).op(Op.I32ShrU).i32(0x1c).op(Op.I32And).op(Op.I32Or);
}

// prettier-ignore
function writeMemoryOperand(e: TemplateEmitter): void {
  const { f } = e;
  const field = (which: Modrm): FunctionBuilder => f.get(Local.A).access(Access.I32Load8U, MODRM_TABLE + which);
  f.get(Local.A).i32(2).op(Op.I32Shl).set(Local.A);
  // Branches, as the host predicts them and so finds the next instruction without waiting for this one.
  field(Modrm.DisplacementLength).tee(Local.B).i32(1).op(Op.I32Eq).if(Type.I32);
  advance(f, 3).get(Own.Bytes).i32(16).op(Op.I32ShrU).op(Op.I32Extend8S).else().get(Local.B).if(Type.I32);
  advance(f, 4).get(Own.Bytes).i32(16).op(Op.I32ShrU).else();
  advance(f, 2).i32(0).end().end();
  field(Modrm.Base).access(Access.I32Load16U).op(Op.I32Add);
  truncate(field(Modrm.Index).access(Access.I32Load16U).op(Op.I32Add)).tee(Own.Offset);
  pushFourthByte(f).op(Op.I32Add);
  field(Modrm.Segment);
  pushThirdByte(e.chooseSegment()).op(Op.I32Add).access(Access.I32Load).op(Op.I32GtU).if();
  testRow(f, Row.NoAccess).op(Op.I32Eqz).brIf(e.slow).end();
  e.findAddress();
}

/** Reads a prefix, the opcode and ModRM. A register operand gets an address too, as registers are in memory. */
// prettier-ignore
function writeDecoder(e: TemplateEmitter): void {
  const { f } = e;
  pushRowOffset(f).access(Access.I32Load, OPCODE_TABLE).set(Own.Row).i32(0).set(Own.Override);
  pushThirdByte(testRow(f, Row.Prefix).if()).set(Own.Override);
  pushFourthByte(pushRowOffset(advance(f, 1))).i32(4 * ROWS_PER_PAGE).op(Op.I32Mul).op(Op.I32Add);
  f.access(Access.I32Load, OPCODE_TABLE).set(Own.Row).end();
  testRow(f, Row.HasModrm).if();
  truncate(f.get(Own.Bytes).i32(8).op(Op.I32ShrU), 1).tee(Local.A).i32(FIRST_REGISTER_MODRM).op(Op.I32GeU).if();
  testRow(f, Row.MemoryOnly).brIf(e.slow);
  testRow(f.i32(BYTE_REGISTER_ADDRESSES).i32(WORD_REGISTER_ADDRESSES), Row.OnBytes).op(Op.Select);
  f.get(Local.A).i32(2).op(Op.I32Shl).op(Op.I32ShrU).i32(15).op(Op.I32And).set(Local.Address);
  advance(f, 2).else();
  writeMemoryOperand(e);
  advance(f.end().else(), 1).end();
}

function leaveWith(f: FunctionBuilder): FunctionBuilder {
  return f.i32(0).get(BUDGET).access(Access.I32Store, State.Budget).op(Op.Return);
}

/** Moves to the location on the stack. */
function arrive(e: TemplateEmitter): void {
  const { f } = e;
  f.tee(TARGET).i32(~0xffff).op(Op.I32And).set(Own.CodeStart);
  truncate(e.loadState(segmentField(Segment.CS, SegmentField.Base)).tee(Own.CodeBase).get(TARGET));
  f.op(Op.I32Add).set(Own.Cursor);
  e.pushCodeSize().get(Own.CodeBase).op(Op.I32Add).i32(LONGEST_INSTRUCTION).op(Op.I32Sub).set(Own.LastSafe);
}

interface Exits {
  readonly next: Label;
  /** These two take the location in TARGET. */
  readonly jumped: Label;
  readonly called: Label;
}

/** Returns where the instruction goes on, or undefined if it has stopped everything. */
function writeInstruction(e: TemplateEmitter, { instruction }: Template, exits: Exits): Label | undefined {
  const { f } = e;
  const translation = translationOf(instruction.mnemonic);
  if (instruction.mnemonic === 'enter') e.pushExtra().brIf(e.slow);
  if (translation !== undefined) {
    translation(e, instruction);
    return exits.next;
  }
  switch (instruction.mnemonic) {
    case 'call':
    case 'callf':
      findTarget(e, instruction);
      pushReturnAddress(e, instruction);
      return exits.called;
    case 'jmp':
    case 'jmpf':
    case 'ret':
    case 'retf':
      jumpOrReturn(e, instruction);
      return exits.jumped;
    case 'int':
      e.pushImmediate().i32(Emulated.FirstEscape).op(Op.I32GeU).brIf(e.slow);
      reportInterrupt(e, instruction);
      leaveWith(f.i32(STOPPED));
      return undefined;
    default:
      pushTaken(e, instruction);
      f.if(Type.I32);
      e.pushImmediate().else();
      e.pushNext().end();
      nearTarget(e);
      return exits.jumped;
  }
}

/** Returns the template's row, but for its number. */
function writeTemplate(e: TemplateEmitter, template: Template, exits: Exits): number {
  const { form, instruction } = template;
  e.known = new Known();
  e.learn(Value.Budget);
  if (usesImpliedSegment(template)) e.f.get(Own.Override).brIf(e.slow);
  e.begin(template);
  const exit = writeInstruction(e, template, exits);
  e.store(~bit(Value.Budget));
  saveFlags(e);
  if (exit !== undefined) e.f.br(exit);
  if (!form.hasModrm) return 0;
  // POP moves SP, which its operand might be.
  const memoryOnly = form.mnemonic === 'pop' || form.operands.some((operand) => operand.startsWith('M'));
  const { size, use } = e.access ?? { size: 0, use: Use.Read };
  return (
    Row.HasModrm |
    (instruction.size === 1 ? Row.OnBytes : 0) |
    (memoryOnly ? Row.MemoryOnly : 0) |
    (size === 0 ? Row.NoAccess : 0) |
    (use << Row.ThirdByte) |
    (size << Row.FourthByte)
  );
}

function newTables(): { tables: Uint8Array; rows: Int32Array } {
  const tables = new Uint8Array(MODRM_TABLE_SIZE + 4 * ROWS_PER_PAGE * (1 + REPEAT_PREFIXES.length));
  const rows = new Int32Array(tables.buffer, MODRM_TABLE_SIZE);
  const sample = Uint8Array.of(MOV_OPCODE, 0, 0, 0);
  for (let modrm = 0; modrm < FIRST_REGISTER_MODRM; modrm++) {
    // The middle field has no say in the address.
    if (modrm & 0x38) tables.copyWithin(4 * modrm, 4 * (modrm & ~0x38), 4 * (modrm & ~0x38) + 4);
    else {
      sample[1] = modrm;
      const { base, index, segment, length } = decode(sample, 0, 0, sample.length);
      tables.set([2 * base, 2 * index, segmentField(segment, SegmentField.Selector), length - 2], 4 * modrm);
    }
  }
  for (let opcode = 0; opcode < 256; opcode++) {
    const page = REPEAT_PREFIXES.indexOf(opcode) + 1;
    const record = isOverride(opcode) ? segmentField((opcode >> 3) & 3, SegmentField.Selector) : 0;
    if (page === 0 && record === 0) continue;
    rows.fill(Row.Prefix | (record << Row.ThirdByte) | (page << Row.FourthByte), 8 * opcode, 8 * opcode + 8);
  }
  return { tables, rows };
}

/**
 * Writes the function, which runs from a location until a branch arrives somewhere as hot as the threshold,
 * and returns the tables that it needs at State.DecodeTables.
 */
// prettier-ignore
export function writeInterpreter(f: FunctionBuilder): Uint8Array {
  const e = new TemplateEmitter(f);
  const templates = listTemplates();
  const { tables, rows } = newTables();
  e.loadState(State.Budget).set(BUDGET).get(Parameter.Location);
  arrive(e);
  e.slow = f.block();
  const next = f.loop();
  f.get(Own.Cursor).tee(Own.Start).get(Own.LastSafe).op(Op.I32GtU);
  f.get(BUDGET).i32(1).op(Op.I32Sub).tee(BUDGET).i32(0).op(Op.I32LtS).brIf(e.slow).brIf(e.slow);
  writeDecoder(e);
  const branched = f.block(Type.I32);
  const exits = { next, jumped: f.block(), called: f.block() };
  const labels = templates.map(() => f.block()).reverse();
  testRow(f, Row.Template).brTable([e.slow, ...labels], e.slow);
  templates.forEach((template, number) => {
    f.end();
    const row = writeTemplate(e, template, exits) | (number + 1);
    for (const at of template.rows) rows[at] = row;
  });
  f.end().i32(Heat.Called).br(branched).end().i32(0).end();
  toHeatAddress(f.get(TARGET)).tee(Local.A).access(Access.I32Load16U, State.Heat).op(Op.I32Or);
  f.i32(Heat.Arrival).op(Op.I32Add).tee(Local.C).get(Parameter.Threshold).op(Op.I32GeU).if();
  leaveWith(f.get(TARGET)).end();
  f.get(Local.A).get(Local.C).access(Access.I32Store16, State.Heat).get(TARGET);
  arrive(e);
  f.br(next).end().end();
  f.get(BUDGET).i32(1).op(Op.I32Add).set(BUDGET);
  truncate(f.get(Own.Start).get(Own.CodeBase).op(Op.I32Sub)).get(Own.CodeStart).op(Op.I32Or);
  leaveWith(f.i32(INTERPRET).op(Op.I32Or));
  return tables;
}
