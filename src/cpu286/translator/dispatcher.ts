import { State } from '../layout.js';
import { ModuleBuilder } from '../wasm/module-builder.js';
import { Access, Op, Type } from '../wasm/opcodes.js';
import { DISPATCH, REGION, STOPPED } from './location.js';

export type Dispatch = (location: number, expected: number, depth: number) => number;

const SLOTS = (State.EntriesEnd - State.Entries) / 8;
const MOST_ENTRIES = SLOTS / 2;
/** Keeps one segment's entries in order, for the cache's sake, and apart from the next one's. */
const SEGMENT_SPREAD = 0x9e37;
const ENTRY_NUMBER_BITS = 12;

/**
 * Finds the translation of a location and runs it, again and again, until the expected location comes up.
 * It alone holds the function table, as V8 copies a table into each module that imports it.
 */
export class Dispatcher {
  readonly dispatch: Dispatch;
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 64 });
  private functions = 0;
  private entries = 0;

  /** `interpret` takes over wherever there is no translation, no budget or no depth left. */
  constructor(
    memory: WebAssembly.Memory,
    private readonly state: Int32Array,
    interpret: Dispatch,
  ) {
    const module = new ModuleBuilder(memory);
    module.importTable(this.table);
    writeDispatch(module, module.importFunction(DISPATCH, interpret));
    this.dispatch = module.instantiate().dispatch as Dispatch;
  }

  /** One more batch of translations always fits. */
  get isFull(): boolean {
    return this.entries >= MOST_ENTRIES || this.functions >= MOST_ENTRIES;
  }

  has(location: number): boolean {
    return this.state[this.slotOf(location)] !== 0;
  }

  /** `locations` are the function's entries, by number, with 0 for any to pass over. They replace earlier ones. */
  add(region: CallableFunction, locations: readonly number[]): void {
    const { state, table } = this;
    if (this.functions === table.length) table.grow(table.length);
    table.set(this.functions, region);
    locations.forEach((location, number) => {
      if (location === 0) return;
      const slot = this.slotOf(location);
      if (state[slot] === 0) this.entries++;
      state[slot] = location;
      state[slot + 1] = (this.functions << ENTRY_NUMBER_BITS) | number;
    });
    this.functions++;
  }

  clear(): void {
    this.state.fill(0, State.Entries / 4, State.EntriesEnd / 4);
    this.functions = this.entries = 0;
  }

  /** Where `location` is in the hash table, or the empty slot where it would go. */
  private slotOf(location: number): number {
    for (let hash = location + (location >> 16) * SEGMENT_SPREAD; ; hash++) {
      const slot = State.Entries / 4 + 2 * (hash & (SLOTS - 1));
      if (this.state[slot] === location || this.state[slot] === 0) return slot;
    }
  }
}

// prettier-ignore
function writeDispatch(module: ModuleBuilder, interpret: number): void {
  const f = module.define(DISPATCH, 'dispatch');
  const [location, expected, depth] = [0, 1, 2];
  const [hash, slot, found] = [f.local(Type.I32), f.local(Type.I32), f.local(Type.I32)];
  const again = f.loop();
  f.get(location).get(expected).op(Op.I32Eq).if().get(location).op(Op.Return).end();
  f.get(location).i32(STOPPED).op(Op.I32Eq).if().get(location).op(Op.Return).end();
  const untranslated = f.block();
  f.i32(0).access(Access.I32Load, State.Budget).i32(0).op(Op.I32LeS).brIf(untranslated);
  f.get(depth).i32(0).op(Op.I32LeS).brIf(untranslated);
  f.get(location).get(location).i32(16).op(Op.I32ShrU).i32(SEGMENT_SPREAD).op(Op.I32Mul).op(Op.I32Add).set(hash);
  const probe = f.loop();
  f.get(hash).i32(SLOTS - 1).op(Op.I32And).i32(3).op(Op.I32Shl).tee(slot).access(Access.I32Load, State.Entries);
  f.tee(found).op(Op.I32Eqz).brIf(untranslated);
  f.get(hash).i32(1).op(Op.I32Add).set(hash);
  f.get(found).get(location).op(Op.I32Ne).brIf(probe).end();
  f.get(slot).access(Access.I32Load, State.Entries + 4).tee(found).i32((1 << ENTRY_NUMBER_BITS) - 1).op(Op.I32And);
  f.get(depth).i32(1).op(Op.I32Sub);
  f.get(found).i32(ENTRY_NUMBER_BITS).op(Op.I32ShrU).callIndirect(module.typeIndex(REGION));
  f.set(location).br(again).end();
  f.get(location).get(expected).get(depth).call(interpret).set(location).br(again).end();
  f.op(Op.Unreachable);
}
