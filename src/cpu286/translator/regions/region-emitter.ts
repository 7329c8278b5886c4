import type { Escape } from '../../../fpu/api.js';
import type { FunctionBuilder } from '../../../wasm/function-builder.js';
import { MemoryOp, Op } from '../../../wasm/opcodes.js';
import { Register, Segment } from '../../api.js';
import { type Instruction, NO_REGISTER } from '../../instruction.js';
import { StackWindow, State } from '../../layout.js';
import {
  isAbsolute,
  isInFrame,
  locationOfNode,
  type Node,
  type Region,
  CodeCheck,
} from '../analysis/graph.js';
import { bit, Cached } from '../emit/dataflow.js';
import { advanceEpoch, Emitter, Local, localOf, segmentField, Use } from '../emit/emitter.js';
import { saveFlags } from '../emit/lazy-flags.js';
import { checkOffset, pushSize, truncate } from '../emit/operands.js';
import { INTERPRET, locationOf, ExitRequest } from '../location.js';

export enum Parameter {
  Entry,
  Depth,
}

/** How translated code reaches what is outside it. The numbers are function indexes. */
export interface Links {
  readonly exactBudget: boolean;
  readonly memory: DataView;
  readonly dispatch: number;
  readonly slowEscape: number;
  heatOf(node: Node): number;
  fastEscape(escape: Escape): number | undefined;
  /** The function whose entry 0 is `location`, if there is one. */
  region(location: number): number | undefined;
}

/** For a guarded region: the function that compares its bytes, and the address of the epoch when it last did. */
export interface Guard {
  readonly comparison: number;
  readonly stamp: number;
}

/** Writes a region's instructions. Each way out saves just what is dirty there. */
export class RegionEmitter extends Emitter {
  readonly knowsImmediates = true;
  readonly mayCall = true;
  /** The instruction being written. */
  node: Node;

  constructor(
    f: FunctionBuilder,
    readonly region: Region,
    readonly links: Links,
    readonly guard: Guard | undefined,
  ) {
    super(f);
    this.node = region.root;
  }

  locate(instruction: Instruction, size: number, use: Use): void {
    const { displacement, segment } = instruction;
    const { frameStart, frameEnd } = this.node.context;
    const { dataStart, dataEnd } = this.region;
    if (isInFrame(instruction) && displacement >= frameStart && displacement + size <= frameEnd) {
      this.checkFrame();
      this.operandLocal = localOf(Cached.Frame);
      this.operandOffset = displacement - frameStart;
    } else if (isAbsolute(instruction) && displacement >= dataStart && displacement + size <= dataEnd) {
      this.checkData();
      this.operandLocal = localOf(Cached.SegmentBase + segment);
      this.operandOffset = displacement;
      if (!this.isCached(Cached.SegmentBase + segment)) this.base(segment).op(Op.Drop);
    } else {
      this.pushOffset(instruction);
      checkOffset(this, segment, size, use, Local.Address);
      this.operandLocal = Local.Address;
      this.operandOffset = 0;
    }
  }

  pushOffset({ base, index, displacement }: Instruction): FunctionBuilder {
    const { f } = this;
    if (base === NO_REGISTER) return f.i32(displacement);
    this.get(base);
    if (index !== NO_REGISTER) this.get(index).op(Op.I32Add);
    if (displacement !== 0) f.i32(displacement).op(Op.I32Add);
    return index === NO_REGISTER && displacement === 0 ? f : truncate(f);
  }

  pushImmediate({ immediate }: Instruction): FunctionBuilder {
    return this.f.i32(immediate);
  }

  pushExtra({ extra }: Instruction): FunctionBuilder {
    return this.f.i32(extra);
  }

  pushNext({ next }: Instruction): FunctionBuilder {
    return this.f.i32(next);
  }

  pushCodeSize(): FunctionBuilder {
    const { check, size } = this.node.context.text;
    return check !== CodeCheck.None ? pushSize(this, Segment.CS, Use.Read) : this.f.i32(size);
  }

  pushCodeStart(): FunctionBuilder {
    return this.f.i32(locationOf(this.node.context.text.codeId, 0));
  }

  checkWrite(address: number, pushLength: () => void): void {
    if (this.guard === undefined) return;
    const { f } = this;
    // One unsigned comparison tells whether the two stretches overlap.
    f.get(address);
    pushLength();
    f.op(Op.I32Add).i32(1).op(Op.I32Sub);
    this.loadState(State.GuardStart).op(Op.I32Sub);
    pushLength();
    this.loadState(State.GuardLength).op(Op.I32Add).i32(1).op(Op.I32Sub).op(Op.I32LtU);
    this.requestIf(ExitRequest.Retranslation);
  }

  startFrame(): void {
    const { frameStart, frameEnd } = this.node.context;
    const { stackDepth } = this.dataflow;
    if (
      !this.isCached(Cached.Stack) ||
      stackDepth + frameStart < 0 ||
      stackDepth + frameEnd > StackWindow.Size
    )
      return;
    this.f
      .get(localOf(Cached.Stack))
      .i32(stackDepth + frameStart)
      .op(Op.I32Add)
      .set(localOf(Cached.Frame));
    this.markCached(Cached.Frame);
  }

  changeCode(): void {
    if (this.guard !== undefined) advanceEpoch(this.f);
  }

  // These two check a whole range at once. A failure only bails out: the interpreter decides if it is a fault.

  checkFrame(): void {
    if (this.isCached(Cached.Frame)) return;
    const { frameStart, frameEnd } = this.node.context;
    truncate(this.get(Register.BP).i32(frameStart).op(Op.I32Add));
    checkOffset(this, Segment.SS, frameEnd - frameStart, Use.Write, localOf(Cached.Frame));
    this.markCached(Cached.Frame);
  }

  checkData(): void {
    if (this.isCached(Cached.Data)) return;
    const { dataStart, dataEnd } = this.region;
    this.loadState(segmentField(Segment.DS, Use.Write))
      .i32(dataEnd - 1)
      .op(Op.I32LtS);
    this.bailOutIf();
    if (this.guard !== undefined) {
      this.base(Segment.DS).i32(dataStart).op(Op.I32Add).set(Local.Address);
      this.checkWrite(Local.Address, () => this.f.i32(dataEnd - dataStart));
    }
    this.markCached(Cached.Data);
  }

  /** Takes the instructions that have run from the budget. */
  charge(): void {
    const { dataflow } = this;
    if (dataflow.uncharged === 0) return;
    this.get(Cached.Budget).i32(dataflow.uncharged).op(Op.I32Sub);
    this.set(Cached.Budget);
    dataflow.uncharged = 0;
  }

  /** Brings memory up to date, for code that goes no further. Unless `charged`, an estimated budget is left as it is. */
  saveAll(charged: boolean): void {
    const { f, dataflow } = this;
    saveFlags(this);
    if (dataflow.uncharged === 0 || !(charged || this.links.exactBudget)) return this.store(-1);
    this.store(~bit(Cached.Budget));
    f.i32(0);
    if (this.isCached(Cached.Budget)) f.get(localOf(Cached.Budget));
    else this.loadState(State.Budget);
    f.i32(dataflow.uncharged).op(Op.I32Sub).access(MemoryOp.I32Store, State.Budget);
  }

  leaveFor(location: number): void {
    this.saveAll(true);
    this.f.i32(location).op(Op.Return);
  }

  protected bailOut(): void {
    this.saveAll(false);
    this.f.i32(locationOfNode(this.node) | INTERPRET).op(Op.Return);
  }
}
