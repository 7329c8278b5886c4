import type { Label } from '../../../wasm/function-builder.js';
import { Op } from '../../../wasm/opcodes.js';
import { Register, Segment } from '../../api.js';
import { NO_REGISTER, OperandKind } from '../../instruction.js';
import {
  runsOtherCode,
  isInFrame,
  isWithin,
  writesFirstOperand,
  type Loop,
  type Node,
} from '../analysis/graph.js';
import { bit, FlagSource, Dataflow, Cached } from '../emit/dataflow.js';
import { makePair, saveFlags } from '../emit/lazy-flags.js';
import { NO_VARIABLES, type Variable } from '../emit/variables.js';
import { Exit } from '../observer.js';
import { Parameter, type RegionEmitter } from './region-emitter.js';

/** What every edge into a join point must have in locals, and may leave dirty. */
interface Convention {
  readonly cached: number;
  readonly dirty: number;
  /** Only at the top of a loop. */
  readonly held: readonly Variable[];
}

const IN_MEMORY: Convention = { cached: 0, dirty: 0, held: NO_VARIABLES };
const MOST_CARRIED = 5;

export function isJoinPoint({ predecessors, isEntry }: Node): boolean {
  return isEntry || predecessors.length > 1;
}

function isReturnSite({ predecessors, isEntry }: Node): boolean {
  return isEntry && predecessors.every(runsOtherCode);
}

/** The variables that a loop reads and then writes, so that each turn waits for the last. The most used first. */
function carriedBy(loop: Loop, e: RegionEmitter): Variable[] {
  const uses = new Map<Variable, { count: number; isReadFirst: boolean; isWritten: boolean }>();
  for (const node of loop.nodes.toSorted((one, other) => one.order - other.order)) {
    const { instruction, context } = node;
    const { first, second, mnemonic, size } = instruction;
    const hasOperand = first === OperandKind.Memory || second === OperandKind.Memory;
    if (!hasOperand || node.loop !== loop || mnemonic === 'lea' || mnemonic === 'esc') continue;
    const variable = e.variableOf(node, size);
    if (variable === undefined || (context !== loop.header.context && isInFrame(instruction))) continue;
    const writes = first === OperandKind.Memory && writesFirstOperand(instruction);
    const use = uses.get(variable) ?? {
      count: 0,
      isReadFirst: !writes || mnemonic !== 'mov',
      isWritten: false,
    };
    use.count++;
    use.isWritten ||= writes;
    uses.set(variable, use);
  }
  return [...uses]
    .filter(([, { isReadFirst, isWritten }]) => isReadFirst && isWritten)
    .sort(([, one], [, other]) => other.count - one.count)
    .map(([variable]) => variable)
    .filter(({ local }, at, all) => all.findIndex((other) => other.local === local) === at)
    .slice(0, MOST_CARRIED);
}

/** A loop that seldom calls keeps its registers in locals. A guess serves, as each edge makes it true. */
function conventionOf(loop: Loop, e: RegionEmitter): Convention {
  const { header, nodes } = loop;
  const { region, links } = e;
  let cached = 0;
  let dirty = bit(Cached.Budget);
  let calls = 0;
  let usesCoprocessor = false;
  for (const node of nodes) {
    const { instruction } = node;
    const { first, second, base, index, size, mnemonic } = instruction;
    const registerMask = size === 2 ? 7 : 3;
    if (runsOtherCode(node) && node.successors.length > 0) calls += links.heatOf(node.successors[0]);
    usesCoprocessor ||= mnemonic === 'esc';
    if (node.sp !== header.sp) dirty |= bit(Register.SP);
    if (node.bp !== header.bp) dirty |= bit(Register.BP);
    if (second < OperandKind.Memory) cached |= bit(second & registerMask);
    if (first < OperandKind.Memory) cached |= bit(first & registerMask);
    if (first < OperandKind.Memory && writesFirstOperand(instruction)) dirty |= bit(first & registerMask);
    if (mnemonic === 'loop') dirty |= bit(Register.CX);
    if ((first !== OperandKind.Memory && second !== OperandKind.Memory) || mnemonic === 'lea') continue;
    if (base !== NO_REGISTER) cached |= bit(base);
    if (index !== NO_REGISTER) cached |= bit(index);
    if (instruction.segment === Segment.DS && !region.isNear) cached |= bit(Cached.SegmentBase + Segment.DS);
  }
  if (2 * calls > links.heatOf(header)) return IN_MEMORY;
  return { cached: cached | dirty, dirty, held: usesCoprocessor ? NO_VARIABLES : carriedBy(loop, e) };
}

/** A bit for each of SP and BP that needs no local at `node`. */
const fixedAt = ({ sp, bp }: Node): number =>
  (sp === undefined ? 0 : bit(Register.SP)) | (bp === undefined ? 0 : bit(Register.BP));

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
    e.noteInFrame(Register.SP, target.sp);
    e.noteInFrame(Register.BP, target.bp);
    if (target.order > source.order) return this.enter(target);
    e.node = target;
    e.charge();
    e.get(Cached.Budget).i32(0).op(Op.I32LeS);
    e.bailOutIf(Exit.Budget);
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
    dataflow.sp = header.sp;
    dataflow.bp = header.bp;
    dataflow.flagSource = FlagSource.Pair;
    dataflow.flagsDirty = true;
    return dataflow;
  }

  conventionAt({ loop }: Node): Convention {
    if (loop === undefined) return IN_MEMORY;
    const convention = this.conventions.get(loop) ?? conventionOf(loop, this.e);
    this.conventions.set(loop, convention);
    return convention;
  }

  private reconcile(target: Node): void {
    const { e } = this;
    const isHeader = target.loop?.header === target;
    const isBare = !isHeader && isReturnSite(target);
    const convention = isBare ? IN_MEMORY : this.conventionAt(target);
    const cached = convention.cached & ~fixedAt(target);
    const dirty = isHeader ? convention.dirty : convention.dirty | fixedAt(target);
    if (isHeader || e.links.exactBudget) e.charge();
    e.store(~dirty);
    e.dataflow.dirty &= dirty;
    if (isHeader) e.variables.holdOnly(convention.held);
    for (let value = 0; value < Cached.Stack; value++) {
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
  dataflow.held = dataflow.held.filter((variable) => other.held.includes(variable));
  dataflow.flagsDirty ||= other.flagsDirty;
  dataflow.uncharged = Math.max(dataflow.uncharged, other.uncharged);
  return dataflow;
}
