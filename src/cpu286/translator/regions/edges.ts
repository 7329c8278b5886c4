import type { Label } from '../../../wasm/function-builder.js';
import { Op } from '../../../wasm/opcodes.js';
import { Register, Segment } from '../../api.js';
import { NO_REGISTER, OperandKind } from '../../instruction.js';
import { runsOtherCode, isAbsolute, isInFrame, isWithin, type Loop, type Node } from '../analysis/graph.js';
import { bit, FlagSource, Dataflow, Cached } from '../emit/dataflow.js';
import { makePair, saveFlags } from '../emit/lazy-flags.js';
import { Parameter, type RegionEmitter } from './region-emitter.js';

/** What every edge into a join point must have in locals, and may leave dirty. */
interface Convention {
  readonly cached: number;
  readonly dirty: number;
}

const IN_MEMORY: Convention = { cached: 0, dirty: 0 };
const AFTER_CALL: Convention = { cached: (1 << Register.SP) | (1 << Register.BP), dirty: 0 };
const READ_ONLY = ['cmp', 'test', 'push'];

export function isJoinPoint({ predecessors, isEntry }: Node): boolean {
  return isEntry || predecessors.length > 1;
}

function isReturnSite({ predecessors, isEntry }: Node): boolean {
  return isEntry && predecessors.every(runsOtherCode);
}

/** A loop that seldom calls keeps its registers in locals. A guess serves, as each edge makes it true. */
function conventionOf({ header, nodes }: Loop, { region, links }: RegionEmitter): Convention {
  let cached = 0;
  let dirty = bit(Cached.Budget);
  let calls = 0;
  for (const node of nodes) {
    const { instruction, context } = node;
    const { first, second, base, index, size, mnemonic } = instruction;
    const registerMask = size === 2 ? 7 : 3;
    if (runsOtherCode(node)) calls += links.heatOf(node.successors[0]);
    if (second < OperandKind.Memory) cached |= bit(second & registerMask);
    if (first < OperandKind.Memory) cached |= bit(first & registerMask);
    if (first < OperandKind.Memory && !READ_ONLY.includes(mnemonic)) dirty |= bit(first & registerMask);
    if (mnemonic === 'loop') dirty |= bit(Register.CX);
    if ((first !== OperandKind.Memory && second !== OperandKind.Memory) || mnemonic === 'lea') continue;
    if (isInFrame(instruction)) {
      if (context === header.context && context.frameEnd > context.frameStart) cached |= bit(Cached.Frame);
      continue;
    }
    if (isAbsolute(instruction) && region.dataEnd > 0) cached |= bit(Cached.Data);
    if (base !== NO_REGISTER) cached |= bit(base);
    if (index !== NO_REGISTER) cached |= bit(index);
    if (instruction.segment === Segment.DS) cached |= bit(Cached.SegmentBase + Segment.DS);
  }
  const callsOften = 2 * calls > links.heatOf(header);
  return callsOften ? IN_MEMORY : { cached: cached | dirty, dirty };
}

/** Writes the edges of the flow graph. At a join point, each edge must leave the same values in locals. */
export class Edges {
  /** The loop around the whole of an irreducible region, which starts by choosing an entry. */
  restart: Label | undefined;
  private readonly conventions = new Map<Loop, Convention>();

  constructor(private readonly e: RegionEmitter) {}

  /** From the instruction being written. */
  follow(target: Node): void {
    const { e } = this;
    const source = e.node;
    if (target.order > source.order) return this.enter(target);
    e.node = target;
    e.charge();
    e.get(Cached.Budget).i32(0).op(Op.I32LeS);
    e.bailOutIf();
    if (target.loop?.header === target && isWithin(source, target.loop)) {
      this.reconcile(target);
      e.f.br(target.label!);
    } else {
      e.saveAll(true);
      e.f.i32(target.entryNumber).set(Parameter.Entry).br(this.restart!);
    }
    e.node = source;
  }

  /** From somewhere earlier in the function. */
  enter(target: Node): void {
    const { e } = this;
    const source = e.node;
    if (isJoinPoint(target)) {
      e.node = target;
      this.reconcile(target);
      e.node = source;
    }
    target.dataflow = target.dataflow === undefined ? e.dataflow : meet(target.dataflow, e.dataflow);
    if (target.label !== undefined) e.f.br(target.label);
  }

  /** What holds at the top of a loop, whose back edges are yet to be written. */
  dataflowAtHeader(header: Node): Dataflow {
    const dataflow = Object.assign(new Dataflow(), this.conventionAt(header));
    dataflow.flagSource = FlagSource.Pair;
    dataflow.flagsDirty = true;
    return dataflow;
  }

  private conventionAt({ loop, context }: Node): Convention {
    if (loop === undefined) return IN_MEMORY;
    const convention = this.conventions.get(loop) ?? conventionOf(loop, this.e);
    this.conventions.set(loop, convention);
    if (context === loop.header.context) return convention;
    return { cached: convention.cached & ~bit(Cached.Frame), dirty: convention.dirty };
  }

  private reconcile(target: Node): void {
    const { e } = this;
    const isHeader = target.loop?.header === target;
    const isBare = !isHeader && isReturnSite(target);
    const { cached, dirty } = isBare ? AFTER_CALL : this.conventionAt(target);
    if (isHeader || e.links.exactBudget) e.charge();
    e.store(~dirty);
    e.dataflow.dirty &= dirty;
    if (cached & bit(Cached.Frame)) e.checkFrame();
    if (cached & bit(Cached.Data)) e.checkData();
    for (let value = 0; value < Cached.Frame; value++) {
      if (cached & ~e.dataflow.cached & bit(value)) e.get(value).op(Op.Drop);
    }
    e.uncache(Cached.Stack);
    if (isBare) {
      saveFlags(e);
      e.dataflow.flagSource = FlagSource.Memory;
      e.dataflow.flagsDirty = false;
    } else makePair(e);
  }
}

function meet(dataflow: Dataflow, other: Dataflow): Dataflow {
  dataflow.cached &= other.cached;
  dataflow.dirty |= other.dirty;
  dataflow.flagsDirty ||= other.flagsDirty;
  dataflow.uncharged = Math.max(dataflow.uncharged, other.uncharged);
  return dataflow;
}
