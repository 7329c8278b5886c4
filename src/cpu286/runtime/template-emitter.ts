import type { FunctionBuilder, Label } from '../../wasm/function-builder.js';
import { MemoryOp, Op, Type } from '../../wasm/opcodes.js';
import { Segment } from '../api.js';
import type { Instruction } from '../instruction.js';
import { SegmentField, State } from '../layout.js';
import { Dataflow, Cached } from '../translator/emit/dataflow.js';
import { Emitter, Local, localOf, segmentField, Use } from '../translator/emit/emitter.js';
import { pushSize, truncate } from '../translator/emit/operands.js';
import type { Template } from './templates.js';

/** The fast interpreter's own locals, clear of any emitter's. esbuild cannot count on from another file's enum. */
export enum Own {
  /** The address in memory of the next unread byte of code. */
  Cursor = 38,
  /** The byte after the opcode, and the instruction's Row. */
  Modrm,
  Row,
  /** The address of the overriding segment's record, or 0. */
  Override,
  Record,
  Offset,
  Immediate,
  Extra,
  /** Where in memory the instruction starts. */
  Start,
  Budget,
  End,
}

export const CODE_BASE = State.Segments + Segment.CS * SegmentField.RecordSize + SegmentField.Base;

export const advance = (f: FunctionBuilder, length: number): FunctionBuilder =>
  f.get(Own.Cursor).i32(length).op(Op.I32Add).set(Own.Cursor);

/** The address of each byte register, four bits apiece. */
const BYTE_REGISTER_ADDRESSES = 0x75316420;

/** Replaces the top of the stack, whose low three bits are a register's number, with its address. */
// prettier-ignore
export function toRegisterAddress(f: FunctionBuilder, size: number): FunctionBuilder {
  if (size === 2) return f.i32(7).op(Op.I32And).i32(1).op(Op.I32Shl);
  f.set(Local.FieldValue).i32(BYTE_REGISTER_ADDRESSES).get(Local.FieldValue).i32(2).op(Op.I32Shl);
  return f.op(Op.I32ShrU).i32(7).op(Op.I32And);
}

/** Writes instructions whose operands are found as they run. Nothing stays in a local between them. */
export class TemplateEmitter extends Emitter {
  readonly knowsImmediates = false;
  readonly mayCall = false;
  /** Where an instruction goes that the reference interpreter must run. */
  slow: Label = 0;
  /** What the template being written does to its ModRM operand, which the code before it will check. */
  access: { readonly size: number; readonly use: Use } | undefined = undefined;
  private hasModrm = false;

  constructor(f: FunctionBuilder) {
    super(f);
    for (let local = localOf(Cached.Count); local < Own.End; local++) f.local(Type.I32);
  }

  /** Reads the template's numbers, which leaves the cursor at the next instruction. */
  begin({ form }: Template): void {
    const { f } = this;
    let numbers = 0;
    const read = (access: MemoryOp, length: number): FunctionBuilder =>
      advance(f.get(Own.Cursor).access(access), length);
    const keep = (): FunctionBuilder => f.set(numbers++ === 0 ? Own.Immediate : Own.Extra);
    this.access = undefined;
    this.dataflow = new Dataflow();

    this.hasModrm = form.hasModrm;
    for (const operand of form.operands) {
      const [kind, size] = operand;
      if (kind === 'G') {
        toRegisterAddress(f.get(Own.Modrm).i32(3).op(Op.I32ShrU), size === 'b' ? 1 : 2).set(Local.Field);
      } else if (kind === 'O') read(MemoryOp.I32Load16U, 2).set(Own.Offset);
      else if (kind === 'J') {
        if (size === 'b') read(MemoryOp.I32Load8S, 1);
        else read(MemoryOp.I32Load16U, 2);
        truncate(this.pushNext().op(Op.I32Add));
        keep();
      } else if (kind === 'I' || operand === 'Ap') {
        if (size === 's') truncate(read(MemoryOp.I32Load8S, 1));
        else if (size === 'b') read(MemoryOp.I32Load8U, 1);
        else read(MemoryOp.I32Load16U, 2);
        keep();
        if (operand === 'Ap') read(MemoryOp.I32Load16U, 2).set(Own.Extra);
      } else if (operand === '1') f.i32(1).set(Own.Immediate);
    }
  }

  /** Pops the address of the record of the segment that is used unless there is an override. */
  chooseSegment(): FunctionBuilder {
    return this.f.get(Own.Override).get(Own.Override).op(Op.I32Eqz).op(Op.Select).tee(Own.Record);
  }

  findAddress(): void {
    this.f
      .get(Own.Record)
      .access(MemoryOp.I32Load, SegmentField.Base)
      .get(Own.Offset)
      .op(Op.I32Add)
      .set(Local.Address);
  }

  locate(_: Instruction, size: number, use: Use): void {
    if (this.hasModrm) {
      this.access = { size, use };
      return;
    }
    this.f.i32(segmentField(Segment.DS, SegmentField.Selector));
    this.chooseSegment()
      .access(MemoryOp.I32Load, use)
      .get(Own.Offset)
      .i32(size - 1)
      .op(Op.I32Add)
      .op(Op.I32LtS);
    this.bailOutIf();
    this.findAddress();
  }

  pushOffset(): FunctionBuilder {
    return this.f.get(Own.Offset);
  }

  pushImmediate(): FunctionBuilder {
    return this.f.get(Own.Immediate);
  }

  pushExtra(): FunctionBuilder {
    return this.f.get(Own.Extra);
  }

  pushNext(): FunctionBuilder {
    this.f.get(Own.Cursor);
    return this.loadState(CODE_BASE).op(Op.I32Sub);
  }

  pushCodeSize(): FunctionBuilder {
    return pushSize(this, Segment.CS, Use.Read);
  }

  pushCodeStart(): FunctionBuilder {
    return this.loadState(State.CodeStart);
  }

  checkWrite(): void {}

  changeCode(): void {}

  override bailOutIf(): void {
    this.f.brIf(this.slow);
  }

  protected bailOut(): void {
    this.f.br(this.slow);
  }
}
