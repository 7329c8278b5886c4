import type { FunctionBuilder, Label } from '../../wasm/function-builder.js';
import { MemoryOp, Op, Type } from '../../wasm/opcodes.js';
import { State } from '../layout.js';

const SLOTS = (State.EntriesEnd - State.Entries) / 8;
const MOST_ENTRIES = SLOTS / 2;
/** Each may be a module, with memory mappings of its own, and hosts allow only so many of those. */
const MOST_FUNCTIONS = 10_000;
/** Keeps one segment's entries in order, for the cache's sake, and apart from the next one's. */
const SEGMENT_SPREAD = 0x9e37;
const ENTRY_NUMBER_BITS = 12;

/** A hash table, in the machine's memory, from locations to the translated functions that can start there. */
export class EntryTable {
  readonly functions = new WebAssembly.Table({ element: 'anyfunc', initial: 16 });
  private functionCount = 0;
  private entryCount = 0;

  constructor(private readonly state: Int32Array) {}

  /** One more module of translations always fits. */
  get isFull(): boolean {
    return this.entryCount >= MOST_ENTRIES || this.functionCount >= MOST_FUNCTIONS;
  }

  /** `locations` are the function's entries by number, with 0 for any to pass over. They replace earlier ones. */
  add(region: CallableFunction, locations: readonly number[]): void {
    const { state, functions } = this;
    if (this.functionCount === functions.length) functions.grow(functions.length);
    functions.set(this.functionCount, region);
    locations.forEach((location, number) => {
      if (location === 0) return;
      const slot = this.slotOf(location);
      if (state[slot] === 0) this.entryCount++;
      state[slot] = location;
      state[slot + 1] = (this.functionCount << ENTRY_NUMBER_BITS) | number;
    });
    this.functionCount++;
  }

  clear(): void {
    this.state.fill(0, State.Entries / 4, State.EntriesEnd / 4);
    this.functionCount = this.entryCount = 0;
  }

  /** Where `location` is, or the empty slot where it would go. */
  private slotOf(location: number): number {
    for (let hash = location + (location >> 16) * SEGMENT_SPREAD; ; hash++) {
      const slot = State.Entries / 4 + 2 * (hash & (SLOTS - 1));
      if (this.state[slot] === location || this.state[slot] === 0) return slot;
    }
  }
}

/**
 * Writes `slotOf` as WebAssembly, for the local `location`. It leaves the operands of a `call_indirect`:
 *
 *     for (hash = location + (location >> 16) * SEGMENT_SPREAD; slots[hash % SLOTS].location != location; hash++)
 *       if (slots[hash % SLOTS] is empty) goto missing
 *     push the slot's entry number, depth - 1, and the slot's function index
 */
// prettier-ignore
export function writeLookup(f: FunctionBuilder, location: number, depth: number, missing: Label, spare?: readonly number[]): void {
  const [hash, slot, found] = spare ?? [f.local(Type.I32), f.local(Type.I32), f.local(Type.I32)];
  const tryNext = (): FunctionBuilder => {
    f.tee(hash).i32(SLOTS - 1).op(Op.I32And).i32(3).op(Op.I32Shl).tee(slot).access(MemoryOp.I32Load, State.Entries);
    return f.tee(found).get(location).op(Op.I32Ne);
  };
  f.get(location).get(location).i32(16).op(Op.I32ShrU).i32(SEGMENT_SPREAD).op(Op.I32Mul).op(Op.I32Add);
  tryNext().if();
  const probe = f.loop();
  f.get(found).op(Op.I32Eqz).brIf(missing).get(hash).i32(1).op(Op.I32Add);
  tryNext().brIf(probe).end().end();
  f.get(slot).access(MemoryOp.I32Load, State.Entries + 4).tee(found).i32((1 << ENTRY_NUMBER_BITS) - 1).op(Op.I32And);
  f.get(depth).i32(1).op(Op.I32Sub);
  f.get(found).i32(ENTRY_NUMBER_BITS).op(Op.I32ShrU);
}
