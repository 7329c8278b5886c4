import { Register, Segment } from '../api.js';
import type { Escape } from '../fpu/api.js';
import { SegmentField, State } from '../layout.js';
import type { FunctionBuilder } from '../wasm/function-builder.js';
import { Access, Op, Type } from '../wasm/opcodes.js';
import { saveFlags } from './flag-code.js';
import type { Node, Region } from './graph.js';
import { bit, Known, Value } from './known.js';
import { INTERPRET, locationOf, type Request } from './location.js';

/** A region's parameters and locals. */
export enum Local {
  Entry,
  Depth,
  /** The flags' sources. */
  Result,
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
  FirstValue,
}

/** How translated code reaches what is outside it. The numbers are function indexes. */
export interface Links {
  readonly exactBudget: boolean;
  /** The bits that every loaded code selector has. */
  readonly privilege: number;
  readonly memory: DataView;
  readonly dispatch: number;
  readonly slowEscape: number;
  fastEscape(escape: Escape): number | undefined;
  /** The function whose entry 0 is `location`, if there is one. */
  region(location: number): number | undefined;
}

export const localOf = (value: number): number => Local.FirstValue + value;

export function segmentField(segment: Segment, field: SegmentField): number {
  return State.Segments + segment * SegmentField.RecordSize + field;
}

export function locationOfNode({ context, instruction }: Node): number {
  return locationOf(context.text.identity, instruction.offset);
}

/**
 * Writes one region's code. Registers are loaded when first needed and saved only on a way out, so each
 * way out is written for what is `known` there. An instruction takes its last way out before it changes
 * anything, and the interpreter then runs it from the start.
 */
export class Emitter {
  known = new Known();
  /** The instruction being written. */
  node: Node;
  /** The memory operand is at this local plus this offset. */
  operandLocal: number = Local.Address;
  operandOffset = 0;

  constructor(
    readonly f: FunctionBuilder,
    readonly region: Region,
    readonly links: Links,
  ) {
    this.node = region.root;
    for (let local = Local.Result; local < localOf(Value.Count); local++) f.local(Type.I32);
  }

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
    if (value === Register.BP) this.forget(Value.Frame);
    if (value === Register.SP) this.forget(Value.Stack);
  }

  base(segment: Segment): FunctionBuilder {
    return this.get(Value.SegmentBase + segment);
  }

  /** Takes the instructions that have run from the budget. */
  charge(): void {
    const { known } = this;
    if (known.uncharged === 0) return;
    this.get(Value.Budget).i32(known.uncharged).op(Op.I32Sub);
    this.set(Value.Budget);
    known.uncharged = 0;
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

  /** Brings memory up to date, for code that goes no further. An estimated budget may be let off its charge. */
  saveAll(charged: boolean): void {
    const { f, known } = this;
    saveFlags(this);
    if (known.uncharged === 0 || !(charged || this.links.exactBudget)) return this.store(-1);
    this.store(~bit(Value.Budget));
    f.i32(0);
    if (this.holds(Value.Budget)) f.get(localOf(Value.Budget));
    else this.loadState(State.Budget);
    f.i32(known.uncharged).op(Op.I32Sub).access(Access.I32Store, State.Budget);
  }

  leaveFor(location: number): void {
    this.saveAll(true);
    this.f.i32(location).op(Op.Return);
  }

  /** Pops a condition. If it holds, the interpreter takes over at this instruction. */
  exitIf(): void {
    this.f.if();
    this.finishExit();
  }

  /** The same, with a request. `detail` is a local to add to it. */
  requestIf(request: Request, detail?: number): void {
    const { f } = this;
    f.if().i32(0).i32(request);
    if (detail !== undefined) f.get(detail).op(Op.I32Or);
    f.access(Access.I32Store, State.Request);
    this.finishExit();
  }

  private finishExit(): void {
    this.saveAll(false);
    this.f
      .i32(locationOfNode(this.node) | INTERPRET)
      .op(Op.Return)
      .end();
  }
}
