import { Register, type Segment } from '../api.js';
import type { Instruction } from '../instruction.js';
import { SegmentField, State } from '../layout.js';
import type { FunctionBuilder } from '../../wasm/function-builder.js';
import { Access, Op, Type } from '../../wasm/opcodes.js';
import { bit, Known, Value } from './known.js';
import type { Request } from './location.js';

/** The locals that instructions use. They come after the function's two parameters. */
export enum Local {
  /** The flags' sources. */
  Result = 2,
  Left,
  Right,
  Carry,
  Overflow,
  /** The offset in SS at which the Stack stretch starts. */
  StackOffset,
  /** These hold nothing from one instruction to the next. */
  Address,
  A,
  B,
  C,
  D,
  E,
  /** For a Place.Field operand: the register's address, and a value on its way there. */
  Field,
  FieldValue,
  FirstValue,
}

/** What is done to a memory operand, as the field that limits it. */
export enum Use {
  Read = SegmentField.ReadLimit,
  Write = SegmentField.WriteLimit,
}

export const localOf = (value: number): number => Local.FirstValue + value;

export function segmentField(segment: Segment, field: SegmentField | Use): number {
  return State.Segments + segment * SegmentField.RecordSize + field;
}

/**
 * Writes instructions as WebAssembly, for a translated region or for the fast interpreter. Registers are
 * loaded when first needed and saved later, by what is `known`. An instruction takes its last way out before
 * it changes anything, and the reference interpreter then runs it from the start.
 */
export abstract class Emitter {
  known = new Known();
  /** The memory operand is at this local plus this offset. */
  operandLocal: number = Local.Address;
  operandOffset = 0;
  /** Whether an instruction's numbers are known now, rather than read when it runs. */
  abstract readonly knowsImmediates: boolean;
  /** One call anywhere in a function, as a bulk instruction makes, has V8 keep its locals in memory too. */
  abstract readonly mayCall: boolean;

  constructor(readonly f: FunctionBuilder) {
    for (let local = Local.Result; local < localOf(Value.Count); local++) f.local(Type.I32);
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
  /** BP has just been set to SP. */
  abstract startFrame(): void;
  /** CS has just been loaded. */
  abstract changeCode(): void;
  /** Leaves the instruction to the reference interpreter. */
  protected abstract exit(): void;

  holds(value: number): boolean {
    return (this.known.held & bit(value)) !== 0;
  }

  learn(value: number): void {
    this.known.held |= bit(value);
  }

  forget(value: number): void {
    this.known.held &= ~bit(value);
  }

  loadState(address: number): FunctionBuilder {
    return this.f.i32(0).access(Access.I32Load, address);
  }

  /** Pushes a register, the budget or a segment's base. */
  get(value: number): FunctionBuilder {
    const { f } = this;
    if (this.holds(value)) return f.get(localOf(value));
    this.learn(value);
    if (value < Value.Budget) f.i32(0).access(Access.I32Load16U, State.Registers + 2 * value);
    else if (value === Value.Budget) this.loadState(State.Budget);
    else this.loadState(segmentField(value - Value.SegmentBase, SegmentField.Base));
    return f.tee(localOf(value));
  }

  /** Pops a register's value, which has no bits above the 16th, or the budget. */
  set(value: number): void {
    const { known } = this;
    this.f.set(localOf(value));
    known.held |= bit(value);
    known.unsaved |= bit(value);
    if (value <= Register.BX) this.forget(Value.LowByte + value);
    if (value === Register.BP) this.forget(Value.Frame);
    if (value === Register.SP) this.forget(Value.Stack);
  }

  base(segment: Segment): FunctionBuilder {
    return this.get(Value.SegmentBase + segment);
  }

  /** Stores those of `values` that are unsaved. It does not note that they now are saved. */
  store(values: number): void {
    const { f } = this;
    for (let left = this.known.unsaved & values; left !== 0; left &= left - 1) {
      const value = 31 - Math.clz32(left & -left);
      f.i32(0).get(localOf(value));
      if (value === Value.Budget) f.access(Access.I32Store, State.Budget);
      else f.access(Access.I32Store16, State.Registers + 2 * value);
    }
  }

  /** Pops a condition, and exits if it holds. */
  exitIf(): void {
    this.f.if();
    this.exit();
    this.f.end();
  }

  /** The same, with a request. `detail` is a local to add to it. */
  requestIf(request: Request, detail?: number): void {
    const { f } = this;
    f.if().i32(0).i32(request);
    if (detail !== undefined) f.get(detail).op(Op.I32Or);
    f.access(Access.I32Store, State.Request);
    this.exit();
    f.end();
  }
}
