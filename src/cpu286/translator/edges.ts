import { Register, Segment } from '../api.js';
import { NO_REGISTER, Place } from '../instruction.js';
import type { Label } from '../../wasm/function-builder.js';
import { Op } from '../../wasm/opcodes.js';

import { makePair, saveFlags } from './flag-code.js';
import { handsOver, isAbsolute, isInFrame, isWithin, type Loop, type Node } from './graph.js';
import { bit, FlagSource, Known, Value } from './known.js';
import { Parameter, type RegionEmitter } from './region-emitter.js';

/** What every way into a node where paths meet must hold in locals, and may leave unsaved. */
interface Convention {
  readonly held: number;
  readonly unsaved: number;
}

const IN_MEMORY: Convention = { held: 0, unsaved: 0 };
const AFTER_CALL: Convention = { held: (1 << Register.SP) | (1 << Register.BP), unsaved: 0 };
const READ_ONLY = ['cmp', 'test', 'push'];

export function isMeetingPoint({ predecessors, isEntry }: Node): boolean {
  return isEntry || predecessors.length > 1;
}

function isOnlyReturnedTo({ predecessors, isEntry }: Node): boolean {
  return isEntry && predecessors.every(handsOver);
}

/** A loop that seldom calls keeps its registers in locals. A guess serves, as each edge makes it true. */
function conventionOf({ header, nodes }: Loop, { region, links }: RegionEmitter): Convention {
  let held = 0;
  let unsaved = bit(Value.Budget);
  let calls = 0;
  for (const node of nodes) {
    const { instruction, context } = node;
    const { first, second, base, index, size, mnemonic } = instruction;
    const registerMask = size === 2 ? 7 : 3;
    if (handsOver(node)) calls += links.heatOf(node.successors[0]);
    if (second < Place.Memory) held |= bit(second & registerMask);
    if (first < Place.Memory) held |= bit(first & registerMask);
    if (first < Place.Memory && !READ_ONLY.includes(mnemonic)) unsaved |= bit(first & registerMask);
    if (mnemonic === 'loop') unsaved |= bit(Register.CX);
    if ((first !== Place.Memory && second !== Place.Memory) || mnemonic === 'lea') continue;
    if (isInFrame(instruction)) {
      if (context === header.context && context.frameEnd > context.frameStart) held |= bit(Value.Frame);
      continue;
    }
    if (isAbsolute(instruction) && region.dataEnd > 0) held |= bit(Value.Data);
    if (base !== NO_REGISTER) held |= bit(base);
    if (index !== NO_REGISTER) held |= bit(index);
    if (instruction.segment === Segment.DS) held |= bit(Value.SegmentBase + Segment.DS);
  }
  const callsOften = 2 * calls > links.heatOf(header);
  return callsOften ? IN_MEMORY : { held: held | unsaved, unsaved };
}

/** Writes the ways from one node to another, bringing what is known into line where several meet. */
export class Edges {
  /** The loop around the whole of a tangled region, which starts by choosing an entry. */
  restart: Label | undefined;
  private readonly conventions = new Map<Loop, Convention>();

  constructor(private readonly e: RegionEmitter) {}

  /** From the instruction being written. */
  follow(target: Node): void {
    const { e } = this;
    const source = e.node;
    if (target.order > source.order) return this.enter(target);
    e.node = target;
    e.charge();
    e.get(Value.Budget).i32(0).op(Op.I32LeS);
    e.exitIf();
    if (target.loop?.header === target && isWithin(source, target.loop)) {
      this.conform(target);
      e.f.br(target.label!);
    } else {
      e.saveAll(true);
      e.f.i32(target.entryNumber).set(Parameter.Entry).br(this.restart!);
    }
    e.node = source;
  }

  /** From somewhere earlier in the function. */
  enter(target: Node): void {
    const { e } = this;
    const source = e.node;
    if (isMeetingPoint(target)) {
      e.node = target;
      this.conform(target);
      e.node = source;
    }
    target.known = target.known === undefined ? e.known : meet(target.known, e.known);
    if (target.label !== undefined) e.f.br(target.label);
  }

  /** What holds at the top of a loop, whose back edges are yet to be written. */
  knownAtHeader(header: Node): Known {
    const known = Object.assign(new Known(), this.conventionAt(header));
    known.flagSource = FlagSource.Pair;
    known.flagsUnsaved = true;
    return known;
  }

  private conventionAt({ loop, context }: Node): Convention {
    if (loop === undefined) return IN_MEMORY;
    const convention = this.conventions.get(loop) ?? conventionOf(loop, this.e);
    this.conventions.set(loop, convention);
    if (context === loop.header.context) return convention;
    return { held: convention.held & ~bit(Value.Frame), unsaved: convention.unsaved };
  }

  private conform(target: Node): void {
    const { e } = this;
    const isHeader = target.loop?.header === target;
    const isBare = !isHeader && isOnlyReturnedTo(target);
    const { held, unsaved } = isBare ? AFTER_CALL : this.conventionAt(target);
    if (isHeader || e.links.exactBudget) e.charge();
    e.store(~unsaved);
    e.known.unsaved &= unsaved;
    if (held & bit(Value.Frame)) e.checkFrame();
    if (held & bit(Value.Data)) e.checkData();
    for (let value = 0; value < Value.Frame; value++) {
      if (held & ~e.known.held & bit(value)) e.get(value).op(Op.Drop);
    }
    e.forget(Value.Stack);
    if (isBare) {
      saveFlags(e);
      e.known.flagSource = FlagSource.Memory;
      e.known.flagsUnsaved = false;
    } else makePair(e);
  }
}

function meet(known: Known, other: Known): Known {
  known.held &= other.held;
  known.unsaved |= other.unsaved;
  known.flagsUnsaved ||= other.flagsUnsaved;
  known.uncharged = Math.max(known.uncharged, other.uncharged);
  return known;
}
