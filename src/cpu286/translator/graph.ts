import { Register, Segment } from '../api.js';
import type { Code } from '../code.js';
import { type Instruction, NO_REGISTER } from '../instruction.js';
import type { Label } from '../wasm/function-builder.js';
import type { Known } from './known.js';
import { locationOf } from './location.js';

/** A code segment as the translator reads it. */
export interface Text {
  readonly code: Code;
  readonly identity: number;
  readonly base: number;
  readonly size: number;
}

/** The region's own function, or one copy of a small function that it calls. */
export interface Context {
  readonly text: Text;
  readonly nodes: Map<number, Node>;
  /** For a copy: where its caller goes on. */
  readonly returnsTo: Node | undefined;
  /** A branch with fewer is taken to be cold. */
  readonly fewestArrivals: number;
  /** The bytes around BP that it uses, which are checked against the stack's limit all at once. */
  frameStart: number;
  frameEnd: number;
}

export enum Flow {
  /** Goes on to the next instruction. */
  Plain,
  /** Its successors are the target and then, if it is conditional, the next instruction. */
  Jump,
  /** Its successor is where the call should return. */
  Call,
  /** A call whose successor is a copy of the callee. */
  InlinedCall,
  /** A return or an indirect jump. In a copy, its successor is where that probably leads. */
  Computed,
  /** An indirect jump whose successors are the words of a table. */
  Table,
  /** An INT, after which the program may come back at its successor. */
  Interrupt,
  /** The interpreter runs it, and may come back at its successor. */
  Interpreted,
  /** Not part of the region, which ends here. */
  Outside,
}

/** One instruction in a region's flow graph. */
export interface Node {
  readonly context: Context;
  readonly instruction: Instruction;
  flow: Flow;
  readonly successors: Node[];
  readonly predecessors: Node[];
  /** For a direct call: its target. */
  callee: { readonly text: Text; readonly offset: number } | undefined;
  /** Whether the dispatcher may enter the region here, and by which number. */
  isEntry: boolean;
  entryNumber: number;
  /** Its place in reverse postorder. */
  order: number;
  /** The innermost loop that holds it. */
  loop: Loop | undefined;
  /** While it is being emitted: how to branch to it, and what holds on the ways there so far. */
  label: Label | undefined;
  known: Known | undefined;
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
  /** The end of the highest absolute address in DS that it uses, if it never loads DS. */
  readonly dataEnd: number;
}

export function isWithin(node: Node, loop: Loop): boolean {
  let around = node.loop;
  while (around !== undefined && around !== loop) around = around.parent;
  return around === loop;
}

export function locationOfNode({ context, instruction }: Node): number {
  return locationOf(context.text.identity, instruction.offset);
}

/** Whether its successor is reached only once other code has had the processor. */
export function handsOver({ flow }: Node): boolean {
  return flow === Flow.Call || flow === Flow.Interrupt || flow === Flow.Interpreted;
}

/** A larger displacement means that BP is an index, not a frame pointer. */
const FURTHEST_ARGUMENT = 256;

export function isAbsolute({ segment, base }: Instruction): boolean {
  return segment === Segment.DS && base === NO_REGISTER;
}

export function isInFrame({ segment, base, index, displacement }: Instruction): boolean {
  return (
    segment === Segment.SS &&
    base === Register.BP &&
    index === NO_REGISTER &&
    displacement < FURTHEST_ARGUMENT
  );
}
