import type { FunctionBuilder } from '../../../wasm/function-builder.js';
import { MemoryOp, Op, Type } from '../../../wasm/opcodes.js';
import { Register, Segment } from '../../api.js';
import type { Instruction } from '../../instruction.js';
import { SegmentField, State } from '../../layout.js';
import { ExitRequest } from '../location.js';
import { Exit } from '../observer.js';
import { bit, Dataflow, Cached } from './dataflow.js';

/** The locals that instructions use. They come after the function's two parameters. */
export enum Local {
  /** The flags' sources. */
  Result = 2,
  Left,
  Right,
  Carry,
  Overflow,
  /** The offset in SS at which the stack window starts. */
  StackOffset,
  /** The address of a region's frame: see analysis/stack-tracking.ts. */
  Frame,
  /** The last offset in SS. */
  StackLimit,
  /** These hold nothing from one instruction to the next. */
  Address,
  A,
  B,
  C,
  D,
  E,
  /** For a OperandKind.Field operand: the register's address, and a value on its way there. */
  Field,
  FieldValue,
  FirstValue,
}

/** What is done to a memory operand, as the field that limits it. */
export enum Use {
  Read = SegmentField.ReadLimit,
  Write = SegmentField.WriteLimit,
}

/** Writes the code of an instruction that goes on to the next, other than an 80287 escape. */
export type Translation = (e: Emitter, instruction: Instruction) => void;

export const localOf = (value: number): number => Local.FirstValue + value;

export function segmentField(segment: Segment, field: SegmentField | Use): number {
  return State.Segments + segment * SegmentField.RecordSize + field;
}

function exitOf(request: ExitRequest): Exit {
  if (request === ExitRequest.Descriptor) return Exit.Descriptor;
  return request === ExitRequest.Misprediction ? Exit.Misprediction : Exit.ChangedCode;
}

/** Tells guarded regions that other code has run, and may have changed theirs: see regions/mutable-code.ts. */
export function advanceEpoch(f: FunctionBuilder): FunctionBuilder {
  return f
    .i32(0)
    .i32(0)
    .access(MemoryOp.I32Load, State.Epoch)
    .i32(1)
    .op(Op.I32Add)
    .access(MemoryOp.I32Store, State.Epoch);
}

/**
 * Writes instructions as WebAssembly, for a translated region or for the fast interpreter. Registers are loaded
 * into locals when first needed and stored later, as `dataflow` records. An instruction makes every check before
 * it changes anything. If one fails it "bails out", and the reference interpreter runs it from the start.
 */
export abstract class Emitter {
  dataflow = new Dataflow();
  /** The memory operand is at this local plus this offset. */
  operandLocal: number = Local.Address;
  operandOffset = 0;
  frameSize = 0;
  /** Whether an instruction's numbers are known now, rather than read when it runs. */
  abstract readonly knowsImmediates: boolean;
  /** One call anywhere in a function, as a bulk instruction makes, has V8 keep its locals in memory too. */
  abstract readonly mayCall: boolean;

  constructor(readonly f: FunctionBuilder) {
    for (let local = Local.Result; local < localOf(Cached.Count); local++) f.local(Type.I32);
  }

  /** Checks the instruction's memory operand and notes where it is. */
  abstract locate(instruction: Instruction, size: number, use: Use): void;
  abstract pushOffset(instruction: Instruction): FunctionBuilder;
  abstract pushImmediate(instruction: Instruction): FunctionBuilder;
  abstract pushExtra(instruction: Instruction): FunctionBuilder;
  abstract pushNext(instruction: Instruction): FunctionBuilder;
  abstract pushCodeSize(): FunctionBuilder;
  /** Pushes the location of the code segment's offset 0. */
  abstract pushCodeStart(): FunctionBuilder;
  /** Bytes at the local `address` are about to be written. */
  abstract checkWrite(address: number, pushLength: () => void): void;
  /** CS has just been loaded. */
  abstract changeCode(): void;
  /** Saves what is dirty, and leaves the whole instruction to the reference interpreter. */
  protected abstract bailOut(exit: Exit): void;

  isCached(value: number): boolean {
    return (this.dataflow.cached & bit(value)) !== 0;
  }

  markCached(value: number): void {
    this.dataflow.cached |= bit(value);
  }

  uncache(value: number): void {
    this.dataflow.cached &= ~bit(value);
  }

  loadState(address: number): FunctionBuilder {
    return this.f.i32(0).access(MemoryOp.I32Load, address);
  }

  /** Pushes `size` bytes of guest memory, from `offset` past the address in the local `base`. */
  loadFrom(base: number, offset: number, size: number): FunctionBuilder {
    return this.f.get(base).access(size === 2 ? MemoryOp.I32Load16U : MemoryOp.I32Load8U, offset);
  }

  /** Stores the local `value` there. Unless it `fits`, it may have bits beyond `size`. */
  storeTo(base: number, offset: number, size: number, value: number, _fits: boolean): void {
    this.f
      .get(base)
      .get(value)
      .access(size === 2 ? MemoryOp.I32Store16 : MemoryOp.I32Store8, offset);
  }

  /** For any other write to guest memory. */
  forgetVariables(): void {
    this.dataflow.held = [];
  }

  /** Pushes the offset in SS of an offset in the frame. */
  pushInFrame(offset: number): FunctionBuilder {
    this.f.get(Local.Frame);
    const f = this.base(Segment.SS).op(Op.I32Sub).i32(offset).op(Op.I32Add);
    return offset >= 0 && offset < this.frameSize ? f : f.i32(0xffff).op(Op.I32And);
  }

  /** Sets SP or BP to an offset in the frame, which takes no code. */
  setInFrame(register: Register, offset: number): void {
    this.noteInFrame(register, offset);
    this.dataflow.dirty |= bit(register);
  }

  /** Notes where SP or BP is. If that is undefined, it goes back into its local. */
  noteInFrame(register: Register, offset: number | undefined): void {
    const { dataflow } = this;
    const known = this.inFrame(register);
    if (offset === known) return;
    if (offset === undefined) {
      this.pushInFrame(known!).set(localOf(register));
      this.markCached(register);
    }
    if (register === Register.BP) dataflow.bp = offset;
    else {
      dataflow.sp = offset;
      this.uncache(Cached.Stack);
    }
  }

  private inFrame(value: number): number | undefined {
    return value === Register.SP ? this.dataflow.sp : value === Register.BP ? this.dataflow.bp : undefined;
  }

  /** Pushes a register, the budget or a segment's base. */
  get(value: number): FunctionBuilder {
    const { f } = this;
    const offset = this.inFrame(value);
    if (offset !== undefined) return this.pushInFrame(offset);
    if (this.isCached(value)) return f.get(localOf(value));
    this.markCached(value);
    if (value < Cached.Budget) f.i32(0).access(MemoryOp.I32Load16U, State.Registers + 2 * value);
    else if (value === Cached.Budget) this.loadState(State.Budget);
    else this.loadState(segmentField(value - Cached.SegmentBase, SegmentField.Base));
    return f.tee(localOf(value));
  }

  /** Pops a register's value, which has no bits above the 16th, or the budget. */
  set(value: number): void {
    const { dataflow } = this;
    this.f.set(localOf(value));
    dataflow.cached |= bit(value);
    dataflow.dirty |= bit(value);
    if (value <= Register.BX) this.uncache(Cached.LowByte + value);
    if (value === Register.BP) dataflow.bp = undefined;
    if (value !== Register.SP) return;
    dataflow.sp = undefined;
    this.uncache(Cached.Stack);
  }

  base(segment: Segment): FunctionBuilder {
    return this.get(Cached.SegmentBase + segment);
  }

  /** Stores those of `values` that are dirty. It does not note that they are now clean. */
  store(values: number): void {
    const { f } = this;
    for (let left = this.dataflow.dirty & values; left !== 0; left &= left - 1) {
      const value = 31 - Math.clz32(left & -left);
      f.i32(0);
      this.get(value);
      if (value === Cached.Budget) f.access(MemoryOp.I32Store, State.Budget);
      else f.access(MemoryOp.I32Store16, State.Registers + 2 * value);
    }
  }

  /** Pops a condition, and bails out if it holds. */
  bailOutIf(exit = Exit.Check): void {
    this.f.if();
    this.bailOut(exit);
    this.f.end();
  }

  /** Bails out, and records why. `detail` is a local to add to that. */
  request(request: ExitRequest, detail?: number): void {
    const { f } = this;
    f.i32(0).i32(request);
    if (detail !== undefined) f.get(detail).op(Op.I32Or);
    f.access(MemoryOp.I32Store, State.ExitRequest);
    this.bailOut(exitOf(request));
  }

  /** The same, if the condition that it pops holds. */
  requestIf(request: ExitRequest, detail?: number): void {
    this.f.if();
    this.request(request, detail);
    this.f.end();
  }
}
