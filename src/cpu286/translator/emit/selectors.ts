import { MemoryOp, Op } from '../../../wasm/opcodes.js';
import { Segment } from '../../api.js';
import { SegmentField, State } from '../../layout.js';
import { ExitRequest } from '../location.js';
import { Cached } from './dataflow.js';
import { type Emitter, Local, segmentField } from './emitter.js';

/** The selector being loaded, and its record in the descriptor cache. */
export const SELECTOR = Local.D;
const RECORD = Local.E;

/** Pops a selector, and bails out unless its descriptor is cached. */
export function lookUpSelector(e: Emitter): void {
  e.f.tee(SELECTOR).i32(SegmentField.RecordSize).op(Op.I32Mul).set(RECORD);
  pushCached(e, SegmentField.Base);
  e.f.op(Op.I32Eqz);
  e.requestIf(ExitRequest.Descriptor, SELECTOR);
}

/** Pushes a field of the descriptor that was looked up. */
export function pushCached({ f }: Emitter, field: SegmentField): void {
  f.get(RECORD).access(MemoryOp.I32Load, State.DescriptorCache + field);
}

/** Loads what was looked up into a segment register other than SS. */
export function commitSelector(e: Emitter, segment: Segment): void {
  const { f } = e;
  f.i32(0).get(SELECTOR);
  if (segment === Segment.CS) e.loadState(State.Privilege).op(Op.I32Or);
  f.access(MemoryOp.I32Store, segmentField(segment, SegmentField.Selector)).i32(0);
  pushCached(e, SegmentField.Base);
  f.tee(Local.FirstValue + Cached.SegmentBase + segment);
  f.access(MemoryOp.I32Store, segmentField(segment, SegmentField.Base));
  // Both limits at once.
  f.i32(0)
    .get(RECORD)
    .access(MemoryOp.I64Load, State.DescriptorCache + SegmentField.ReadLimit);
  f.access(MemoryOp.I64Store, segmentField(segment, SegmentField.ReadLimit));
  e.markCached(Cached.SegmentBase + segment);
  if (segment === Segment.CS) e.changeCode();
}
