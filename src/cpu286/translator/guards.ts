import { Segment } from '../api.js';
import { Place, Repeat } from '../instruction.js';
import { Access, Op } from '../wasm/opcodes.js';
import { Use } from './emitter.js';
import { Flow, type Node } from './graph.js';
import { Value } from './known.js';
import { Request } from './location.js';
import { pushLimit } from './operands.js';
import type { RegionEmitter } from './region-emitter.js';

const IMPLICIT_WRITERS = ['push', 'enter', 'movs', 'stos'];

/** The instructions that are sure to run one after another from `first`, up to one that `ends` them. */
function straightRun(first: Node, ends: (node: Node) => boolean): Node[] {
  const run = [first];
  for (let node = first; node.flow === Flow.Plain && !ends(node);) {
    [node] = node.successors;
    if (node.predecessors.length > 1 || node.isEntry || !isRunHere(node)) break;
    run.push(node);
  }
  return run;
}

export function isRunHere({ flow }: Node): boolean {
  return flow !== Flow.Interpreted && flow !== Flow.Outside;
}

/** For an exact budget: leaves if it would run out before the next branch, so the interpreter finds where. */
export function guardBudget(e: RegionEmitter): void {
  const { known } = e;
  if (known.afforded === 0) {
    known.afforded = straightRun(e.node, ({ instruction }) => instruction.repeat !== Repeat.No).length;
    e.get(Value.Budget)
      .i32(known.uncharged + known.afforded)
      .op(Op.I32LtS);
    e.exitIf();
  }
  known.afforded--;
}

function mayWriteOrWrap({ instruction: { mnemonic, first, next } }: Node): boolean {
  const writesOperand = first === Place.Memory && mnemonic !== 'cmp' && mnemonic !== 'test';
  return writesOperand || IMPLICIT_WRITERS.includes(mnemonic) || next === 0;
}

/** Pushes whether the bytes from `start` to `end` of the code segment differ from what they are now. */
function pushChanged(e: RegionEmitter, start: number, end: number): void {
  const { f, links } = e;
  const { base } = e.node.context.text;
  const width = end - start >= 4 ? 4 : 1;
  for (let next = start; next < end; next += width) {
    const at = Math.min(next, end - width);
    e.base(Segment.CS).access(width === 4 ? Access.I32Load : Access.I32Load8U, at);
    f.i32(width === 4 ? links.memory.getInt32(base + at, true) : links.memory.getUint8(base + at)).op(
      Op.I32Xor,
    );
    if (next > start) f.op(Op.I32Or);
  }
}

/**
 * For changeable code: compares the bytes of the instructions up to the next that could write to them.
 * So nobody need keep track of writes, the kernel's included, and a copy of the code can use the translation.
 */
export function guardBytes(e: RegionEmitter): void {
  const { known } = e;
  if (known.verified === 0) {
    const run = straightRun(e.node, mayWriteOrWrap);
    const { flow, instruction: last } = run.at(-1)!;
    const end = last.offset + last.length;
    const furthest = flow === Flow.Jump ? Math.max(end, last.immediate + 1) : end;
    pushLimit(e, Segment.CS, Use.Read).i32(furthest).op(Op.I32LtU);
    e.exitIf();
    pushChanged(e, e.node.instruction.offset, end);
    e.requestIf(Request.Retranslation);
    known.verified = run.length;
  }
  known.verified--;
}
