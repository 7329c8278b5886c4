import { Segment } from '../api.js';
import type { Core } from '../core.js';
import { decode } from '../decoder.js';
import { type Instruction, NO_REGISTER, Place } from '../instruction.js';
import { type Context, Flow, type Node, type Region, type Text } from './graph.js';
import { isTranslatable } from './instructions.js';
import { isAbsolute, isInFrame } from './operands.js';

const MOST_NODES = 1500;
const MOST_NODES_TO_GO_ON_INLINING = 700;
const LARGEST_INLINED = 48;
/** A call or an interrupt on fewer than one of this many runs of a function does not stop it being inlined. */
const RARELY = 16;
const LARGEST_TABLE = 256;
/** How far before a table jump its bounds check is looked for. */
const BOUND_DISTANCE = 24;
/** Room for a far pointer or any number of the 80287's. Larger operands are checked one by one. */
const WIDEST_OPERAND = 10;

export interface Program {
  readonly core: Core;
  /** Whether to take all code as hot, rather than ask what the interpreter has seen. */
  readonly eager: boolean;
  /** The code segment that `selector` now stands for. */
  textOf(selector: number): Text | undefined;
}

export function heatAt({ code }: Text, offset: number): number {
  return code.find(offset)?.heat ?? 0;
}

function newContext(text: Text, returnsTo: Node | undefined): Context {
  return { text, nodes: new Map(), returnsTo, frameStart: 0, frameEnd: 0 };
}

function flowOf(instruction: Instruction, { code, size }: Text): Flow {
  const direct = instruction.first === Place.Immediate;
  const pastLimit = direct && !code.changeable && instruction.immediate >= size;
  switch (instruction.mnemonic) {
    case 'jmp':
    case 'jcc':
    case 'jcxz':
    case 'loop':
    case 'loope':
    case 'loopne':
      return pastLimit ? Flow.Interpreted : direct ? Flow.Jump : Flow.Computed;
    case 'call':
      return pastLimit ? Flow.Interpreted : Flow.Call;
    case 'callf':
      return Flow.Call;
    case 'ret':
    case 'retf':
    case 'jmpf':
      return Flow.Computed;
    default:
      return isTranslatable(instruction) ? Flow.Plain : Flow.Interpreted;
  }
}

const NEVER_GO_ON = ['invalid', 'overrun', 'hlt', 'iret', 'jmp'];

/** Follows the flow of control from one instruction, to find a region. */
class Explorer {
  private readonly nodes: Node[] = [];
  private readonly unexplored: Node[] = [];
  private readonly inlinable = new Map<Instruction, boolean>();
  private dataEnd = 0;
  private loadsDataSegment = false;

  constructor(private readonly program: Program) {}

  explore(text: Text, offset: number): Region {
    const root = this.nodeAt(newContext(text, undefined), offset);
    for (let at = 0; at < this.unexplored.length; at++) this.follow(this.unexplored[at]);
    return { root, nodes: this.nodes, dataEnd: this.loadsDataSegment ? 0 : this.dataEnd };
  }

  private instructionAt({ code, base, size }: Text, offset: number): Instruction {
    return (
      (code.changeable ? undefined : code.find(offset)) ??
      decode(this.program.core.memory, base, offset, size)
    );
  }

  private nodeAt(context: Context, offset: number): Node {
    const known = context.nodes.get(offset);
    if (known !== undefined) return known;
    const instruction = this.instructionAt(context.text, offset);
    const node: Node = {
      context,
      instruction,
      flow: this.nodes.length < MOST_NODES ? flowOf(instruction, context.text) : Flow.Outside,
      successors: [],
      predecessors: [],
      callee: undefined,
      isEntry: false,
      entryNumber: 0,
      order: -1,
      loop: undefined,
      label: undefined,
      known: undefined,
    };
    context.nodes.set(offset, node);
    this.nodes.push(node);
    this.unexplored.push(node);
    return node;
  }

  private link(from: Node, to: Node): Node {
    from.successors.push(to);
    to.predecessors.push(from);
    return to;
  }

  private follow(node: Node): void {
    const { context, instruction } = node;
    const { mnemonic, next } = instruction;
    this.noteOperands(node);
    switch (node.flow) {
      case Flow.Jump:
        this.link(node, this.nodeAt(context, instruction.immediate));
        if (mnemonic !== 'jmp') this.link(node, this.nodeAt(context, next));
        break;
      case Flow.Plain:
        this.link(node, this.nodeAt(context, next));
        break;
      case Flow.Computed:
        if (context.returnsTo !== undefined) this.link(node, context.returnsTo);
        else this.followTable(node);
        break;
      case Flow.Call:
        if (context.returnsTo === undefined) this.followCall(node);
        else node.flow = Flow.Interpreted;
        break;
      case Flow.Interpreted:
        if (context.returnsTo !== undefined || NEVER_GO_ON.includes(mnemonic)) break;
        this.link(node, this.nodeAt(context, next)).isEntry = true;
        break;
      default:
    }
  }

  /** Only code that has run counts, as what follows a call that never returns may be anything. */
  private noteOperands({ context, instruction }: Node): void {
    const { mnemonic, first, second, displacement } = instruction;
    if (mnemonic === 'lds' || (first === Place.Segment + Segment.DS && mnemonic !== 'push')) {
      this.loadsDataSegment = true;
    }
    if ((first !== Place.Memory && second !== Place.Memory) || mnemonic === 'lea') return;
    if (!this.program.eager && context.text.code.find(instruction.offset) === undefined) return;
    const wide = mnemonic === 'esc' || mnemonic === 'les' || mnemonic === 'lds';
    if (isAbsolute(instruction)) this.dataEnd = Math.max(this.dataEnd, displacement + instruction.size);
    if (isInFrame(instruction)) {
      context.frameStart = Math.min(context.frameStart, displacement);
      context.frameEnd = Math.max(context.frameEnd, displacement + (wide ? WIDEST_OPERAND : 2));
    }
  }

  private followCall(node: Node): void {
    const { context, instruction } = node;
    const returnSite = this.nodeAt(context, instruction.next);
    const text = instruction.mnemonic === 'call' ? context.text : this.program.textOf(instruction.extra);
    const offset = instruction.immediate;
    if (instruction.first === Place.Immediate && text !== undefined && offset < text.size) {
      node.callee = { text, offset };
      const worthIt = this.program.eager || heatAt(context.text, instruction.next) > 0;
      const fixed = !text.code.changeable && !context.text.code.changeable;
      if (
        worthIt &&
        fixed &&
        this.nodes.length < MOST_NODES_TO_GO_ON_INLINING &&
        this.isInlinable(text, offset)
      ) {
        node.flow = Flow.InlinedCall;
        this.link(node, this.nodeAt(newContext(text, returnSite), offset));
        return;
      }
    }
    this.link(node, returnSite).isEntry = true;
  }

  private isInlinable(text: Text, start: number): boolean {
    const first = this.instructionAt(text, start);
    const answer = this.inlinable.get(first) ?? this.isSmallLeaf(text, start);
    this.inlinable.set(first, answer);
    return answer;
  }

  private isSmallLeaf(text: Text, start: number): boolean {
    const offsets = new Set([start]);
    let returns = false;
    for (const offset of offsets) {
      if (offsets.size > LARGEST_INLINED) return false;
      const instruction = this.instructionAt(text, offset);
      const flow = flowOf(instruction, text);
      if (flow === Flow.Jump) offsets.add(instruction.immediate);
      if (flow === Flow.Plain || (flow === Flow.Jump && instruction.mnemonic !== 'jmp'))
        offsets.add(instruction.next);
      if (flow === Flow.Call && heatAt(text, instruction.next) * RARELY > heatAt(text, start)) return false;
      const isJumpThroughMemory = flow === Flow.Computed && instruction.first === Place.Memory;
      if ((flow === Flow.Interpreted || isJumpThroughMemory) && text.code.find(offset) !== undefined)
        return false;
      returns ||= flow === Flow.Computed;
    }
    return returns;
  }

  /** A compiled `switch`. Its size is only a guess from the comparison before it, but any guess is safe. */
  private followTable(node: Node): void {
    const { context, instruction } = node;
    const { mnemonic, segment, base, index, offset } = instruction;
    const { text } = context;
    const isTable =
      mnemonic === 'jmp' && segment === Segment.CS && base !== NO_REGISTER && index === NO_REGISTER;
    if (!isTable || text.code.changeable) return;
    let count = 0;
    for (let at = offset - BOUND_DISTANCE; at < offset; at++) {
      const earlier = context.nodes.get(at)?.instruction;
      if (earlier?.mnemonic === 'cmp' && earlier.second === Place.Immediate) count = earlier.immediate + 1;
    }
    const start = instruction.displacement & 0xffff;
    const end = Math.min(start + 2 * Math.min(count, LARGEST_TABLE), text.size - 1);
    for (let at = start; at < end; at += 2) {
      const target = this.program.core.load(text.base + at, 2);
      if (target >= text.size) break;
      node.flow = Flow.Table;
      this.link(node, this.nodeAt(context, target));
    }
  }
}

export function findRegion(program: Program, text: Text, offset: number): Region {
  return new Explorer(program).explore(text, offset);
}
