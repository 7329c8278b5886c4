import { Segment } from '../../api.js';
import { NO_REGISTER, OperandKind } from '../../instruction.js';
import {
  type InlineContext,
  Flow,
  isAbsolute,
  isInFrame,
  type Node,
  type Region,
  type CodeSegment,
  CodeCheck,
} from './graph.js';
import { argumentsPoppedBy, flowOf, instructionAt, isSmallLeaf, type GuestCode } from './scanning.js';

/** How much of a region's room may be used up with callees still being copied in. */
const SHARE_FOR_INLINING = 1 / 3;
/** A branch that is taken on fewer than one of this many runs of a function is left out of its copies. */
const RARELY = 64;
const LARGEST_TABLE = 256;
/** How far before a table jump its bounds check is looked for. */
const BOUND_DISTANCE = 24;
/** Room for a far pointer or any number of the 80287's. Larger operands are checked one by one. */
const WIDEST_OPERAND = 10;
const NEVER_FALL_THROUGH = ['invalid', 'overrun', 'hlt', 'iret', 'jmp'];

function newContext(text: CodeSegment, returnsTo: Node | undefined, fewestArrivals: number): InlineContext {
  return { text, nodes: new Map(), returnsTo, fewestArrivals, frameStart: 0, frameEnd: 0 };
}

/** Follows the flow of control from one instruction, to find a region. */
class RegionFinder {
  private readonly nodes: Node[] = [];
  /** Nodes still to follow: those that have run, and then those that have not. */
  private readonly warm: Node[] = [];
  private readonly cold: Node[] = [];
  private readonly followed = new Set<Node>();
  private isPastWarm = false;
  private dataStart = 0x10000;
  private dataEnd = 0;
  private loadsDataSegment = false;

  constructor(private readonly guest: GuestCode) {}

  explore(text: CodeSegment, offset: number, coldNodes: number): Region {
    const { mostNodes } = this.guest;
    const root = this.nodeAt(newContext(text, undefined, 1), offset, true);
    for (const node of this.warm) this.follow(node, mostNodes);
    const limit = Math.min(this.followed.size + coldNodes, mostNodes);
    this.isPastWarm = true;
    for (const node of this.cold) this.follow(node, node.context === root.context ? limit : 0);
    return {
      root,
      nodes: this.nodes,
      dataStart: this.dataStart,
      dataEnd: this.loadsDataSegment ? 0 : this.dataEnd,
    };
  }

  private nodeAt(context: InlineContext, offset: number, isWarm: boolean): Node {
    let node = context.nodes.get(offset);
    if (node === undefined) {
      node = {
        context,
        instruction: instructionAt(this.guest, context.text, offset),
        flow: Flow.SideExit,
        successors: [],
        predecessors: [],
        callee: undefined,
        argumentsPopped: undefined,
        isEntry: false,
        entryNumber: 0,
        order: -1,
        loop: undefined,
        label: undefined,
        dataflow: undefined,
      };
      context.nodes.set(offset, node);
      this.nodes.push(node);
    }
    (isWarm && !this.isPastWarm ? this.warm : this.cold).push(node);
    return node;
  }

  private branchTarget(context: InlineContext, offset: number): Node {
    return this.nodeAt(context, offset, this.guest.arrivals(context.text, offset) >= context.fewestArrivals);
  }

  private link(from: Node, to: Node): Node {
    from.successors.push(to);
    to.predecessors.push(from);
    return to;
  }

  private follow(node: Node, limit: number): void {
    if (this.followed.size >= limit || this.followed.has(node)) return;
    const { context, instruction } = node;
    const { mnemonic, next } = instruction;
    this.followed.add(node);
    node.flow = flowOf(instruction, context.text);
    this.noteOperands(node);
    switch (node.flow) {
      case Flow.Jump:
        this.followJump(node);
        break;
      case Flow.FallThrough:
        this.link(node, this.nodeAt(context, next, true));
        break;
      case Flow.Indirect:
        if (context.returnsTo !== undefined) this.link(node, context.returnsTo);
        else this.followTable(node);
        break;
      case Flow.Call:
        if (context.returnsTo === undefined) this.followCall(node);
        else node.flow = Flow.Interpreted;
        break;
      default:
        if (context.returnsTo !== undefined || NEVER_FALL_THROUGH.includes(mnemonic)) break;
        this.link(node, this.branchTarget(context, next)).isEntry = true;
    }
  }

  /** Only code that has run counts, as what follows a call that never returns may be anything. */
  private noteOperands({ context, instruction }: Node): void {
    const { mnemonic, first, second, displacement } = instruction;
    if (mnemonic === 'lds' || (first === OperandKind.Segment + Segment.DS && mnemonic !== 'push')) {
      this.loadsDataSegment = true;
    }
    if (
      (first !== OperandKind.Memory && second !== OperandKind.Memory) ||
      mnemonic === 'lea' ||
      this.isPastWarm
    )
      return;
    const wide = mnemonic === 'esc' || mnemonic === 'les' || mnemonic === 'lds';
    if (isAbsolute(instruction)) {
      this.dataStart = Math.min(this.dataStart, displacement);
      this.dataEnd = Math.max(this.dataEnd, displacement + instruction.size);
    }
    if (isInFrame(instruction)) {
      context.frameStart = Math.min(context.frameStart, displacement);
      context.frameEnd = Math.max(context.frameEnd, displacement + (wide ? WIDEST_OPERAND : 2));
    }
  }

  private followJump(node: Node): void {
    const { context, instruction } = node;
    const { mnemonic, immediate, next } = instruction;
    const arrivals = (offset: number): number => this.guest.arrivals(context.text, offset);
    this.link(node, this.branchTarget(context, immediate));
    if (mnemonic === 'jmp') return;
    this.link(node, this.branchTarget(context, next));
    // The likelier successor goes last. It must win by a margin, as other jumps may lead to the same target.
    if (arrivals(immediate) > 2 * arrivals(next)) node.successors.reverse();
  }

  private followCall(node: Node): void {
    const { guest } = this;
    const { context, instruction } = node;
    const returnSite = this.branchTarget(context, instruction.next);
    const text = instruction.mnemonic === 'call' ? context.text : guest.codeSegmentOf(instruction.extra);
    const offset = instruction.immediate;
    if (instruction.first === OperandKind.Immediate && text !== undefined && offset < text.size) {
      node.callee = { text, offset };
      const copy = newContext(text, returnSite, Math.max(guest.arrivals(text, offset) / RARELY, 1));
      const hasRoom = !this.isPastWarm && this.nodes.length < guest.mostNodes * SHARE_FOR_INLINING;
      const isFixed = text.check === CodeCheck.None && context.text.check === CodeCheck.None;
      const isSafe = isFixed || (text.check === CodeCheck.Guarded && instruction.mnemonic === 'call');
      const isUsed = guest.arrivals(context.text, instruction.next) > 0;
      if (hasRoom && isSafe && isUsed && isSmallLeaf(guest, copy, offset)) {
        node.flow = Flow.InlinedCall;
        this.link(node, this.nodeAt(copy, offset, true));
        return;
      }
    }
    node.argumentsPopped = node.callee ? argumentsPoppedBy(guest, node.callee.text, offset) : 0;
    this.link(node, returnSite).isEntry = true;
  }

  /** A compiled `switch`. Its size is only a guess from the comparison before it, but any guess is safe. */
  private followTable(node: Node): void {
    const { context, instruction } = node;
    const { mnemonic, segment, base, index, offset } = instruction;
    const { text } = context;
    const { memory } = this.guest;
    const isTable =
      mnemonic === 'jmp' && segment === Segment.CS && base !== NO_REGISTER && index === NO_REGISTER;
    if (!isTable || text.check === CodeCheck.Verified) return;
    let count = 0;
    for (let at = offset - BOUND_DISTANCE; at < offset; at++) {
      const earlier = context.nodes.get(at)?.instruction;
      if (earlier?.mnemonic === 'cmp' && earlier.second === OperandKind.Immediate)
        count = earlier.immediate + 1;
    }
    const start = instruction.displacement & 0xffff;
    const end = Math.min(start + 2 * Math.min(count, LARGEST_TABLE), text.size - 1);
    for (let at = start; at < end; at += 2) {
      const target = memory[text.base + at] | (memory[text.base + at + 1] << 8);
      if (target >= text.size) break;
      node.flow = Flow.JumpTable;
      this.link(node, this.branchTarget(context, target));
    }
  }
}

export function findRegion(guest: GuestCode, text: CodeSegment, offset: number, coldNodes: number): Region {
  return new RegionFinder(guest).explore(text, offset, coldNodes);
}
