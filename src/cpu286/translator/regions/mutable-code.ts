import type { FunctionBuilder } from '../../../wasm/function-builder.js';
import { MemoryOp, Op, Type } from '../../../wasm/opcodes.js';
import { Segment } from '../../api.js';
import { OperandKind } from '../../instruction.js';
import { SegmentField, State } from '../../layout.js';
import { Flow, isTranslated, type Node, type Region, basicBlockFrom } from '../analysis/graph.js';
import { Cached } from '../emit/dataflow.js';
import { Local, localOf, segmentField, Use } from '../emit/emitter.js';
import { pushSize } from '../emit/operands.js';
import { ExitRequest } from '../location.js';
import type { RegionEmitter } from './region-emitter.js';

// Code that can be written to is translated in one of two ways, and in neither need anyone else, the kernel
// included, report a write. A copy of the code, as after a fork, can use the same translation.
//
// Guarded: State.Epoch moves on whenever anything but this segment's translations gets the processor. A
// region compares all its bytes once in each epoch, and its own stores stay clear of all translated bytes.
//
// Verified, for code that has failed those checks: each few instructions compare their own bytes as they run.

const IMPLICIT_WRITERS = ['push', 'pushf', 'enter', 'movs', 'stos'];

export interface Span {
  start: number;
  end: number;
}

/** Pushes whether the span of the code segment, whose base is in a local, differs from `memory` at `base`. */
function pushChanged(
  f: FunctionBuilder,
  baseLocal: number,
  memory: DataView,
  base: number,
  span: Span,
): void {
  const { start, end } = span;
  const width = end - start >= 4 ? 4 : 1;
  for (let next = start; next < end; next += width) {
    const at = Math.min(next, end - width);
    f.get(baseLocal).access(width === 4 ? MemoryOp.I32Load : MemoryOp.I32Load8U, at);
    f.i32(width === 4 ? memory.getInt32(base + at, true) : memory.getUint8(base + at)).op(Op.I32Xor);
    if (next > start) f.op(Op.I32Or);
  }
}

/** The bytes that a region was made from, in order. */
export function spansOf({ nodes }: Region): Span[] {
  const pieces: Span[] = [];
  for (const node of nodes) {
    const { offset, length, displacement } = node.instruction;
    const table = displacement & 0xffff;
    if (isTranslated(node)) pieces.push({ start: offset, end: offset + length });
    if (node.flow === Flow.JumpTable) pieces.push({ start: table, end: table + 2 * node.successors.length });
  }
  const spans: Span[] = [];
  for (const piece of pieces.sort((one, other) => one.start - other.start)) {
    const last = spans.at(-1);
    if (last === undefined || piece.start > last.end) spans.push(piece);
    else last.end = Math.max(last.end, piece.end);
  }
  return spans;
}

/** Writes a guarded region's comparison. It returns 1 if the code has changed, and otherwise sets the stamp. */
// prettier-ignore
export function writeComparison(f: FunctionBuilder, region: Region, memory: DataView, stamp: number): void {
  const { text } = region.root.context;
  const base = f.local(Type.I32);
  const spans = spansOf(region);
  const highestTarget = Math.max(...region.nodes.map(({ instruction }) => instruction.offset));
  const needed = Math.min(Math.max(highestTarget + 1, spans.at(-1)?.end ?? 0), text.size);
  const load = (address: number): FunctionBuilder => f.i32(0).access(MemoryOp.I32Load, address);
  load(segmentField(Segment.CS, SegmentField.Base)).set(base);
  load(segmentField(Segment.CS, Use.Read)).i32(needed - 1).op(Op.I32LtS);
  for (const span of spans) {
    pushChanged(f, base, memory, text.base, span);
    f.op(Op.I32Or);
  }
  f.if().i32(1).op(Op.Return).end().i32(0);
  load(State.Epoch).access(MemoryOp.I32Store, stamp).i32(0);
  load(translatedSpanAddress(text.codeId)).get(base).op(Op.I32Add).access(MemoryOp.I32Store, State.GuardStart).i32(0);
  load(translatedSpanAddress(text.codeId) + 4).get(base).op(Op.I32Add).access(MemoryOp.I32Store, State.GuardEnd).i32(0);
}

/** Where the start and the end of all that has been translated of a guarded segment are kept. */
export function translatedSpanAddress(codeId: number): number {
  return State.TranslatedSpans + 8 * codeId;
}

/** In a guarded region, wherever other code may have run. */
export function checkGuards(e: RegionEmitter): void {
  if (e.guard === undefined) return;
  const { f } = e;
  const { dataStart, dataEnd } = e.region;
  e.loadState(e.guard.stamp);
  e.loadState(State.Epoch).op(Op.I32Ne).if().call(e.guard.comparison);
  e.requestIf(ExitRequest.Retranslation);
  f.end();
  if (dataEnd > 0) e.base(Segment.DS).i32(dataStart).op(Op.I32Add).set(Local.Address);
  if (e.guard.isBelowData) return e.checkAboveCode(dataEnd > 0 ? Local.Address : Local.Frame);
  e.checkWrite(Local.Frame, () => f.i32(e.frameSize));
  if (dataEnd > 0) e.checkWrite(Local.Address, () => f.i32(dataEnd - dataStart));
}

function mayWriteOrWrap({ instruction: { mnemonic, first, next } }: Node): boolean {
  const writesOperand = first === OperandKind.Memory && mnemonic !== 'cmp' && mnemonic !== 'test';
  return writesOperand || IMPLICIT_WRITERS.includes(mnemonic) || next === 0;
}

/** In a verified region: compares the bytes of the instructions up to the next that could write to them. */
export function verifyBytes(e: RegionEmitter): void {
  const { dataflow, node } = e;
  if (dataflow.bytesCheckedAhead === 0) {
    const run = basicBlockFrom(node, mayWriteOrWrap);
    const { flow, instruction: last } = run.at(-1)!;
    const span = { start: node.instruction.offset, end: last.offset + last.length };
    const needed = flow === Flow.Jump ? Math.max(span.end, last.immediate + 1) : span.end;
    pushSize(e, Segment.CS, Use.Read).i32(needed).op(Op.I32LtU);
    e.base(Segment.CS).op(Op.Drop);
    pushChanged(e.f, localOf(Cached.SegmentBase + Segment.CS), e.links.memory, node.context.text.base, span);
    e.f.op(Op.I32Or);
    e.requestIf(ExitRequest.Retranslation);
    dataflow.bytesCheckedAhead = run.length;
  }
  dataflow.bytesCheckedAhead--;
}
