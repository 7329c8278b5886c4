import type { FunctionBuilder, Label, Signature } from '../../wasm/function-builder.js';
import type { ModuleBuilder } from '../../wasm/module-builder.js';
import { MemoryOp, Op, Type } from '../../wasm/opcodes.js';
import { State } from '../layout.js';
import { Dataflow } from '../translator/emit/dataflow.js';
import { Local, Use } from '../translator/emit/emitter.js';
import { saveFlags } from '../translator/emit/lazy-flags.js';
import { truncate } from '../translator/emit/operands.js';
import {
  findTarget,
  jumpOrReturn,
  nearTarget,
  pushReturnAddress,
  pushTaken,
  reportInterrupt,
  TARGET,
} from '../translator/instructions/control.js';
import { translationOf } from '../translator/instructions/table.js';
import { FAST_ESCAPE, INTERPRET, REGION, STOPPED } from '../translator/location.js';
import { Case, DecodeTables, Mode } from './decode-tables.js';
import { ESCAPE_ROWS, writeEscapes } from './escape-template.js';
import { Heat, toHeatAddress } from './heat.js';
import {
  pushFirstCase,
  readRow,
  readRowAfterPrefix,
  writeGeneralOperand,
  writeShortCut,
} from './operand-decoder.js';
import { Row } from './rows.js';
import { CODE_BASE, Own, TemplateEmitter } from './template-emitter.js';
import { hasShortCuts, isInline, listTemplates, type Template, usesImpliedSegment } from './templates.js';

// An interpreter in WebAssembly, made of the translator's own instructions. It needs no decoded copy of the
// code and no warming up, which is what short programs want, and it counts where branches arrive.

const LOCATION_PARAMETER = 0;
/** With the one prefix that is read here, and a byte to spare so that the next instruction is inside too. */
const LONGEST_INSTRUCTION = 8;
/** The locals that the decoder leaves for a template. */
const PASSED = [Own.Cursor, Own.Modrm, Own.Override, Own.Offset, Local.Address];
/** Those to the new cursor, or to 0 if the reference interpreter must run the instruction. */
const OUTLINED: Signature = { parameters: PASSED.map(() => Type.I32), result: Type.I32 };

/** Notes the bounds of the code segment that the local `location` is in. */
// prettier-ignore
function enterSegment(e: TemplateEmitter, location: number): void {
  e.f.i32(0).get(location).i32(~0xffff).op(Op.I32And).access(MemoryOp.I32Store, State.CodeStart).i32(0);
  e.pushCodeSize();
  e.loadState(CODE_BASE).op(Op.I32Add).i32(LONGEST_INSTRUCTION).op(Op.I32Sub).access(MemoryOp.I32Store, State.LastSafeAddress);
}

const moveTo = (e: TemplateEmitter, location: number): FunctionBuilder =>
  truncate(e.loadState(CODE_BASE).get(location)).op(Op.I32Add).set(Own.Cursor);
const saveBudget = (f: FunctionBuilder): FunctionBuilder =>
  f.i32(0).get(Own.Budget).access(MemoryOp.I32Store, State.Budget);
const loadBudget = (e: TemplateEmitter): FunctionBuilder => e.loadState(State.Budget).set(Own.Budget);

interface Exits {
  readonly next: Label;
  /** These two take the location in TARGET. */
  readonly jumped: Label;
  readonly called: Label;
}

/** Returns where the transfer goes on, or undefined if it has stopped everything. */
function writeTransfer(e: TemplateEmitter, { instruction }: Template, exits: Exits): Label | undefined {
  const { f } = e;
  switch (instruction.mnemonic) {
    case 'call':
    case 'callf':
      findTarget(e, instruction);
      pushReturnAddress(e, instruction);
      if (instruction.mnemonic === 'callf') enterSegment(e, TARGET);
      return exits.called;
    case 'jmp':
    case 'jmpf':
    case 'ret':
    case 'retf':
      jumpOrReturn(e, instruction);
      if (instruction.mnemonic.endsWith('f')) enterSegment(e, TARGET);
      return exits.jumped;
    case 'int':
      reportInterrupt(e, instruction);
      saveBudget(f).i32(STOPPED).op(Op.Return);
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

/** What an instruction with short cuts does to its ModRM operand. */
function accessOf({ form }: Template): { size: number; use: Use } {
  const isRead = !form.operands[0].startsWith('E') || form.mnemonic === 'cmp' || form.mnemonic === 'push';
  return { size: form.mnemonic === 'les' ? 4 : form.size, use: isRead ? Use.Read : Use.Write };
}

function isMemoryOnly({ form }: Template): boolean {
  // POP moves SP, which its operand might be.
  return form.mnemonic === 'pop' || form.operands.some((operand) => operand.startsWith('M'));
}

function shortCutsOf(template: Template): Mode[] {
  if (!hasShortCuts(template)) return [];
  return isMemoryOnly(template) ? [Mode.Absolute, Mode.Frame] : [Mode.Absolute, Mode.Register, Mode.Frame];
}

/** Writes one that is no transfer, and falls out of its end. */
function writeStraight(e: TemplateEmitter, template: Template): void {
  const { instruction } = template;
  if (usesImpliedSegment(template)) e.f.get(Own.Override).brIf(e.slow);
  e.begin(template);
  if (instruction.mnemonic === 'enter') e.pushExtra().brIf(e.slow);
  translationOf(instruction.mnemonic)!(e, instruction);
  e.store(-1);
  saveFlags(e);
}

function writeInline(e: TemplateEmitter, template: Template, exits: Exits): void {
  if (translationOf(template.instruction.mnemonic) !== undefined) {
    writeStraight(e, template);
    e.f.br(exits.next);
    return;
  }
  e.begin(template);
  const exit = writeTransfer(e, template, exits);
  e.store(-1);
  saveFlags(e);
  if (exit !== undefined) e.f.br(exit);
}

function writeOutlined(module: ModuleBuilder, writeBody: (e: TemplateEmitter) => void): TemplateEmitter {
  const e = new TemplateEmitter(module.define(OUTLINED));
  const { f } = e;
  PASSED.forEach((_, parameter) => f.get(parameter));
  for (const local of PASSED.toReversed()) f.set(local);
  e.slow = f.block();
  writeBody(e);
  f.get(Own.Cursor).op(Op.Return).end().i32(0);
  return e;
}

/** The Row of the template that has just been written, but for its number. */
function rowOf(e: TemplateEmitter, template: Template): number {
  const { form } = template;
  if (!form.hasModrm) return 0;
  const { size, use } = e.access ?? { size: 0, use: Use.Read };
  return (
    Row.HasModrm |
    (form.size === 1 ? Row.OnBytes : 0) |
    (isMemoryOnly(template) ? Row.MemoryOnly : 0) |
    (size === 0 ? Row.NoAccess : 0) |
    (use << Row.ThirdByte) |
    (size << Row.FourthByte)
  );
}

/** Each inline template is a case, after those of its short cuts, which lead into it. One case calls all the others. */
// prettier-ignore
function writeCases(module: ModuleBuilder, escapes: number, e: TemplateEmitter, exits: Exits): void {
  const { f } = e;
  const templates = listTemplates();
  const inline = templates.filter(isInline);
  const shortCuts = inline.map(shortCutsOf);
  const tables = new DecodeTables();
  const later = Array.from({ length: inline.length + shortCuts.flat().length }, () => f.block()).reverse();
  const [outlined, hasRow, general, prefix] = [f.block(), f.block(), f.block(), f.block()];
  // The last two only so that V8 does not carry their old values round the loop.
  f.i32(0).tee(Own.Override).tee(Own.Offset).set(Local.Address);
  pushFirstCase(f)
    .brTable([e.slow, prefix, general, ...later], e.slow)
    .end();
  readRowAfterPrefix(f).br(hasRow).end();
  readRow(f).end();
  let at = 0;
  const own = shortCuts.map((modes) => later[(at += modes.length + 1) - 1]);
  writeGeneralOperand(e).brTable([e.slow, ...own], outlined).end();

  const functions = templates.filter((template) => !isInline(template)).map((template, number) => {
    const emitter = writeOutlined(module, (own) => writeStraight(own, template));
    const row = rowOf(emitter, template) | (inline.length + number + 1);
    for (const start of template.rows) tables.set(start, template.rowCount, row, Case.General);
    return emitter.f;
  });
  saveBudget(f);
  for (const local of PASSED) f.get(local);
  f.get(Own.Row).i32(Row.Template).op(Op.I32And).i32(inline.length + 1).op(Op.I32Sub);
  f.callIndirect(module.typeIndex(OUTLINED), module.defineTable(functions));
  loadBudget(e).tee(Own.Cursor).brIf(exits.next).br(e.slow);

  let nextCase: number = Case.FirstTemplate;
  inline.forEach((template, number) => {
    const modes = shortCuts[number];
    for (const mode of modes) {
      const { size, use } = accessOf(template);
      f.end();
      e.dataflow = new Dataflow();
      writeShortCut(e, mode, size, use);
      f.br(own[number]);
    }
    f.end();
    writeInline(e, template, exits);
    const row = rowOf(e, template) | (number + 1);
    for (const start of template.rows) {
      tables.set(start, template.rowCount, row, template.form.hasModrm ? Case.General : nextCase);
      modes.forEach((mode, index) => tables.setShortCut(start, template.rowCount, mode, nextCase + index));
    }
    nextCase += modes.length + 1;
  });
  functions.push(writeOutlined(module, (own) => writeEscapes(own, module.typeIndex(FAST_ESCAPE), escapes)).f);
  for (const [start, count] of ESCAPE_ROWS) tables.set(start, count, inline.length + functions.length, Case.General);
  module.addData(State.DecodeTables, tables.bytes);
}

/**
 * Writes the function, which runs from a location until a branch arrives somewhere as hot as the threshold,
 * and returns its index. `escapes` is that of an EscapeTable's functions.
 * Only the cursor and the budget stay in locals from one
 * instruction to the next: each such value costs V8's register allocator much time, which short runs feel.
 */
// prettier-ignore
export function writeInterpreter(module: ModuleBuilder, escapes: number): number {
  const f = module.define(REGION, 'interpret');
  const e = new TemplateEmitter(f);
  enterSegment(e, LOCATION_PARAMETER);
  moveTo(e, LOCATION_PARAMETER);
  loadBudget(e);
  e.slow = f.block();
  const next = f.loop();
  f.get(Own.Cursor).tee(Own.Start).get(Own.Budget).i32(1).op(Op.I32Sub).tee(Own.Budget).i32(0).op(Op.I32LtS).brIf(e.slow);
  e.loadState(State.LastSafeAddress).op(Op.I32GtU).brIf(e.slow);
  const branched = f.block(Type.I32);
  writeCases(module, escapes, e, { next, jumped: f.block(), called: f.block() });
  f.end().i32(Heat.Called).br(branched).end().i32(0).end();
  toHeatAddress(f.get(TARGET)).tee(Local.A).access(MemoryOp.I32Load16U, State.Heat).op(Op.I32Or);
  f.i32(Heat.Arrival).op(Op.I32Add).tee(Local.C);
  e.loadState(State.Threshold).op(Op.I32GeU).if();
  saveBudget(f).get(TARGET).op(Op.Return).end();
  f.get(Local.A).get(Local.C).access(MemoryOp.I32Store16, State.Heat);
  moveTo(e, TARGET).br(next).end().end();
  saveBudget(f.get(Own.Budget).i32(1).op(Op.I32Add).set(Own.Budget)).get(Own.Start);
  truncate(e.loadState(CODE_BASE).op(Op.I32Sub));
  e.pushCodeStart().op(Op.I32Or).i32(INTERPRET).op(Op.I32Or);
  return f.index;
}
