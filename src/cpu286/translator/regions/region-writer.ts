import type { Label } from '../../../wasm/function-builder.js';
import { Op } from '../../../wasm/opcodes.js';
import { Repeat } from '../../instruction.js';
import {
  Flow,
  isTranslated,
  locationOfNode,
  type Loop,
  type Node,
  basicBlockFrom,
} from '../analysis/graph.js';
import { CodeCheck } from '../code-segment.js';
import { findLiveness } from '../analysis/liveness.js';
import { findLoops } from '../analysis/loops.js';
import { trackStack } from '../analysis/stack-tracking.js';
import { type Dataflow, Cached } from '../emit/dataflow.js';
import { translateEscape } from '../instructions/escapes.js';
import { translationOf } from '../instructions/table.js';
import { Exit } from '../observer.js';
import { Edges, isJoinPoint } from './edges.js';
import { verifyBytes } from './mutable-code.js';
import { writePrologue } from './prologue.js';
import { Parameter, type RegionEmitter } from './region-emitter.js';
import { checkPoppedBp, translateTransfer } from './transfers.js';

/** The body of one loop, or of the whole function: its own nodes, with each inner loop's header among them. */
interface Scope {
  readonly nodes: Node[];
  /** The entries inside it have the numbers from this one up. */
  firstEntry: number;
  /** For each of those, the node of this scope that it is, or whose loop it is in. */
  readonly routes: Node[];
}

const newScope = (): Scope => ({ nodes: [], firstEntry: 0, routes: [] });

/**
 * Lays a region's graph out as WebAssembly's nested blocks and loops. A loop cannot be entered in the middle,
 * so the way to an entry leads through the top of each loop around it, which tests the entry number.
 */
class RegionWriter {
  /** By number. Entry 0 is the root. */
  readonly entries: Node[];
  private readonly scopes = new Map<Loop | undefined, Scope>([[undefined, newScope()]]);
  private readonly edges: Edges;
  /** The loops of inlined copies are entered only by the jumps of an irreducible region. */
  private hasPrivateEntries = false;

  constructor(private readonly e: RegionEmitter) {
    this.edges = new Edges(e);
    this.entries = [e.region.root];
  }

  write(): void {
    const { f, region } = this.e;
    const { ordered, isIrreducible } = findLoops(region.root);
    this.e.frameSize = trackStack(region, ordered);
    findLiveness(ordered, (node) => this.e.hasCheck(node));
    this.hasPrivateEntries = isIrreducible;
    for (const node of ordered) {
      if (node.loop?.header === node) {
        this.scopes.get(node.loop.parent)!.nodes.push(node);
        this.scopes.set(node.loop, newScope());
      }
      this.scopes.get(node.loop)!.nodes.push(node);
    }
    this.numberEntries(undefined);
    writePrologue(this.e, this.entries);
    if (isIrreducible) this.edges.restart = f.loop();
    this.writeScope(undefined);
    if (isIrreducible) f.end();
    f.op(Op.Unreachable);
  }

  private numberEntries(loop: Loop | undefined): void {
    const scope = this.scopes.get(loop)!;
    scope.firstEntry = this.entries.length;
    for (const node of scope.nodes) {
      if (node === loop?.header) continue;
      const isEntered = node.isEntry && (node.context.depth === 0 || this.hasPrivateEntries);
      if (isEntered && node !== this.e.region.root) node.entryNumber = this.entries.push(node) - 1;
      if (node.loop !== loop) this.numberEntries(node.loop);
      while (scope.firstEntry + scope.routes.length < this.entries.length) scope.routes.push(node);
    }
  }

  private writeScope(loop: Loop | undefined): void {
    const { e } = this;
    const { f } = e;
    const scope = this.scopes.get(loop)!;
    const { nodes } = scope;
    for (let at = nodes.length - 1; at >= 0; at--) {
      const node = nodes[at];
      if (node !== loop?.header && (isJoinPoint(node) || !fallsInto(nodes[at - 1], node, loop))) {
        node.label = f.block();
      }
    }
    if (scope.routes.length > 0) this.chooseEntry(scope);
    if (loop === undefined) this.enterAt(e.region.root);
    for (const node of nodes) {
      if (node === loop?.header) this.writeNode(node, this.edges.dataflowAtHeader(node));
      else {
        if (node.label !== undefined) f.end();
        if (node.loop === loop) this.writeNode(node, node.dataflow!);
        else this.writeLoop(node);
      }
    }
  }

  private writeLoop(header: Node): void {
    const { f } = this.e;
    header.label = f.loop();
    this.writeScope(header.loop);
    f.end();
  }

  private chooseEntry({ firstEntry, routes }: Scope): void {
    const { e } = this;
    const { f } = e;
    const own = routes.filter((node, at) => node === this.entries[firstEntry + at]);
    f.get(Parameter.Entry).if();
    const stubs = new Map<Node, Label>(own.toReversed().map((node) => [node, f.block()]));
    const labels = routes.map((node, at) => stubs.get(this.entries[firstEntry + at]) ?? node.label!);
    f.get(Parameter.Entry).i32(firstEntry).op(Op.I32Sub).brTable(labels, labels[0]);
    for (const node of own) {
      f.end().i32(0).set(Parameter.Entry);
      this.enterAt(node);
    }
    // It is 0 already, but V8 would otherwise keep it in a register.
    f.end().i32(0).set(Parameter.Entry);
  }

  private enterAt(node: Node): void {
    this.e.arriveAt(node);
    this.edges.enter(node);
  }

  private writeNode(node: Node, dataflow: Dataflow): void {
    const { e } = this;
    e.node = node;
    e.dataflow = dataflow;
    e.variables.carried = this.edges.carriedAt(node);
    if (isTranslated(node)) {
      if (e.links.exactBudget) checkBudget(e);
      if (node.context.text.check === CodeCheck.Verified) verifyBytes(e);
    }
    if (node.flow !== Flow.FallThrough) return translateTransfer(e, this.edges, node);
    if (node.expectedBp !== undefined) checkPoppedBp(e, node);
    (translationOf(node.instruction.mnemonic) ?? translateEscape)(e, node.instruction);
    dataflow.uncharged++;
    this.edges.follow(node.successors[0]);
  }
}

/** For an exact budget: bails out if it would run out before the next branch, so the interpreter finds where. */
function checkBudget(e: RegionEmitter): void {
  const { dataflow } = e;
  if (dataflow.budgetCheckedAhead === 0) {
    dataflow.budgetCheckedAhead = basicBlockFrom(
      e.node,
      ({ instruction }) => instruction.repeat !== Repeat.No,
    ).length;
    e.get(Cached.Budget)
      .i32(dataflow.uncharged + dataflow.budgetCheckedAhead)
      .op(Op.I32LtS);
    e.bailOutIf(Exit.Budget);
  }
  dataflow.budgetCheckedAhead--;
}

/** Whether the code of `previous`, which is the only way to `node`, ends just where that of `node` starts. */
function fallsInto(previous: Node | undefined, node: Node, loop: Loop | undefined): boolean {
  if (previous === undefined) return true;
  return previous.loop === loop && previous.flow !== Flow.JumpTable && previous.successors.at(-1) === node;
}

/** Returns the location of each of the function's entries, or 0 for one that is private to it. */
export function writeRegion(e: RegionEmitter): number[] {
  const writer = new RegionWriter(e);
  writer.write();
  const isPublic = (node: Node): boolean =>
    node.context === e.region.root.context && node.flow !== Flow.SideExit;
  return writer.entries.map((node) => (isPublic(node) ? locationOfNode(node) : 0));
}
