import { Register, Segment } from '../../api.js';
import { NO_REGISTER, OperandKind } from '../../instruction.js';
import {
  type InlineContext,
  Flow,
  isAbsolute,
  isInFrame,
  loadsDataSegment,
  type Callee,
  type Node,
  type Region,
} from './graph.js';
import { type CodeSegment, CodeCheck } from '../code-segment.js';
import {
  argumentsPoppedBy,
  calleeOf,
  fewestArrivalsIn,
  flowOf,
  inlinedSize,
  instructionAt,
  type GuestCode,
} from './scanning.js';

/** How much of a region's room may be used up with callees still being copied in. */
const SHARE_FOR_INLINING = 1 / 3;
/** A callee of this size is copied wherever it is used, as the stack check must be for the frame to be known. */
const TINY = 16;
/** A larger one only at a call that has come this far towards being hot. */
const OFTEN = 1 / 4;
const LARGEST_INLINED = 100;
/** How deep such copies go inside each other. */
const DEEPEST_COPY = 3;
const LARGEST_TABLE = 256;
/** How many instructions before a table jump its bounds check is looked for. */
const BOUND_DISTANCE = 8;
/** Where there is none: how far from the jump a word must point, to be taken for part of the table. */
const FURTHEST_CASE = 8192;
const NEVER_FALL_THROUGH = ['invalid', 'overrun', 'hlt', 'iret', 'jmp'];

function newContext(text: CodeSegment, returnsTo: Node | undefined, fewestArrivals: number): InlineContext {
  const depth = returnsTo === undefined ? 0 : returnsTo.context.depth + 1;
  return { text, nodes: new Map(), returnsTo, fewestArrivals, depth };
}

/** From the comparison on the way to a table jump, which an optimiser may have put anywhere. */
function boundBefore(jump: Node): number | undefined {
  let node: Node | undefined = jump;
  for (let count = 0; count < BOUND_DISTANCE && node !== undefined; count++, node = node.predecessors[0]) {
    const { mnemonic, second, immediate } = node.instruction;
    if (mnemonic === 'cmp' && second === OperandKind.Immediate) return immediate + 1;
  }
  return undefined;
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
  private isCautious = false;
  /** Of the root's own code: whether it uses BP as a frame pointer, and whether it makes it one. */
  private usesFrame = false;
  private makesFrame = false;
  private readonly tinySizes = new Map<number, number>();
  private readonly inlinedSizes = new Map<number, number>();
  private readonly stackTop: number;

  constructor(private readonly guest: GuestCode) {
    this.stackTop = guest.nearStackTop();
  }

  explore(text: CodeSegment, offset: number, coldNodes: number, rootBp: number | undefined): Region {
    const { mostNodes } = this.guest;
    const root = this.nodeAt(newContext(text, undefined, 1), offset, true);
    for (const node of this.warm) this.follow(node, mostNodes);
    const limit = Math.min(this.followed.size + coldNodes, mostNodes);
    this.isPastWarm = true;
    for (const node of this.cold) this.follow(node, node.context === root.context ? limit : 0);
    const isNear = this.stackTop > 0 && !this.loadsDataSegment && !this.isCautious;
    return {
      root,
      nodes: this.nodes,
      isNear,
      dataStart: this.dataStart,
      dataEnd: isNear ? this.dataEnd : 0,
      isCautious: this.isCautious,
      rootBp: this.usesFrame && !this.makesFrame ? rootBp : undefined,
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
        isWarm: false,
        sp: undefined,
        bp: undefined,
        expectedBp: undefined,
        returnsSurely: false,
        willRead: 0,
        isNeeded: 0,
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
    node.isWarm = !this.isPastWarm;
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
        this.followCall(node);
        break;
      default:
        if (context.returnsTo !== undefined || NEVER_FALL_THROUGH.includes(mnemonic)) break;
        this.link(node, this.branchTarget(context, next)).isEntry = true;
    }
  }

  private noteOperands({ context, instruction, isWarm }: Node): void {
    const { mnemonic, first, second, displacement, size } = instruction;
    this.loadsDataSegment ||= loadsDataSegment(instruction);
    this.isCautious ||= context.text.mispredicted.has(instruction.offset);
    if (!isWarm) return;
    const hasMemory = (first === OperandKind.Memory || second === OperandKind.Memory) && mnemonic !== 'lea';
    if (hasMemory && isAbsolute(instruction) && displacement + size <= this.stackTop) {
      this.dataStart = Math.min(this.dataStart, displacement);
      this.dataEnd = Math.max(this.dataEnd, displacement + size);
    }
    if (context.depth > 0 || this.usesFrame || this.makesFrame) return;
    this.usesFrame = hasMemory && isInFrame(instruction);
    this.makesFrame = mnemonic === 'enter' || (mnemonic === 'mov' && first === Register.BP && size === 2);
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
    // A call that is followed by another function never returns.
    if (guest.isCalled(context.text, instruction.next)) {
      node.flow = Flow.Interpreted;
      return;
    }
    const returnSite = this.branchTarget(context, instruction.next);
    const callee = (node.callee = calleeOf(guest, context.text, instruction));
    if (callee !== undefined && this.isWorthCopying(node, callee)) {
      const copy = newContext(callee.text, returnSite, fewestArrivalsIn(guest, callee));
      node.flow = Flow.InlinedCall;
      this.link(node, this.nodeAt(copy, callee.offset, true));
      return;
    }
    node.argumentsPopped = callee ? argumentsPoppedBy(guest, callee.text, callee.offset) : 0;
    // A call that has not run may never return, and what follows may be another function's, with another frame.
    this.link(node, returnSite).isEntry ||= context.depth === 0 && node.isWarm;
  }

  private isWorthCopying({ context, instruction }: Node, callee: Callee): boolean {
    const { guest } = this;
    const { check } = callee.text;
    const isFixed = check === CodeCheck.None && context.text.check === CodeCheck.None;
    const isSafe = isFixed || (check === CodeCheck.Guarded && instruction.mnemonic === 'call');
    const returns = guest.arrivals(context.text, instruction.next);
    if (!isSafe || this.isPastWarm || returns === 0 || instruction.next >= context.text.size) return false;
    if (inlinedSize(guest, callee, TINY, this.tinySizes) <= TINY) return true;
    if (returns < OFTEN * guest.hotArrivals() || context.depth >= DEEPEST_COPY) return false;
    const size = inlinedSize(guest, callee, LARGEST_INLINED, this.inlinedSizes);
    return this.nodes.length + size < guest.mostNodes * SHARE_FOR_INLINING;
  }

  /** A compiled `switch`. Its size is only a guess, but any guess is safe. */
  private followTable(node: Node): void {
    const { context, instruction } = node;
    const { mnemonic, segment, base, index, offset } = instruction;
    const { text } = context;
    const { memory } = this.guest;
    const isTable =
      mnemonic === 'jmp' && segment === Segment.CS && base !== NO_REGISTER && index === NO_REGISTER;
    if (!isTable || text.check === CodeCheck.Verified) return;
    const bound = boundBefore(node);
    const start = instruction.displacement & 0xffff;
    const end = Math.min(start + 2 * Math.min(bound ?? LARGEST_TABLE, LARGEST_TABLE), text.size - 1);
    const targets = [];
    for (let at = start; at < end; at += 2) {
      const target = memory[text.base + at] | (memory[text.base + at + 1] << 8);
      if (target >= text.size || (bound === undefined && Math.abs(target - offset) > FURTHEST_CASE)) break;
      targets.push(target);
    }
    if (bound === undefined)
      targets.length = targets.findLastIndex((target) => this.guest.arrivals(text, target) > 0) + 1;
    if (targets.length > 0) node.flow = Flow.JumpTable;
    for (const target of targets) this.link(node, this.branchTarget(context, target));
  }
}

/** `rootBp` is how far BP is above SP at `offset`, if that is known. */
export function findRegion(
  guest: GuestCode,
  text: CodeSegment,
  offset: number,
  coldNodes: number,
  rootBp?: number,
): Region {
  return new RegionFinder(guest).explore(text, offset, coldNodes, rootBp);
}
