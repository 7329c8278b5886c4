import { Segment } from '../api.js';
import type { Code } from '../code.js';
import type { Core } from '../core.js';
import { SegmentField, State } from '../layout.js';
import { type Text, Trust } from '../translator/graph.js';
import { locationOf } from '../translator/location.js';
import { createDispatcher, type Dispatch, type Resume } from './dispatcher.js';
import { EntryTable } from './entry-table.js';
import { HeatMap } from './heat.js';

/** Half of what a location has room for, so that the work in hand never runs out. */
const MOST_IDENTITIES = 8000;

/** What WebAssembly code needs of one machine: names for code segments, and tables by which to find its way. */
export class Runtime {
  readonly entries: EntryTable;
  readonly heat: HeatMap;
  readonly dispatch: Dispatch;
  private generation = 1;
  private lastIdentity = 0;
  private readonly cachedSelectors: number[] = [];

  constructor(
    readonly core: Core,
    readonly memory: WebAssembly.Memory,
    resume: Resume,
  ) {
    this.entries = new EntryTable(core.state);
    this.heat = new HeatMap(memory.buffer);
    this.dispatch = createDispatcher(memory, this.entries.functions, resume);
  }

  get isFull(): boolean {
    return this.entries.isFull || this.lastIdentity >= MOST_IDENTITIES;
  }

  /** Drops every translation and identity. No WebAssembly may be running. */
  clear(): void {
    this.entries.clear();
    this.generation++;
    this.lastIdentity = 0;
    this.forgetDescriptors();
  }

  identityOf(code: Code, size: number): number {
    if (code.generation !== this.generation) {
      code.generation = this.generation;
      code.identity = ++this.lastIdentity;
      const start = locationOf(code.identity, 0);
      if (this.generation > 1 || this.heat.isReused(start)) this.heat.cool(start, size);
    }
    return code.identity;
  }

  /** Has `code` given a new identity, under which nothing is translated. */
  disown(code: Code): void {
    code.generation = 0;
    this.forgetDescriptors();
  }

  /** The code segment that `selector` now stands for. */
  textOf(selector: number): Text | undefined {
    const mapping = this.core.table.resolve(Segment.CS, selector);
    if (mapping?.code === undefined) return undefined;
    const { code, base, readSize: size } = mapping;
    const trust = !code.changeable ? Trust.Fixed : code.changes === 0 ? Trust.Guarded : Trust.Verified;
    return { trust, identity: this.identityOf(code, size), base, size };
  }

  /** False for a selector that cannot be loaded. */
  cacheDescriptor(selector: number): boolean {
    const { table, view } = this.core;
    const mapping = table.resolve(Segment.DS, selector);
    if (mapping === undefined) return false;
    const record = State.DescriptorCache + selector * SegmentField.RecordSize;
    view.setInt32(record + SegmentField.Selector, this.textOf(selector)?.identity ?? 0, true);
    view.setInt32(record + SegmentField.Base, mapping.base, true);
    view.setInt32(record + SegmentField.ReadLimit, mapping.readSize - 1, true);
    view.setInt32(record + SegmentField.WriteLimit, mapping.writeSize - 1, true);
    this.cachedSelectors.push(selector);
    return true;
  }

  forgetDescriptors(): void {
    const { cachedSelectors, core } = this;
    while (cachedSelectors.length > 0) {
      const record = State.DescriptorCache + cachedSelectors.pop()! * SegmentField.RecordSize;
      core.view.setInt32(record + SegmentField.Base, 0, true);
    }
  }
}
