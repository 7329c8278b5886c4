import type { Label } from '../../../wasm/function-builder.js';
import { Register, Segment } from '../../api.js';
import { type Instruction, NO_REGISTER, OperandKind } from '../../instruction.js';
import type { CodeSegment } from '../code-segment.js';
import type { Dataflow } from '../emit/dataflow.js';
import { locationOf } from '../location.js';

export interface Callee {
  readonly text: CodeSegment;
  readonly offset: number;
}

/** The region's own function, or one inlined copy of a small function that it calls. */
export interface InlineContext {
  readonly text: CodeSegment;
  readonly nodes: Map<number, Node>;
  /** For a copy: where its caller goes on. */
  readonly returnsTo: Node | undefined;
  /** A branch with fewer is taken to be cold. */
  readonly fewestArrivals: number;
  /** How many copies it is inside, itself included. */
  readonly depth: number;
}

export enum Flow {
  /** Goes on to the next instruction. */
  FallThrough,
  /** Its successors are the target and, if it is conditional, the next instruction: the likelier last. */
  Jump,
  /** Its successor is where the call should return. */
  Call,
  /** A call whose successor is a copy of the callee. */
  InlinedCall,
  /** A return or an indirect jump. In a copy, its successor is where that probably leads. */
  Indirect,
  /** An indirect jump whose successors are the words of a table. */
  JumpTable,
  /** An INT, after which the program may come back at its successor. */
  Interrupt,
  /** The interpreter runs it, and may come back at its successor. */
  Interpreted,
  /** Not part of the region, which ends here. */
  SideExit,
}

/** One instruction in a region's flow graph. */
export interface Node {
  readonly context: InlineContext;
  readonly instruction: Instruction;
  flow: Flow;
  readonly successors: Node[];
  predecessors: Node[];
  /** For a direct call: its target. */
  callee: Callee | undefined;
  /** For a call: how many bytes the callee probably pops besides its return address, if there is any telling. */
  argumentsPopped: number | undefined;
  /** Whether it has run. What has not may be anything, as after a call that never returns. */
  isWarm: boolean;
  /** Where SP and BP are before it runs, if at a fixed offset in the frame: see stack-tracking.ts. */
  sp: number | undefined;
  bp: number | undefined;
  /** For an instruction that pops BP: the offset in the frame that it is guessed to get. */
  expectedBp: number | undefined;
  /** For a return from a copy: nothing can have changed the return address. */
  returnsSurely: boolean;
  /** A bit for each register and for the flags: see liveness.ts. */
  willRead: number;
  isNeeded: number;
  /** Whether the dispatcher may enter the region here, and by which number. */
  isEntry: boolean;
  entryNumber: number;
  /** Its index in reverse postorder. */
  order: number;
  /** The innermost loop that holds it. */
  loop: Loop | undefined;
  /** While it is being emitted: how to branch to it, and what is true on all the edges to it so far. */
  label: Label | undefined;
  dataflow: Dataflow | undefined;
}

export interface Loop {
  readonly header: Node;
  /** All of them, those of inner loops too. */
  readonly nodes: readonly Node[];
  parent: Loop | undefined;
}

/** What becomes one WebAssembly function: all that can be reached from `root` without a call. */
export interface Region {
  readonly root: Node;
  readonly nodes: readonly Node[];
  /** It takes DS to be SS throughout, with its absolute variables below the stack. */
  readonly isNear: boolean;
  /** If it is near: the span of those variables. */
  readonly dataStart: number;
  readonly dataEnd: number;
  /** It makes no guess that it can do without. */
  readonly isCautious: boolean;
  /** For a root in the middle of a function: how far above SP it takes BP to be. */
  readonly rootBp: number | undefined;
}

function isWithin(node: Node, loop: Loop): boolean {
  let around = node.loop;
  while (around !== undefined && around !== loop) around = around.parent;
  return around === loop;
}

/** Whether the edge from `source` comes into a loop, and not at its header. */
export function entersLoopInMiddle(source: Node, target: Node): boolean {
  const loop = target.loop?.header === target ? target.loop.parent : target.loop;
  return loop !== undefined && !isWithin(source, loop);
}

export function locationOfNode({ context, instruction }: Node): number {
  return locationOf(context.text.codeId, instruction.offset);
}

/** Whether a callee, the kernel or the interpreter runs before its successor does. */
export function runsOtherCode({ flow }: Node): boolean {
  return flow === Flow.Call || flow === Flow.Interrupt || flow === Flow.Interpreted;
}

/** A larger displacement means that BP is an index, not a frame pointer. */
const FURTHEST_ARGUMENT = 256;

export function isAbsolute({ segment, base }: Instruction): boolean {
  return segment === Segment.DS && base === NO_REGISTER;
}

export function isNearAbsolute(
  { dataStart, dataEnd }: Region,
  instruction: Instruction,
  size: number,
): boolean {
  const { displacement } = instruction;
  return isAbsolute(instruction) && displacement >= dataStart && displacement + size <= dataEnd;
}

const ONLY_READ_FIRST = new Set([
  'cmp',
  'test',
  'push',
  'call',
  'callf',
  'jmp',
  'jmpf',
  'mul',
  'div',
  'idiv',
]);

export function writesFirstOperand({ mnemonic, second }: Instruction): boolean {
  return mnemonic === 'imul' ? second !== OperandKind.None : !ONLY_READ_FIRST.has(mnemonic);
}

export function loadsDataSegment({ mnemonic, first }: Instruction): boolean {
  return mnemonic === 'lds' || (first === OperandKind.Segment + Segment.DS && mnemonic !== 'push');
}

export function isInFrame({ segment, base, index, displacement }: Instruction): boolean {
  return (
    segment === Segment.SS &&
    base === Register.BP &&
    index === NO_REGISTER &&
    displacement < FURTHEST_ARGUMENT
  );
}

/** The instructions that are sure to run one after another from `first`, up to one that `ends` them. */
export function basicBlockFrom(first: Node, ends: (node: Node) => boolean): Node[] {
  const run = [first];
  for (let node = first; node.flow === Flow.FallThrough && !ends(node);) {
    [node] = node.successors;
    if (node.predecessors.length > 1 || node.isEntry || !isTranslated(node)) break;
    run.push(node);
  }
  return run;
}

export function isTranslated({ flow }: Node): boolean {
  return flow !== Flow.Interpreted && flow !== Flow.SideExit;
}
