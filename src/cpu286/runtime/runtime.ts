// What runs in WebAssembly around the translations. dispatcher.ts looks a location up in entry-table.ts and calls
// the region that starts there, or else fast-interpreter.ts, which counts branches in heat.ts. That interpreter is
// generated: templates.ts lists its cases, template-emitter.ts writes each with the translator's own instructions,
// and operand-decoder.ts and decode-tables.ts take it from an opcode to its case.

import { instantiate } from '../../wasm/instantiate.js';
import { Segment } from '../api.js';
import type { CodeCache } from '../code-cache.js';
import type { Core } from '../core.js';
import { SegmentField, State } from '../layout.js';
import { type CodeSegment, CodeCheck } from '../translator/code-segment.js';
import { locationOf } from '../translator/location.js';
import { dispatcherModule } from './dispatcher.js';
import { EntryTable } from './entry-table.js';
import { EscapeTable } from './escape-table.js';
import { HeatMap } from './heat.js';

/** Runs from a location until the expected one comes up, or everything has STOPPED. Returns which. */
type Dispatch = (location: number, expected: number, depth: number) => number;

/** Is given each location that is hot or marked INTERPRET, and returns the next. */
type Resume = (location: number) => number;

/** One serves every machine, and V8 optimises it once. */
let dispatcher: WebAssembly.Module | undefined;

/** Half of what a location has room for, so that the work in hand never runs out. */
const MOST_CODE_IDS = 8000;
/** Each costs a spell in the interpreters, and this many about as much as translating everything again. */
const MOST_MISPREDICTIONS = 100_000;

/** What WebAssembly code needs of one machine: names for code segments, and tables by which to find its way. */
export class Runtime {
  readonly entries: EntryTable;
  readonly escapes: EscapeTable;
  readonly heat: HeatMap;
  readonly dispatch: Dispatch;
  private generation = 1;
  private lastCodeId = 0;
  private isOutdated = false;
  private readonly cachedSelectors: number[] = [];

  constructor(
    readonly core: Core,
    readonly memory: WebAssembly.Memory,
    resume: Resume,
  ) {
    this.entries = new EntryTable(core.state);
    this.escapes = new EscapeTable(core);
    this.heat = new HeatMap(memory.buffer);
    dispatcher ??= new WebAssembly.Module(dispatcherModule());
    this.dispatch = instantiate(dispatcher, [memory, this.entries.functions, this.escapes.functions, resume])
      .dispatch as Dispatch;
  }

  get isFull(): boolean {
    return this.isOutdated || this.entries.isFull || this.lastCodeId >= MOST_CODE_IDS;
  }

  /** Drops every translation and code id. No WebAssembly may be running. */
  clear(): void {
    this.entries.clear();
    this.generation++;
    this.lastCodeId = 0;
    this.isOutdated = false;
    this.forgetDescriptors();
  }

  codeIdOf(code: CodeCache, size: number): number {
    if (code.generation !== this.generation) {
      code.generation = this.generation;
      code.id = ++this.lastCodeId;
      const start = locationOf(code.id, 0);
      if (this.generation > 1 || this.heat.isReused(start)) this.heat.cool(start, size);
    }
    return code.id;
  }

  /** Gives `code` a new id at its next use, under which nothing is translated. */
  invalidate(code: CodeCache): void {
    code.generation = 0;
    this.forgetDescriptors();
  }

  /** In the end all is translated afresh, as any region may hold a copy of that code, or call it directly. */
  noteMisprediction(code: CodeCache, offset: number): void {
    if (code.mispredictions === 0 && code.mispredicted.has(offset)) return;
    code.mispredicted.add(offset);
    if (++code.mispredictions < MOST_MISPREDICTIONS) return;
    code.mispredictions = 0;
    this.isOutdated = true;
  }

  /** The code segment that `selector` now stands for. */
  codeSegmentOf(selector: number): CodeSegment | undefined {
    const mapping = this.core.table.resolve(Segment.CS, selector);
    if (mapping?.code === undefined) return undefined;
    const { code, base, readSize: size } = mapping;
    const check = !code.mutable
      ? CodeCheck.None
      : code.invalidations === 0
        ? CodeCheck.Guarded
        : CodeCheck.Verified;
    return {
      check,
      codeId: this.codeIdOf(code, size),
      base,
      size,
      mispredicted: code.mispredicted,
    };
  }

  /** False for a selector that cannot be loaded. */
  cacheDescriptor(selector: number): boolean {
    const { table, view } = this.core;
    const mapping = table.resolve(Segment.DS, selector);
    if (mapping === undefined) return false;
    const record = State.DescriptorCache + selector * SegmentField.RecordSize;
    view.setInt32(record + SegmentField.Selector, this.codeSegmentOf(selector)?.codeId ?? 0, true);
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
