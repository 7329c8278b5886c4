import { Register } from '../api.js';
import { Op } from '../../wasm/opcodes.js';
import {
  findTarget,
  jumpOrReturn,
  pushReturnAddress,
  pushTaken,
  reportInterrupt,
  TARGET,
} from './control.js';
import { checkEpoch } from './changeable.js';
import type { Edges } from './edges.js';
import { Local, localOf } from './emitter.js';
import { Flow, locationOfNode, type Node, Trust } from './graph.js';
import { Known, Value } from './known.js';
import { INTERPRET, locationOf, STOPPED } from './location.js';
import { truncate } from './operands.js';
import { Parameter, type RegionEmitter } from './region-emitter.js';

/** Does all of a call but go to TARGET. Returns that location if it is sure to be the same each time. */
function beginCall(e: RegionEmitter, { instruction, callee }: Node): number | undefined {
  const isFar = instruction.mnemonic === 'callf';
  const expected = callee && locationOf(callee.text.identity, callee.offset);
  if (isFar || callee === undefined || callee.text.trust === Trust.Verified) findTarget(e, instruction);
  if (isFar && expected !== undefined) {
    // Another process may have other code under the same selector.
    e.f.get(TARGET).i32(expected).op(Op.I32Ne);
    e.exitIf();
  }
  pushReturnAddress(e, instruction);
  e.known.uncharged++;
  return expected;
}

/**
 * Takes SP and BP to be C and D, and leaves if they are not. The host then runs ahead on the guess, where it
 * would have waited for values that have been through memory four times.
 */
function expectUsualStack(e: RegionEmitter): void {
  const { f } = e;
  const guesses = [
    [Register.SP, Local.C],
    [Register.BP, Local.D],
  ];
  for (const [register, guess] of guesses) e.get(register).get(guess).op(Op.I32Xor);
  f.op(Op.I32Or).if().get(TARGET).op(Op.Return).end();
  for (const [register, guess] of guesses) f.get(guess).set(localOf(register));
}

/** A real call. Whatever location it returns, the dispatcher goes on from there until the expected one. */
function call(e: RegionEmitter, edges: Edges, node: Node): void {
  const { f, links } = e;
  const [returnSite] = node.successors;
  const expected = locationOfNode(returnSite);
  const target = beginCall(e, node);
  const direct = target === undefined ? undefined : links.region(target);
  const uncharged = links.exactBudget ? 0 : e.known.uncharged;
  const returnSize = node.instruction.mnemonic === 'callf' ? 4 : 2;
  const { argumentsPopped } = node;
  if (argumentsPopped !== undefined) {
    truncate(
      e
        .get(Register.SP)
        .i32(returnSize + argumentsPopped)
        .op(Op.I32Add),
    ).set(Local.C);
    e.get(Register.BP).set(Local.D);
  }
  e.saveAll(false);
  const returned = f.block();
  if (direct !== undefined) {
    f.i32(0).get(Parameter.Depth).i32(1).op(Op.I32Sub).call(direct);
    f.tee(TARGET).i32(expected).op(Op.I32Eq).brIf(returned);
  } else if (target !== undefined) f.i32(target).set(TARGET);
  f.get(TARGET).i32(expected).get(Parameter.Depth).call(links.dispatch);
  f.tee(TARGET).i32(expected).op(Op.I32Eq).brIf(returned).get(TARGET).op(Op.Return).end();
  e.known = new Known();
  e.known.uncharged = uncharged;
  if (argumentsPopped !== undefined) expectUsualStack(e);
  e.node = returnSite;
  checkEpoch(e);
  e.node = node;
  edges.follow(returnSite);
}

function computed(e: RegionEmitter, edges: Edges, { instruction, context }: Node): void {
  const { f } = e;
  const { returnsTo } = context;
  jumpOrReturn(e, instruction);
  e.known.uncharged++;
  if (returnsTo !== undefined) f.get(TARGET).i32(locationOfNode(returnsTo)).op(Op.I32Ne).if();
  e.saveAll(true);
  f.get(TARGET).op(Op.Return);
  if (returnsTo === undefined) return;
  f.end();
  e.forget(Value.Frame);
  edges.follow(returnsTo);
}

/** The table is in a text that never changes, so the index alone says where the jump goes. */
function jumpThroughTable(e: RegionEmitter, edges: Edges, node: Node): void {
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

function jump(e: RegionEmitter, edges: Edges, { instruction, successors }: Node): void {
  e.known.uncharged++;
  if (successors.length > 1) {
    pushTaken(e, instruction);
    if (successors[0].instruction.offset !== instruction.immediate) e.f.op(Op.I32Eqz);
    const otherwise = e.known.copy();
    e.f.if();
    edges.follow(successors[0]);
    e.f.end();
    e.known = otherwise;
  }
  edges.follow(successors.at(-1)!);
}

/** Writes an instruction that does anything but go on to the next. */
export function translateTransfer(e: RegionEmitter, edges: Edges, node: Node): void {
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
    case Flow.Interrupt:
      reportInterrupt(e, node.instruction);
      e.known.uncharged++;
      return e.leaveFor(STOPPED);
    case Flow.Outside:
      return e.leaveFor(locationOfNode(node));
    default:
      return e.leaveFor(locationOfNode(node) | INTERPRET);
  }
}
