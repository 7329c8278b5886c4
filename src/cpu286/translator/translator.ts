import { Segment } from '../api.js';
import type { Code } from '../code.js';
import type { Core } from '../core.js';
import type { Escape } from '../fpu/api.js';
import { fpu } from '../fpu/fpu.js';
import { SegmentField, State } from '../layout.js';
import { ModuleBuilder } from '../wasm/module-builder.js';
import { findRegion, heatAt, type Program } from './discovery.js';
import { type Dispatch, Dispatcher } from './dispatcher.js';
import { type Links, locationOfNode } from './emitter.js';
import { Flow, type Region, type Text } from './graph.js';
import { DISPATCH, FAST_ESCAPE, locationOf, REGION, SLOW_ESCAPE } from './location.js';
import { writeRegion } from './region-writer.js';

/** Half of what a location has room for, so that the work in hand never runs out. */
const MOST_IDENTITIES = 8000;
const MOST_NODES_IN_MODULE = 4000;
/** A callee that has run this often is translated along with its caller, which can then call it directly. */
const WARM = 8;
/** How far before a hot place the start of its function is looked for. */
const LONGEST_FUNCTION = 4096;

export interface TranslatorOptions {
  readonly memory: WebAssembly.Memory;
  readonly eager: boolean;
  readonly exactBudget: boolean;
}

/** Turns regions into WebAssembly, and keeps the tables by which translated code finds its way. */
export class Translator implements Program {
  readonly eager: boolean;
  readonly dispatcher: Dispatcher;
  private generation = 1;
  private lastIdentity = 0;
  /** By the location of its entry 0. */
  private readonly functions = new Map<number, CallableFunction>();
  private readonly cachedSelectors: number[] = [];

  constructor(
    readonly core: Core,
    private readonly options: TranslatorOptions,
    interpret: Dispatch,
  ) {
    this.eager = options.eager;
    this.dispatcher = new Dispatcher(options.memory, core.state, interpret);
  }

  get isFull(): boolean {
    return this.dispatcher.isFull || this.lastIdentity >= MOST_IDENTITIES;
  }

  /** Drops every translation. None may be running. */
  clear(): void {
    this.dispatcher.clear();
    this.functions.clear();
    this.generation++;
    this.lastIdentity = 0;
    this.forgetDescriptors();
  }

  identityOf(code: Code): number {
    if (code.generation !== this.generation) this.renew(code);
    return code.identity;
  }

  /** Gives `code` a new identity, under which nothing has been translated. */
  renew(code: Code): void {
    code.generation = this.generation;
    code.identity = ++this.lastIdentity;
  }

  textOf(selector: number): Text | undefined {
    const mapping = this.core.table.resolve(Segment.CS, selector);
    if (mapping?.code === undefined) return undefined;
    return {
      code: mapping.code,
      identity: this.identityOf(mapping.code),
      base: mapping.base,
      size: mapping.readSize,
    };
  }

  /** False for a selector that cannot be loaded. */
  cacheDescriptor(selector: number): boolean {
    const { table, view } = this.core;
    const mapping = table.resolve(Segment.DS, selector);
    if (mapping === undefined) return false;
    const record = State.DescriptorCache + selector * SegmentField.RecordSize;
    view.setInt32(record + SegmentField.Selector, this.textOf(selector)?.identity ?? 0, true);
    view.setInt32(record + SegmentField.Base, mapping.base, true);
    view.setInt32(record + SegmentField.ReadSize, mapping.readSize, true);
    view.setInt32(record + SegmentField.WriteSize, mapping.writeSize, true);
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

  /** Makes `offset` of the running code an entry, by translating its function and the warm ones that it calls. */
  translate(offset: number): void {
    const regions = [this.regionAround(this.textOf(this.core.selector(Segment.CS))!, offset)];
    const roots = new Set([locationOfNode(regions[0].root)]);
    let size = 0;
    for (const { nodes } of regions) {
      for (const { flow, callee } of nodes) {
        if (flow !== Flow.Call || callee === undefined || size > MOST_NODES_IN_MODULE) continue;
        const location = locationOf(callee.text.identity, callee.offset);
        const isWarm = this.eager || heatAt(callee.text, callee.offset) >= WARM;
        if (!isWarm || roots.has(location) || this.functions.has(location)) continue;
        roots.add(location);
        size += regions[regions.push(findRegion(this, callee.text, callee.offset)) - 1].nodes.length;
      }
    }
    this.install(regions);
  }

  private regionAround(text: Text, offset: number): Region {
    let start = offset;
    while (start > 0 && start > offset - LONGEST_FUNCTION && !text.code.find(start)?.isCalled) start--;
    if (text.code.find(start)?.isCalled && !this.functions.has(locationOf(text.identity, start))) {
      const whole = findRegion(this, text, start);
      const hot = whole.root.context.nodes.get(offset);
      if (hot !== undefined && hot.flow !== Flow.Outside && hot.predecessors.length > 0) hot.isEntry = true;
      if (hot === whole.root || hot?.isEntry) return whole;
    }
    return findRegion(this, text, offset);
  }

  private install(regions: readonly Region[]): void {
    const { core, options } = this;
    const module = new ModuleBuilder(options.memory);
    const indexes = new Map<number, number>();
    const fastEscapes = new Map<Escape, number | undefined>();
    const links: Links = {
      exactBudget: options.exactBudget,
      privilege: core.table.privilege,
      memory: core.view,
      dispatch: module.importFunction(DISPATCH, this.dispatcher.dispatch),
      slowEscape: module.importFunction(SLOW_ESCAPE, this.slowEscape),
      fastEscape: (escape) => fastEscapes.get(escape),
      region: (location) => indexes.get(location),
    };
    for (const { flow, callee, instruction } of regions.flatMap(({ nodes }) => nodes)) {
      if (flow === Flow.Call && callee !== undefined) {
        const location = locationOf(callee.text.identity, callee.offset);
        const known = this.functions.get(location);
        if (known && !indexes.has(location)) indexes.set(location, module.importFunction(REGION, known));
      } else if (flow === Flow.Plain && instruction.mnemonic === 'esc') {
        const escape = fpu.decode(instruction.opcode, instruction.modrm)!;
        if (fastEscapes.has(escape)) continue;
        const fast = core.accelerator.fastPath(escape);
        fastEscapes.set(escape, fast && module.importFunction(FAST_ESCAPE, fast));
      }
    }
    const builders = regions.map((_, number) => module.define(REGION, String(number)));
    regions.forEach(({ root }, number) => indexes.set(locationOfNode(root), builders[number].index));
    const entries = regions.map((region, number) => writeRegion(builders[number], region, links));
    const exported = module.instantiate();
    entries.forEach((locations, number) => {
      const translated = exported[number] as CallableFunction;
      this.functions.set(locations[0], translated);
      this.dispatcher.add(translated, locations);
    });
  }

  private readonly slowEscape = (encoding: number, operand: number): void => {
    this.core.accelerator.execute(fpu.decode(encoding >> 8, encoding & 0xff)!, operand);
  };
}
