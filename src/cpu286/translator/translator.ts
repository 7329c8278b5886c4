// Turns hot 80286 code into WebAssembly, a function for each region. analysis/ finds a region's flow graph and its
// loops. regions/ lays that graph out as blocks and loops, and writes its edges, calls and exits. instructions/ writes
// each instruction, through emit/, which keeps registers in locals, checks limits and puts off working out flags.
//
// For example, this adds up CX words:
//
//     top: add ax, [bx]
//          add bx, 2
//          loop top
//          ret
//
// `top` is the target of a back edge, so it heads a loop, which keeps what it uses in locals. In outline:
//
//     check that DS is SS, and that the word at SP is within the limit
//     ax, bx, cx, budget, base, limit = their values in memory
//     loop {
//       if (bx >= limit) { store what is dirty; return location(top) | INTERPRET }    a bail-out
//       ax = (ax + load16(base + bx)) & 0xffff
//       bx = (bx + 2) & 0xffff           the operands stay in locals, in case a flag is ever read
//       cx = (cx - 1) & 0xffff
//       if (cx == 0) break
//       budget -= 3
//       if (budget <= 0) { store what is dirty; return location(top) | INTERPRET }
//     }
//     pop; store what is dirty; return location(what was popped)

import { hex } from '../../base/bytes.js';
import type { Escape } from '../../fpu/api.js';
import { fpu } from '../../fpu/fpu.js';
import { ModuleBuilder } from '../../wasm/module-builder.js';
import { Register, Segment } from '../api.js';
import { State, StateIndex } from '../layout.js';
import { Heat } from '../runtime/heat.js';
import type { Runtime } from '../runtime/runtime.js';
import { Flow, locationOfNode, type Region } from './analysis/graph.js';
import { type CodeSegment, CodeCheck } from './code-segment.js';
import { findRegion } from './analysis/region-finder.js';
import type { GuestCode } from './analysis/scanning.js';
import {
  COMPARISON,
  DISPATCH,
  FAST_ESCAPE,
  locationOf,
  REGION,
  REPORT_EXIT,
  SLOW_ESCAPE,
} from './location.js';
import { type Span, spansOf, translatedSpanAddress, writeComparison } from './regions/mutable-code.js';
import { type Guard, type Links, RegionEmitter } from './regions/region-emitter.js';
import { writeRegion } from './regions/region-writer.js';

const MOST_NODES = 1500;
/** At first sight there is no telling what will run, and most of a large region never would. */
const MOST_NODES_AT_FIRST_SIGHT = 100;
/** Callees join a module until they amount to this many of the largest regions. */
const MODULE_SIZE = 2;
/** A callee that has come this far towards being hot is translated with its caller, which can then call it directly. */
const WARM = 1 / 8;
/**
 * How much code that has not run yet goes into a region. Some soon may; more would only keep V8's compiler busy.
 * Each new version of a region takes in more, so that there are few.
 */
const COLD_NODES = 16;
const COLD_GROWTH = 5;
/** How far before a hot spot the start of its function is looked for. */
const LONGEST_FUNCTION = 8192;
const MOST_TABLE_COPIES = 64;
/** Further than this above SP, BP is not taken for a frame pointer. */
const LARGEST_FRAME = 0x6000;

interface Translated {
  readonly run: CallableFunction;
  /** How many times its root has been translated. */
  readonly version: number;
  readonly rootBp: number | undefined;
  /** The offsets at which it, or an earlier version, leaves for code that had not run. */
  readonly sideExits: readonly number[];
}

const nameOf = ({ root }: Region): string => `guest_${hex(locationOfNode(root))}`;

/** Makes `offset` an entry, if it is in the region. */
function addEntry({ root }: Region, offset: number): void {
  const node = root.context.nodes.get(offset);
  if (node !== undefined && node !== root && node.flow !== Flow.SideExit) node.isEntry = true;
}

/** Chooses the regions around a hot spot, and turns them into a WebAssembly module. */
export class Translator implements GuestCode {
  readonly memory: Uint8Array;
  readonly mostNodes: number;
  readonly poppedByCallee = new Map<number, number | undefined>();
  /** By the location of its entry 0. */
  private readonly functions = new Map<number, Translated>();
  /** For each location in a region or at its edge, the offset of the root. */
  private readonly roots = new Map<number, number>();
  /** How often each location has been found hot. It becomes part of a region, then an entry, then a root. */
  private readonly attempts = new Map<number, number>();
  /** The roots whose translations other translated code calls without the dispatcher. */
  private readonly calledDirectly = new Set<number>();
  /** Of guarded code, by code id. */
  private readonly translatedSpans = new Map<number, Span>();
  /** By location: the arrivals that had been counted when it was put in a region, which cools it. */
  private readonly earlierArrivals = new Map<number, number>();
  private guardedRegions = 0;
  private tableCopies = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly eager: boolean,
    private readonly exactBudget: boolean,
  ) {
    this.memory = runtime.core.memory;
    runtime.core.observer?.started();
    this.mostNodes = eager ? MOST_NODES_AT_FIRST_SIGHT : MOST_NODES;
  }

  codeSegmentOf(selector: number): CodeSegment | undefined {
    return this.runtime.codeSegmentOf(selector);
  }

  arrivals(text: CodeSegment, offset: number): number {
    if (this.eager) return 1;
    const location = locationOf(text.codeId, offset);
    return Math.max(this.runtime.heat.arrivals(location), this.earlierArrivals.get(location) ?? 0);
  }

  hotArrivals(): number {
    return this.runtime.core.state[StateIndex.Threshold] / Heat.Arrival;
  }

  isCalled({ codeId }: CodeSegment, offset: number): boolean {
    return this.runtime.heat.isCalled(locationOf(codeId, offset));
  }

  nearStackTop(): number {
    const { core } = this.runtime;
    return core.selector(Segment.DS) === core.selector(Segment.SS) ? core.registers[Register.SP] : 0;
  }

  /** Translates the function around `offset` of the running code, and the warm ones that it calls. */
  translate(offset: number): void {
    const text = this.codeSegmentOf(this.runtime.core.selector(Segment.CS))!;
    const around = this.eager ? undefined : this.regionAround(text, offset);
    const { registers } = this.runtime.core;
    const bp = registers[Register.BP] - registers[Register.SP];
    const rootBp = bp >= 0 && bp < LARGEST_FRAME ? bp : undefined;
    this.installWithCallees(around ?? findRegion(this, text, offset, COLD_NODES, rootBp));
  }

  private installWithCallees(first: Region): void {
    const regions = [first];
    const roots = new Set([locationOfNode(first.root)]);
    let size = 0;
    for (const { nodes } of regions) {
      for (const { flow, callee } of nodes) {
        if (flow !== Flow.Call || callee === undefined || size > MODULE_SIZE * this.mostNodes) continue;
        const location = locationOf(callee.text.codeId, callee.offset);
        if (roots.has(location) || this.functions.has(location)) continue;
        if (this.arrivals(callee.text, callee.offset) < WARM * this.hotArrivals()) continue;
        const region = findRegion(this, callee.text, callee.offset, COLD_NODES);
        roots.add(location);
        regions.push(region);
        size += region.nodes.length;
      }
    }
    this.install(regions);
  }

  /** A new version of the region that has `offset`, or else the function that it seems to be in. */
  private regionAround(text: CodeSegment, offset: number): Region | undefined {
    const location = locationOf(text.codeId, offset);
    const root = this.roots.get(location) ?? this.functionStartBefore(text, offset);
    const attempts = this.attempts.get(location) ?? 0;
    this.attempts.set(location, attempts + 1);
    if (root === undefined || attempts > 1) return undefined;
    const earlier = this.functions.get(locationOf(text.codeId, root));
    const coldNodes = COLD_NODES * COLD_GROWTH ** (earlier?.version ?? 0);
    const region = findRegion(this, text, root, coldNodes, earlier?.rootBp);
    if ((region.root.context.nodes.get(offset)?.flow ?? Flow.SideExit) === Flow.SideExit) return undefined;
    // Not at the first attempt: an entry slows the loops around it, and the interpreter usually comes to another soon.
    if (attempts > 0) addEntry(region, offset);
    return region;
  }

  private functionStartBefore(text: CodeSegment, offset: number): number | undefined {
    for (let start = offset; start >= Math.max(offset - LONGEST_FUNCTION, 0); start--) {
      if (this.isCalled(text, start)) return start;
    }
    return undefined;
  }

  private install(regions: readonly Region[]): void {
    const { runtime, functions } = this;
    const module = new ModuleBuilder(runtime.memory);
    const indexes = new Map<number, number>();
    const links = this.importLinks(module, regions, indexes);
    const builders = regions.map((region) => module.define(REGION, nameOf(region)));
    regions.forEach((region, number) => {
      const location = locationOfNode(region.root);
      indexes.set(location, builders[number].index);
      // Callers of an earlier version still use it, and come here through its side exits.
      if (!this.calledDirectly.has(location)) return;
      for (const offset of functions.get(location)?.sideExits ?? []) addEntry(region, offset);
    });
    const entries = regions.map((region, number) =>
      writeRegion(new RegionEmitter(builders[number], region, links, this.guardFor(module, region))),
    );
    const exported = module.instantiate();
    regions.forEach((region, number) =>
      this.register(region, exported[nameOf(region)] as CallableFunction, entries[number]),
    );
    regions.forEach((region, number) => {
      const { version } = functions.get(locationOfNode(region.root))!;
      runtime.core.observer?.translated(region, version, builders[number].length);
    });
  }

  private register({ root, rootBp }: Region, run: CallableFunction, locations: readonly number[]): void {
    const { entries, heat } = this.runtime;
    const earlier = this.functions.get(locations[0]);
    const sideExits = new Set(earlier?.sideExits);
    for (const node of root.context.nodes.values()) {
      const location = locationOfNode(node);
      const arrivals = heat.arrivals(location);
      if (arrivals > 1 && arrivals > (this.earlierArrivals.get(location) ?? 0))
        this.earlierArrivals.set(location, arrivals);
      if (node.flow === Flow.SideExit) sideExits.add(node.instruction.offset);
      else heat.markInRegion(location);
      this.roots.set(location, root.instruction.offset);
    }
    this.functions.set(locations[0], {
      run,
      version: (earlier?.version ?? 0) + 1,
      rootBp,
      sideExits: [...sideExits],
    });
    entries.add(run, locations);
    for (const location of locations) if (location !== 0) heat.markTranslated(location);
  }

  private guardFor(module: ModuleBuilder, region: Region): Guard | undefined {
    const { check, codeId, base } = region.root.context.text;
    if (check !== CodeCheck.Guarded) return undefined;
    const { core } = this.runtime;
    const { view } = core;
    const all = this.translatedSpans.get(codeId) ?? { start: 0x10000, end: 0 };
    const spans = spansOf(region);
    all.start = Math.min(all.start, spans[0]?.start ?? all.start);
    all.end = Math.max(all.end, spans.at(-1)?.end ?? 0);
    this.translatedSpans.set(codeId, all);
    view.setInt32(translatedSpanAddress(codeId), all.start, true);
    view.setInt32(translatedSpanAddress(codeId) + 4, all.end, true);
    const comparison = module.define(COMPARISON);
    const stamp = State.Stamps + 4 * this.guardedRegions++;
    writeComparison(comparison, region, view, stamp);
    const isBelowData =
      region.isNear &&
      base === core.base(Segment.SS) &&
      all.end <= Math.min(region.dataStart, this.nearStackTop());
    return { comparison: comparison.index, stamp, isBelowData };
  }

  /** Imports all that `regions` call. `indexes` gets those of the functions that are already translated. */
  private importLinks(
    module: ModuleBuilder,
    regions: readonly Region[],
    indexes: Map<number, number>,
  ): Links {
    const { core, dispatch, entries } = this.runtime;
    let callsThroughPointers = false;
    const { observer } = core;
    const fastEscapes = new Map<Escape, number | undefined>();
    for (const { flow, callee, instruction } of regions.flatMap(({ nodes }) => nodes)) {
      if (flow === Flow.Call && callee !== undefined) {
        const location = locationOf(callee.text.codeId, callee.offset);
        const done = this.functions.get(location);
        if (done && !indexes.has(location)) indexes.set(location, module.importFunction(REGION, done.run));
      } else if (flow === Flow.Call) callsThroughPointers = true;
      else if (flow === Flow.FallThrough && instruction.mnemonic === 'esc') {
        const escape = fpu.decode(instruction.opcode, instruction.modrm)!;
        if (fastEscapes.has(escape)) continue;
        const fast = core.accelerator.fastPath(escape);
        fastEscapes.set(escape, fast && module.importFunction(FAST_ESCAPE, fast));
      }
    }
    // V8 copies the table into each module that imports it, so only those do that gain by it.
    const hasTable = callsThroughPointers && this.tableCopies++ < MOST_TABLE_COPIES;
    if (hasTable) module.importTable(entries.functions);
    return {
      regionType: hasTable ? module.typeIndex(REGION) : undefined,
      exactBudget: this.exactBudget,
      memory: core.view,
      dispatch: module.importFunction(DISPATCH, dispatch),
      slowEscape: fastEscapes.size > 0 ? module.importFunction(SLOW_ESCAPE, this.slowEscape) : -1,
      reportExit: observer && module.importFunction(REPORT_EXIT, observer.exited.bind(observer)),
      heatOf: ({ context, instruction }) => this.arrivals(context.text, instruction.offset),
      fastEscape: (escape) => fastEscapes.get(escape),
      region: (location) => {
        if (indexes.has(location)) this.calledDirectly.add(location);
        return indexes.get(location);
      },
    };
  }

  private readonly slowEscape = (encoding: number, operand: number): void => {
    this.runtime.core.accelerator.execute(fpu.decode(encoding >> 8, encoding & 0xff)!, operand);
  };
}

export function createTranslator(runtime: Runtime, eager: boolean, exactBudget: boolean): Translator {
  return new Translator(runtime, eager, exactBudget);
}
