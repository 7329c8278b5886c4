import type { FunctionBuilder, Label } from '../../wasm/function-builder.js';
import { MemoryOp, Op, Type } from '../../wasm/opcodes.js';
import { Emulated } from '../decoder.js';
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
import { INTERPRET, STOPPED } from '../translator/location.js';
import { Case, DecodeTables, Mode, Row } from './decode-tables.js';
import { Heat, toHeatAddress } from './heat.js';
import {
  pushFirstCase,
  readRow,
  readRowAfterPrefix,
  writeGeneralOperand,
  writeShortCut,
} from './operand-decoder.js';
import { CODE_BASE, Own, TemplateEmitter } from './template-emitter.js';
import { hasShortCuts, listTemplates, type Template, usesImpliedSegment } from './templates.js';

// An interpreter in WebAssembly, made of the translator's own instructions. It needs no decoded copy of the
// code and no warming up, which is what short programs want, and it counts where branches arrive.

const LOCATION_PARAMETER = 0;
/** With the one prefix that is read here, and a byte to spare so that the next instruction is inside too. */
const LONGEST_INSTRUCTION = 8;
/** Moves to the location in the local `location`. */
// prettier-ignore
function arrive(e: TemplateEmitter, location: number): void {
  const { f } = e;
  f.i32(0).get(location).i32(~0xffff).op(Op.I32And).access(MemoryOp.I32Store, State.CodeStart);
  truncate(e.loadState(CODE_BASE).get(location)).op(Op.I32Add).set(Own.Cursor).i32(0);
  e.pushCodeSize();
  e.loadState(CODE_BASE).op(Op.I32Add).i32(LONGEST_INSTRUCTION).op(Op.I32Sub).access(MemoryOp.I32Store, State.LastSafeAddress);
}

/** Leaves the new budget in A too. */
function addToBudget(e: TemplateEmitter, amount: number): FunctionBuilder {
  e.f.i32(0);
  return e
    .loadState(State.Budget)
    .i32(amount)
    .op(Op.I32Add)
    .tee(Local.A)
    .access(MemoryOp.I32Store, State.Budget);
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
      f.i32(STOPPED).op(Op.Return);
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

/** Returns the template's Row, but for its case. */
function writeTemplate(e: TemplateEmitter, template: Template, exits: Exits): number {
  const { form } = template;
  if (usesImpliedSegment(template)) e.f.get(Own.Override).brIf(e.slow);
  e.begin(template);
  const exit = writeInstruction(e, template, exits);
  e.store(-1);
  saveFlags(e);
  if (exit !== undefined) e.f.br(exit);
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

/** Each template is a case, after those of its short cuts, which lead into it. */
function writeCases(e: TemplateEmitter, exits: Exits): Uint8Array {
  const { f } = e;
  const templates = listTemplates();
  const shortCuts = templates.map(shortCutsOf);
  const tables = new DecodeTables();
  const later = Array.from({ length: templates.length + shortCuts.flat().length }, () => f.block()).reverse();
  const [hasRow, general, prefix] = [f.block(), f.block(), f.block()];
  // The last two only so that V8 does not carry their old values round the loop.
  f.i32(0).tee(Own.Override).tee(Own.Offset).set(Local.Address);
  pushFirstCase(f)
    .brTable([e.slow, prefix, general, ...later], e.slow)
    .end();
  readRowAfterPrefix(f).br(hasRow).end();
  readRow(f).end();
  let at = 0;
  const own = shortCuts.map((modes) => later[(at += modes.length + 1) - 1]);
  writeGeneralOperand(e).brTable([e.slow, ...own], e.slow);
  let nextCase: number = Case.FirstTemplate;
  templates.forEach((template, number) => {
    const modes = shortCuts[number];
    for (const mode of modes) {
      const { size, use } = accessOf(template);
      f.end();
      e.dataflow = new Dataflow();
      writeShortCut(e, mode, size, use);
      f.br(own[number]);
    }
    f.end();
    const row = writeTemplate(e, template, exits) | (number + 1);
    for (const start of template.rows) {
      tables.set(start, template.rowCount, row, template.form.hasModrm ? Case.General : nextCase);
      modes.forEach((mode, index) => tables.setShortCut(start, template.rowCount, mode, nextCase + index));
    }
    nextCase += modes.length + 1;
  });
  return tables.bytes;
}

/**
 * Writes the function, which runs from a location until a branch arrives somewhere as hot as the threshold,
 * and returns the tables that it needs at State.DecodeTables. Only the cursor stays in a local from one
 * instruction to the next: each such value costs V8's register allocator much time, which short runs feel.
 */
// prettier-ignore
export function writeInterpreter(f: FunctionBuilder): Uint8Array {
  const e = new TemplateEmitter(f);
  arrive(e, LOCATION_PARAMETER);
  e.slow = f.block();
  const next = f.loop();
  f.i32(0).get(Own.Cursor).access(MemoryOp.I32Store, State.InstructionAddress);
  addToBudget(e, -1).get(Local.A).i32(0).op(Op.I32LtS).brIf(e.slow).get(Own.Cursor);
  e.loadState(State.LastSafeAddress).op(Op.I32GtU).brIf(e.slow);
  const branched = f.block(Type.I32);
  const tables = writeCases(e, { next, jumped: f.block(), called: f.block() });
  f.end().i32(Heat.Called).br(branched).end().i32(0).end();
  toHeatAddress(f.get(TARGET)).tee(Local.A).access(MemoryOp.I32Load16U, State.Heat).op(Op.I32Or);
  f.i32(Heat.Arrival).op(Op.I32Add).tee(Local.C);
  e.loadState(State.Threshold).op(Op.I32GeU).if().get(TARGET).op(Op.Return).end();
  f.get(Local.A).get(Local.C).access(MemoryOp.I32Store16, State.Heat);
  arrive(e, TARGET);
  f.br(next).end().end();
  addToBudget(e, 1);
  e.loadState(State.InstructionAddress);
  truncate(e.loadState(CODE_BASE).op(Op.I32Sub));
  e.pushCodeStart().op(Op.I32Or).i32(INTERPRET).op(Op.I32Or);
  return tables;
}
