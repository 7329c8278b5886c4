import type { Label } from '../../../wasm/function-builder.js';
import { Op } from '../../../wasm/opcodes.js';
import { Register } from '../../api.js';
import { entersLoopInMiddle, type Loop, type Node } from '../analysis/graph.js';
import { FLAGS } from '../analysis/liveness.js';
import { bit, FlagSource, Dataflow, Cached } from '../emit/dataflow.js';
import { makePair, saveFlags } from '../emit/lazy-flags.js';
import { NO_VARIABLES, type Variable } from '../emit/variables.js';
import { Exit } from '../observer.js';
import { type Convention, conventionOf } from './conventions.js';
import { Parameter, type RegionEmitter } from './region-emitter.js';

const REGISTERS = 0xff;

export function isJoinPoint({ predecessors, isEntry }: Node): boolean {
  return isEntry || predecessors.length > 1;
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
    if (this.restart !== undefined && entersLoopInMiddle(source, target)) {
      e.saveAll(true);
      e.f.i32(target.entryNumber).set(Parameter.Entry).br(this.restart);
      return;
    }
    if (target.order > source.order) return this.enter(target);
    e.node = target;
    e.charge();
    e.get(Cached.Budget).i32(0).op(Op.I32LeS);
    e.bailOutIf(Exit.Budget);
    this.reconcile(target);
    e.f.br(target.label!);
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
    const { cached, dirty, held, hasFlags } = this.conventionIn(header.loop!);
    const dataflow = new Dataflow();
    dataflow.cached = cached;
    dataflow.dirty = dirty;
    dataflow.held = held;
    dataflow.sp = header.sp;
    dataflow.bp = header.bp;
    dataflow.flagSource = hasFlags ? FlagSource.Pair : FlagSource.Memory;
    dataflow.flagsDirty = hasFlags;
    return dataflow;
  }

  carriedAt({ loop }: Node): readonly Variable[] {
    return loop === undefined ? NO_VARIABLES : this.conventionIn(loop).held;
  }

  private conventionIn(loop: Loop): Convention {
    let convention = this.conventions.get(loop);
    if (convention === undefined) this.conventions.set(loop, (convention = conventionOf(loop, this.e)));
    return convention;
  }

  private reconcile(target: Node): void {
    const { e } = this;
    const { dataflow } = e;
    const { loop, isNeeded } = target;
    dataflow.dirty &= isNeeded | ~REGISTERS;
    if (!(isNeeded & FLAGS)) forgetFlags(dataflow);
    if (loop?.header === target || e.links.exactBudget) e.charge();
    if (loop?.header === target) {
      const { cached, dirty, hasFlags, held } = this.conventionIn(loop);
      e.variables.holdOnly(held);
      return this.conform(target, cached, dirty, hasFlags);
    }
    // Elsewhere the first edge to arrive decides.
    const first = target.dataflow;
    if (first !== undefined) {
      return this.conform(
        target,
        first.dirty,
        first.dirty | fixedAt(target),
        first.flagSource !== FlagSource.Memory,
      );
    }
    const kept = target.willRead;
    const dirty = dataflow.dirty & ((kept & REGISTERS) | fixedAt(target) | bit(Cached.Budget));
    this.conform(target, dirty, dirty, (kept & FLAGS) !== 0 && dataflow.flagSource !== FlagSource.Memory);
  }

  /** Leaves `cached` in locals, no more than `dirty` unsaved, and the flags as a pair or else in memory. */
  private conform(target: Node, cached: number, dirty: number, hasFlags: boolean): void {
    const { e } = this;
    const { dataflow } = e;
    e.store(~dirty);
    dataflow.dirty &= dirty;
    for (let left = cached & ~dataflow.cached & ~fixedAt(target); left !== 0; left &= left - 1) {
      e.get(31 - Math.clz32(left & -left)).op(Op.Drop);
    }
    e.uncache(Cached.Stack);
    if (hasFlags) return makePair(e);
    saveFlags(e);
    forgetFlags(dataflow);
  }
}

function forgetFlags(dataflow: Dataflow): void {
  dataflow.flagSource = FlagSource.Memory;
  dataflow.flagsDirty = false;
}

function meet(dataflow: Dataflow, other: Dataflow): Dataflow {
  dataflow.cached &= other.cached;
  dataflow.dirty |= other.dirty;
  dataflow.held = dataflow.held.filter((variable) => other.held.includes(variable));
  dataflow.flagsDirty ||= other.flagsDirty;
  dataflow.uncharged = Math.max(dataflow.uncharged, other.uncharged);
  return dataflow;
}
