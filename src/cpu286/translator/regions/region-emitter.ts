import type { Escape } from '../../../fpu/api.js';
import type { FunctionBuilder } from '../../../wasm/function-builder.js';
import { MemoryOp, Op } from '../../../wasm/opcodes.js';
import { Register, Segment } from '../../api.js';
import { type Instruction, NO_REGISTER, OperandKind } from '../../instruction.js';
import { State } from '../../layout.js';
import { isNearAbsolute, isInFrame, locationOfNode, type Node, type Region } from '../analysis/graph.js';
import { CodeCheck } from '../code-segment.js';
import { bit, Cached, Dataflow } from '../emit/dataflow.js';
import { advanceEpoch, Emitter, Local, localOf, Use } from '../emit/emitter.js';
import { saveFlags } from '../emit/lazy-flags.js';
import { checkOffset, pushSize, truncate } from '../emit/operands.js';
import { type Variable, Variables } from '../emit/variables.js';
import { INTERPRET, locationOf, ExitRequest } from '../location.js';
import type { Exit } from '../observer.js';

export enum Parameter {
  Entry,
  Depth,
}

/** The local that has SS's base throughout a region, and DS's too if it is near. */
export const STACK_BASE = localOf(Cached.SegmentBase + Segment.SS);

/** A displacement this small is that of a field, and is not expected to take an offset round the segment. */
const FURTHEST_FIELD = 64;

/** How translated code reaches what is outside it. The numbers are function indexes. */
export interface Links {
  readonly exactBudget: boolean;
  readonly memory: DataView;
  readonly dispatch: number;
  /** The index of a region's type, if the module has the table of regions. */
  readonly regionType: number | undefined;
  readonly slowEscape: number;
  readonly reportExit: number | undefined;
  heatOf(node: Node): number;
  fastEscape(escape: Escape): number | undefined;
  /** The function whose entry 0 is `location`, if there is one. */
  region(location: number): number | undefined;
}

/** For a guarded region: the function that compares its bytes, and the address of the epoch when it last did. */
export interface Guard {
  readonly comparison: number;
  readonly stamp: number;
  /** As in an impure program, the code is in the stack's segment, and is taken to be below all that is written. */
  readonly isBelowData: boolean;
}

/** Writes a region's instructions. Each way out saves just what is dirty there. */
export class RegionEmitter extends Emitter {
  readonly knowsImmediates = true;
  readonly mayCall = true;
  /** The instruction being written. */
  node: Node;
  /** A local that says where to bail out to, while that is not known to be `node`. */
  exitLocation: number | undefined = undefined;
  readonly variables = new Variables(this);

  constructor(
    f: FunctionBuilder,
    readonly region: Region,
    readonly links: Links,
    readonly guard: Guard | undefined,
  ) {
    super(f);
    this.node = region.root;
  }

  /** Starts on code that comes to `node` with the whole processor in memory. */
  arriveAt(node: Node): void {
    this.node = node;
    this.dataflow = new Dataflow();
    this.dataflow.sp = node.sp;
    this.dataflow.bp = node.bp;
  }

  override base(segment: Segment): FunctionBuilder {
    return this.isStack(segment) ? this.f.get(STACK_BASE) : super.base(segment);
  }

  private isStack(segment: Segment): boolean {
    return segment === Segment.SS || (segment === Segment.DS && this.region.isNear);
  }

  /** The memory operand of `node`, if it is at a fixed place that the prologue has checked. */
  variableOf({ instruction, bp }: Node, size: number): Variable | undefined {
    const { displacement } = instruction;
    const width = Math.min(size, 2);
    if (isNearAbsolute(this.region, instruction, size))
      return this.variables.at(STACK_BASE, displacement, width);
    if (bp === undefined || !isInFrame(instruction)) return undefined;
    const offset = bp + displacement;
    return offset >= 0 && offset + size <= this.frameSize
      ? this.variables.at(Local.Frame, offset, width)
      : undefined;
  }

  /** Whether an instruction that is otherwise safe may bail out. */
  hasCheck(node: Node): boolean {
    const { instruction, context, sp } = node;
    const { mnemonic, first, second, size } = instruction;
    if (this.links.exactBudget || context.text.check === CodeCheck.Verified) return true;
    if (first >= OperandKind.Segment || node.expectedBp !== undefined) return true;
    const usesStack = mnemonic === 'push' || mnemonic === 'pop' || mnemonic === 'call';
    if (usesStack && (sp === undefined || sp < 2 || sp + 2 > this.frameSize)) return true;
    const hasMemory = (first === OperandKind.Memory || second === OperandKind.Memory) && mnemonic !== 'lea';
    return hasMemory && this.variableOf(node, size) === undefined;
  }

  override loadFrom(base: number, offset: number, size: number): FunctionBuilder {
    if (base !== Local.Frame && base !== STACK_BASE) return super.loadFrom(base, offset, size);
    return this.variables.push(this.variables.at(base, offset, size));
  }

  override storeTo(base: number, offset: number, size: number, value: number, fits: boolean): void {
    const { variables } = this;
    super.storeTo(base, offset, size, value, fits);
    if (base !== Local.Frame && base !== STACK_BASE) variables.writtenThroughPointer(base, size);
    else variables.written(variables.at(base, offset, size), value, fits);
  }

  locate(instruction: Instruction, size: number, use: Use): void {
    const { segment } = instruction;
    const variable = this.variableOf(this.node, size);
    if (variable !== undefined) {
      this.operandLocal = variable.base;
      this.operandOffset = variable.offset;
      return;
    }
    if (this.isStack(segment)) this.locateInStackSegment(instruction, size, use);
    else {
      this.pushOffset(instruction);
      checkOffset(this, segment, size, use, Local.Address);
    }
    this.operandLocal = Local.Address;
    this.operandOffset = 0;
  }

  /** With the limit in a local, V8 sees when a check repeats an earlier one, and drops it. */
  private locateInStackSegment(instruction: Instruction, size: number, use: Use): void {
    const { f, region } = this;
    const { base, index, displacement } = instruction;
    const isField =
      base !== NO_REGISTER && index === NO_REGISTER && displacement > 0 && displacement < FURTHEST_FIELD;
    const guesses = isField && !region.isCautious;
    if (guesses) this.get(base).i32(displacement).op(Op.I32Add);
    else this.pushOffset(instruction);
    f.tee(Local.Address);
    if (size > 2) f.i32(size - 2).op(Op.I32Add);
    f.get(Local.StackLimit).op(size > 1 ? Op.I32GeS : Op.I32GtS);
    if (guesses) this.requestIf(ExitRequest.Misprediction);
    else this.bailOutIf();
    f.get(STACK_BASE).get(Local.Address).op(Op.I32Add).set(Local.Address);
    if (use === Use.Read) return;
    if (this.guard?.isBelowData) this.checkAboveCode(Local.Address);
    else this.checkWrite(Local.Address, () => f.i32(size));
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
    f.get(address);
    this.loadState(State.GuardEnd).op(Op.I32LtU).get(address);
    pushLength();
    f.op(Op.I32Add);
    this.loadState(State.GuardStart).op(Op.I32GtU).op(Op.I32And);
    this.requestIf(ExitRequest.Retranslation);
  }

  /** Where the guard `isBelowData`, this does for `checkWrite`. */
  checkAboveCode(address: number): void {
    this.f.get(address);
    this.loadState(State.GuardEnd).op(Op.I32LtU);
    this.requestIf(ExitRequest.Misprediction);
  }

  changeCode(): void {
    if (this.guard !== undefined) advanceEpoch(this.f);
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

  /** Stores the flags and the general registers now, for code that has several exits ahead and little else. */
  flush(): void {
    const { dataflow } = this;
    const later = bit(Register.SP) | bit(Cached.Budget);
    saveFlags(this);
    this.store(~later);
    dataflow.dirty &= later;
    dataflow.flagsDirty = false;
  }

  /** Tells the observer, if there is one. */
  report(exit: Exit): void {
    const { reportExit } = this.links;
    if (reportExit === undefined) return;
    this.f.i32(exit);
    this.pushLocation(0).call(reportExit);
  }

  leaveFor(location: number, exit: Exit): void {
    this.saveAll(true);
    this.report(exit);
    this.f.i32(location).op(Op.Return);
  }

  protected bailOut(exit: Exit): void {
    this.saveAll(false);
    this.report(exit);
    this.pushLocation(INTERPRET).op(Op.Return);
  }

  private pushLocation(mark: number): FunctionBuilder {
    const { f, exitLocation } = this;
    return exitLocation === undefined
      ? f.i32(locationOfNode(this.node) | mark)
      : f.get(exitLocation).i32(mark).op(Op.I32Or);
  }
}
