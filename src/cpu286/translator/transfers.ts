import { Register, Segment } from '../api.js';
import { Condition } from '../flags.js';
import { type Instruction, Place } from '../instruction.js';
import { SegmentField } from '../layout.js';
import { Op } from '../wasm/opcodes.js';
import type { Edges } from './edges.js';
import { type Emitter, Local, locationOfNode, segmentField } from './emitter.js';
import { pushCondition } from './flag-code.js';
import { Flow, type Node } from './graph.js';
import { Known, Value } from './known.js';
import { INTERPRET, locationOf } from './location.js';
import {
  checkStack,
  loadOperand,
  locate,
  moveStack,
  peek,
  prepare,
  pushLimit,
  pushLocal,
  read,
  truncate,
  Use,
} from './operands.js';
import { commitSelector, lookUpSelector, pushCached, SELECTOR } from './selectors.js';

/** Where control is going: first an offset, then a location. */
const TARGET = Local.B;

/** Pops an offset in the same code segment. */
function nearTarget(e: Emitter): void {
  const { f } = e;
  const { text } = e.node.context;
  f.tee(TARGET);
  (text.code.changeable ? pushLimit(e, Segment.CS, Use.Read) : f.i32(text.size)).op(Op.I32GeU);
  e.exitIf();
  f.get(TARGET).i32(locationOf(text.identity, 0)).op(Op.I32Or).set(TARGET);
}

/** Pops a selector and then an offset. CS is not yet loaded. */
function farTarget(e: Emitter): void {
  const { f } = e;
  lookUpSelector(e);
  f.tee(TARGET);
  pushCached(e, SegmentField.ReadSize);
  f.op(Op.I32GeU);
  e.exitIf();
  pushCached(e, SegmentField.Selector);
  f.tee(Local.C).op(Op.I32Eqz);
  e.exitIf();
  f.get(Local.C).i32(16).op(Op.I32Shl).get(TARGET).op(Op.I32Or).set(TARGET);
}

function operandTarget(e: Emitter, instruction: Instruction, isFar: boolean): void {
  if (!isFar) {
    prepare(e, instruction, Use.Read);
    read(e, instruction, instruction.first);
    return nearTarget(e);
  }
  if (instruction.first === Place.Memory) {
    locate(e, instruction, 4, Use.Read);
    loadOperand(e, 2);
    loadOperand(e, 2, 2);
  } else e.f.i32(instruction.immediate).i32(instruction.extra);
  farTarget(e);
}

/** Does all of a call but go to TARGET. Returns that location if it is sure to be the same each time. */
function beginCall(e: Emitter, { instruction, callee }: Node): number | undefined {
  const { f } = e;
  const isFar = instruction.mnemonic === 'callf';
  const expected = callee && locationOf(callee.text.identity, callee.offset);
  checkStack(e, isFar ? -4 : -2);
  if (isFar || callee === undefined || callee.text.code.changeable) operandTarget(e, instruction, isFar);
  if (isFar) {
    // Another process may have other code under the same selector.
    if (expected !== undefined) {
      f.get(TARGET).i32(expected).op(Op.I32Ne);
      e.exitIf();
    }
    e.loadState(segmentField(Segment.CS, SegmentField.Selector)).set(Local.A);
    pushLocal(e, Local.A);
    commitSelector(e, Segment.CS);
  }
  f.i32(instruction.next).set(Local.A);
  pushLocal(e, Local.A);
  e.known.uncharged++;
  return expected;
}

/** A real call. Whatever location it returns, the dispatcher goes on from there until the expected one. */
function call(e: Emitter, edges: Edges, node: Node): void {
  const { f, links } = e;
  const [returnSite] = node.successors;
  const expected = locationOfNode(returnSite);
  const target = beginCall(e, node);
  const direct = target === undefined ? undefined : links.region(target);
  const uncharged = links.exactBudget ? 0 : e.known.uncharged;
  e.saveAll(false);
  const returned = f.block();
  if (direct !== undefined) {
    f.i32(0).get(Local.Depth).i32(1).op(Op.I32Sub).call(direct);
    f.tee(TARGET).i32(expected).op(Op.I32Eq).brIf(returned);
  } else if (target !== undefined) f.i32(target).set(TARGET);
  f.get(TARGET).i32(expected).get(Local.Depth).call(links.dispatch);
  f.tee(TARGET).i32(expected).op(Op.I32Eq).brIf(returned).get(TARGET).op(Op.Return).end();
  e.known = new Known();
  e.known.uncharged = uncharged;
  edges.follow(returnSite);
}

/** Does all of a return or an indirect jump but go to TARGET. */
function beginComputed(e: Emitter, instruction: Instruction): void {
  const { mnemonic, immediate } = instruction;
  const { privilege } = e.links;
  const isFar = mnemonic === 'retf' || mnemonic === 'jmpf';
  if (mnemonic === 'jmp' || mnemonic === 'jmpf') operandTarget(e, instruction, isFar);
  else {
    checkStack(e, isFar ? 4 : 2);
    peek(e, 0);
    if (isFar) {
      peek(e, 2);
      farTarget(e);
      e.f.get(SELECTOR).i32(privilege).op(Op.I32And).i32(privilege).op(Op.I32Ne);
      e.exitIf();
    } else nearTarget(e);
    moveStack(e, (isFar ? 4 : 2) + immediate);
  }
  if (isFar) commitSelector(e, Segment.CS);
  e.known.uncharged++;
}

function computed(e: Emitter, edges: Edges, { instruction, context }: Node): void {
  const { f } = e;
  const { returnsTo } = context;
  beginComputed(e, instruction);
  if (returnsTo !== undefined) f.get(TARGET).i32(locationOfNode(returnsTo)).op(Op.I32Ne).if();
  e.saveAll(true);
  f.get(TARGET).op(Op.Return);
  if (returnsTo === undefined) return;
  f.end();
  e.forget(Value.Frame);
  edges.follow(returnsTo);
}

/** The table is in a text that never changes, so the index alone says where the jump goes. */
function jumpThroughTable(e: Emitter, edges: Edges, node: Node): void {
  const { f } = e;
  const targets = [...new Set(node.successors)];
  e.get(node.instruction.base).set(Local.A);
  const labels = new Map(targets.toReversed().map((target) => [target, f.block()]));
  const otherwise = f.block();
  // The rotation sends an odd index out of range.
  f.get(Local.A).i32(1).op(Op.I32Rotr);
  f.brTable(
    node.successors.map((target) => labels.get(target)!),
    otherwise,
  ).end();
  const before = e.known.copy();
  computed(e, edges, node);
  for (const target of targets) {
    f.end();
    e.known = before.copy();
    e.known.uncharged++;
    edges.follow(target);
  }
}

function pushTaken(e: Emitter, { mnemonic, opcode }: Instruction): void {
  if (mnemonic === 'jcc') pushCondition(e, opcode & 15);
  else if (mnemonic === 'jcxz') e.get(Register.CX).op(Op.I32Eqz);
  else {
    truncate(e.get(Register.CX).i32(1).op(Op.I32Sub));
    e.set(Register.CX);
    e.get(Register.CX);
    if (mnemonic === 'loop') return;
    e.f.i32(0).op(Op.I32Ne);
    pushCondition(e, mnemonic === 'loope' ? Condition.Equal : Condition.Equal + 1).op(Op.I32And);
  }
}

function jump(e: Emitter, edges: Edges, { instruction, successors }: Node): void {
  e.known.uncharged++;
  if (successors.length > 1) {
    pushTaken(e, instruction);
    const notTaken = e.known.copy();
    e.f.if();
    edges.follow(successors[0]);
    e.f.end();
    e.known = notTaken;
  }
  edges.follow(successors.at(-1)!);
}

/** Writes an instruction that does anything but go on to the next. */
export function translateTransfer(e: Emitter, edges: Edges, node: Node): void {
  switch (node.flow) {
    case Flow.Jump:
      return jump(e, edges, node);
    case Flow.Call:
      return call(e, edges, node);
    case Flow.InlinedCall:
      beginCall(e, node);
      e.forget(Value.Frame);
      return edges.follow(node.successors[0]);
    case Flow.Computed:
      return computed(e, edges, node);
    case Flow.Table:
      return jumpThroughTable(e, edges, node);
    case Flow.Outside:
      return e.leaveFor(locationOfNode(node));
    default:
      return e.leaveFor(locationOfNode(node) | INTERPRET);
  }
}
