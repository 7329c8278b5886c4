import { Op } from '../../../wasm/opcodes.js';
import { Register, Segment } from '../../api.js';
import { SegmentField } from '../../layout.js';
import { Flow, locationOfNode, type Node } from '../analysis/graph.js';
import { Cached, Dataflow } from '../emit/dataflow.js';
import { Local, segmentField, Use } from '../emit/emitter.js';
import { truncate } from '../emit/operands.js';
import { ExitRequest } from '../location.js';
import { Exit } from '../observer.js';
import { checkGuards } from './mutable-code.js';
import { Parameter, type RegionEmitter, STACK_BASE } from './region-emitter.js';

/** For the chosen entry: the frame's offset in SS, nonzero if BP is not where it should be, and the location. */
const START = Local.A;
const MISMATCH = Local.B;
const LOCATION = Local.C;

function findFrame(e: RegionEmitter, node: Node): void {
  const { f } = e;
  const { sp, bp } = node;
  e.dataflow = new Dataflow();
  if (sp !== undefined) e.get(Register.SP).i32(sp).op(Op.I32Sub);
  else if (bp !== undefined) e.get(Register.BP).i32(bp).op(Op.I32Sub);
  // Nothing that follows uses the frame, so any will do that passes the checks.
  else f.i32(e.region.dataEnd);
  f.set(START);
  if (sp === undefined || bp === undefined) f.i32(0);
  else {
    truncate(f.get(START).i32(bp).op(Op.I32Add));
    e.get(Register.BP).op(Op.I32Xor);
  }
  f.set(MISMATCH).i32(locationOfNode(node)).set(LOCATION);
}

function findFrameOfEntry(e: RegionEmitter, entries: readonly Node[]): void {
  const { f } = e;
  const others = entries.slice(1);
  if (others.length === 0) return findFrame(e, entries[0]);
  const found = f.block();
  f.get(Parameter.Entry).if();
  const labels = others.map(() => f.block()).reverse();
  f.get(Parameter.Entry).i32(1).op(Op.I32Sub).brTable(labels, labels[0]);
  for (const node of others) {
    f.end();
    findFrame(e, node);
    f.br(found);
  }
  f.end();
  findFrame(e, entries[0]);
  f.end();
}

/** Pushes something other than 0 unless DS is the same as SS. */
export function pushIsFar(e: RegionEmitter): void {
  e.loadState(segmentField(Segment.DS, SegmentField.Selector));
  e.loadState(segmentField(Segment.SS, SegmentField.Selector)).op(Op.I32Xor);
}

/**
 * Starts a region, whichever entry is wanted, with the checks that hold for as long as it runs: the frame is
 * within the limit and, if the region is near, DS is SS and the absolute variables lie below the frame.
 */
export function writePrologue(e: RegionEmitter, entries: readonly Node[]): void {
  const { f, region } = e;
  findFrameOfEntry(e, entries);
  e.dataflow = new Dataflow();
  e.exitLocation = LOCATION;
  const passed = f.block();
  const failed = f.block();
  f.get(MISMATCH);
  if (region.isNear) {
    pushIsFar(e);
    f.op(Op.I32Or);
  }
  f.brIf(failed).get(START).i32(region.dataEnd).op(Op.I32LtS).brIf(failed);
  f.get(START)
    .i32(e.frameSize - 1)
    .op(Op.I32Add);
  e.loadState(segmentField(Segment.SS, Use.Write))
    .tee(Local.StackLimit)
    .op(Op.I32GtS)
    .brIf(failed)
    .br(passed)
    .end();
  e.request(ExitRequest.Misprediction);
  f.end();
  e.loadState(segmentField(Segment.SS, SegmentField.Base)).tee(STACK_BASE);
  f.get(START).op(Op.I32Add).set(Local.Frame);
  checkGuards(e);
  // The dispatcher watches the budget and the depth. Between calls that bypass it, the callee must.
  if (region.nodes.some(({ flow }) => flow === Flow.Call)) {
    e.get(Cached.Budget).get(Parameter.Depth).op(Op.I32Or).i32(0).op(Op.I32LtS);
    e.bailOutIf(Exit.Budget);
  }
  e.exitLocation = undefined;
}
