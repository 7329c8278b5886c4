import { Segment } from '../api.js';

import { NO_REGISTER, Place } from '../instruction.js';
import {
  type Context,
  Flow,
  isAbsolute,
  isInFrame,
  type Node,
  type Region,
  type Text,
  Trust,
} from './graph.js';
import { argumentsPoppedBy, flowOf, instructionAt, isSmallLeaf, type Program } from './reading.js';

/** How much of a region's room may be used up with callees still being copied in. */
const SHARE_FOR_INLINING = 1 / 3;
/** A branch that is taken on fewer than one of this many runs of a function is left out of its copies. */
const RARELY = 64;
const LARGEST_TABLE = 256;
/** How far before a table jump its bounds check is looked for. */
const BOUND_DISTANCE = 24;
/** Room for a far pointer or any number of the 80287's. Larger operands are checked one by one. */
const WIDEST_OPERAND = 10;
const NEVER_GO_ON = ['invalid', 'overrun', 'hlt', 'iret', 'jmp'];

function newContext(text: Text, returnsTo: Node | undefined, fewestArrivals: number): Context {
  return { text, nodes: new Map(), returnsTo, fewestArrivals, frameStart: 0, frameEnd: 0 };
}

/** Follows the flow of control from one instruction, to find a region. */
class Explorer {
  private readonly nodes: Node[] = [];
  /** Nodes still to follow: those that have run, and then those that have not. */
  private readonly warm: Node[] = [];
  private readonly cold: Node[] = [];
  private readonly followed = new Set<Node>();
  private isPastWarm = false;
  private dataStart = 0x10000;
  private dataEnd = 0;
  private loadsDataSegment = false;

  constructor(private readonly program: Program) {}

  explore(text: Text, offset: number, coldNodes: number): Region {
    const { mostNodes } = this.program;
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

  private nodeAt(context: Context, offset: number, isWarm: boolean): Node {
    let node = context.nodes.get(offset);
    if (node === undefined) {
      node = {
        context,
        instruction: instructionAt(this.program, context.text, offset),
        flow: Flow.Outside,
        successors: [],
        predecessors: [],
        callee: undefined,
        argumentsPopped: undefined,
        isEntry: false,
        entryNumber: 0,
        order: -1,
        loop: undefined,
        label: undefined,
        known: undefined,
      };
      context.nodes.set(offset, node);
      this.nodes.push(node);
    }
    (isWarm && !this.isPastWarm ? this.warm : this.cold).push(node);
    return node;
  }

  private branchTarget(context: Context, offset: number): Node {
    return this.nodeAt(
      context,
      offset,
      this.program.arrivals(context.text, offset) >= context.fewestArrivals,
    );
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
      case Flow.Plain:
        this.link(node, this.nodeAt(context, next, true));
        break;
      case Flow.Computed:
        if (context.returnsTo !== undefined) this.link(node, context.returnsTo);
        else this.followTable(node);
        break;
      case Flow.Call:
        if (context.returnsTo === undefined) this.followCall(node);
        else node.flow = Flow.Interpreted;
        break;
      default:
        if (context.returnsTo !== undefined || NEVER_GO_ON.includes(mnemonic)) break;
        this.link(node, this.branchTarget(context, next)).isEntry = true;
    }
  }

  /** Only code that has run counts, as what follows a call that never returns may be anything. */
  private noteOperands({ context, instruction }: Node): void {
    const { mnemonic, first, second, displacement } = instruction;
    if (mnemonic === 'lds' || (first === Place.Segment + Segment.DS && mnemonic !== 'push')) {
      this.loadsDataSegment = true;
    }
    if ((first !== Place.Memory && second !== Place.Memory) || mnemonic === 'lea' || this.isPastWarm) return;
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
    const arrivals = (offset: number): number => this.program.arrivals(context.text, offset);
    this.link(node, this.branchTarget(context, immediate));
    if (mnemonic === 'jmp') return;
    this.link(node, this.branchTarget(context, next));
    // By a margin, as other jumps may lead to the same target.
    if (arrivals(immediate) > 2 * arrivals(next)) node.successors.reverse();
  }

  private followCall(node: Node): void {
    const { program } = this;
    const { context, instruction } = node;
    const returnSite = this.branchTarget(context, instruction.next);
    const text = instruction.mnemonic === 'call' ? context.text : program.textOf(instruction.extra);
    const offset = instruction.immediate;
    if (instruction.first === Place.Immediate && text !== undefined && offset < text.size) {
      node.callee = { text, offset };
      const copy = newContext(text, returnSite, Math.max(program.arrivals(text, offset) / RARELY, 1));
      const hasRoom = !this.isPastWarm && this.nodes.length < program.mostNodes * SHARE_FOR_INLINING;
      const isFixed = text.trust === Trust.Fixed && context.text.trust === Trust.Fixed;
      const isSafe = isFixed || (text.trust === Trust.Guarded && instruction.mnemonic === 'call');
      const isUsed = program.arrivals(context.text, instruction.next) > 0;
      if (hasRoom && isSafe && isUsed && isSmallLeaf(program, copy, offset)) {
        node.flow = Flow.InlinedCall;
        this.link(node, this.nodeAt(copy, offset, true));
        return;
      }
    }
    node.argumentsPopped = node.callee ? argumentsPoppedBy(program, node.callee.text, offset) : 0;
    this.link(node, returnSite).isEntry = true;
  }

  /** A compiled `switch`. Its size is only a guess from the comparison before it, but any guess is safe. */
  private followTable(node: Node): void {
    const { context, instruction } = node;
    const { mnemonic, segment, base, index, offset } = instruction;
    const { text } = context;
    const { memory } = this.program;
    const isTable =
      mnemonic === 'jmp' && segment === Segment.CS && base !== NO_REGISTER && index === NO_REGISTER;
    if (!isTable || text.trust === Trust.Verified) return;
    let count = 0;
    for (let at = offset - BOUND_DISTANCE; at < offset; at++) {
      const earlier = context.nodes.get(at)?.instruction;
      if (earlier?.mnemonic === 'cmp' && earlier.second === Place.Immediate) count = earlier.immediate + 1;
    }
    const start = instruction.displacement & 0xffff;
    const end = Math.min(start + 2 * Math.min(count, LARGEST_TABLE), text.size - 1);
    for (let at = start; at < end; at += 2) {
      const target = memory[text.base + at] | (memory[text.base + at + 1] << 8);
      if (target >= text.size) break;
      node.flow = Flow.Table;
      this.link(node, this.branchTarget(context, target));
    }
  }
}

export function findRegion(program: Program, text: Text, offset: number, coldNodes: number): Region {
  return new Explorer(program).explore(text, offset, coldNodes);
}
