import { Op } from '../../../wasm/opcodes.js';
import { Register } from '../../api.js';
import { Flow, locationOfNode, type Node, CodeCheck } from '../analysis/graph.js';
import { Dataflow, Cached } from '../emit/dataflow.js';
import { Local, localOf } from '../emit/emitter.js';
import { truncate } from '../emit/operands.js';
import {
  findTarget,
  jumpOrReturn,
  pushReturnAddress,
  pushTaken,
  reportInterrupt,
  TARGET,
} from '../instructions/control.js';
import { INTERPRET, locationOf, STOPPED } from '../location.js';
import type { Edges } from './edges.js';
import { checkEpoch } from './mutable-code.js';
import { Parameter, type RegionEmitter } from './region-emitter.js';

/** Does all of a call but go to TARGET. Returns that location if it is sure to be the same each time. */
function beginCall(e: RegionEmitter, { instruction, callee }: Node): number | undefined {
  const isFar = instruction.mnemonic === 'callf';
  const expected = callee && locationOf(callee.text.codeId, callee.offset);
  if (isFar || callee === undefined || callee.text.check === CodeCheck.Verified) findTarget(e, instruction);
  if (isFar && expected !== undefined) {
    // Another process may have other code under the same selector.
    e.f.get(TARGET).i32(expected).op(Op.I32Ne);
    e.bailOutIf();
  }
  pushReturnAddress(e, instruction);
  e.dataflow.uncharged++;
  return expected;
}

/**
 * After a call: checks that SP and BP are as predicted, in the locals C and D, and returns to the caller if not.
 * The host's processor can then speculate on the prediction, and need not wait for them to come from memory.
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

/**
 * A call that is not inlined. The callee may return any location, as after longjmp, so nothing is taken on trust:
 *
 *     push the return address; store what is dirty
 *     next = the callee is translated ? callee(0, depth - 1) : its location
 *     if (next != returnSite) next = dispatch(next, returnSite, depth)
 *     if (next != returnSite) return next
 */
function call(e: RegionEmitter, edges: Edges, node: Node): void {
  const { f, links } = e;
  const [returnSite] = node.successors;
  const expected = locationOfNode(returnSite);
  const target = beginCall(e, node);
  const direct = target === undefined ? undefined : links.region(target);
  const uncharged = links.exactBudget ? 0 : e.dataflow.uncharged;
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
  e.dataflow = new Dataflow();
  e.dataflow.uncharged = uncharged;
  if (argumentsPopped !== undefined) expectUsualStack(e);
  e.node = returnSite;
  checkEpoch(e);
  e.node = node;
  edges.follow(returnSite);
}

function indirect(e: RegionEmitter, edges: Edges, { instruction, context }: Node): void {
  const { f } = e;
  const { returnsTo } = context;
  jumpOrReturn(e, instruction);
  e.dataflow.uncharged++;
  if (returnsTo !== undefined) f.get(TARGET).i32(locationOfNode(returnsTo)).op(Op.I32Ne).if();
  e.saveAll(true);
  f.get(TARGET).op(Op.Return);
  if (returnsTo === undefined) return;
  f.end();
  e.uncache(Cached.Frame);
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
  const before = e.dataflow.copy();
  indirect(e, edges, node);
  for (const target of targets) {
    f.end();
    e.dataflow = before.copy();
    e.dataflow.uncharged++;
    edges.follow(target);
  }
}

function jump(e: RegionEmitter, edges: Edges, { instruction, successors }: Node): void {
  e.dataflow.uncharged++;
  if (successors.length > 1) {
    pushTaken(e, instruction);
    if (successors[0].instruction.offset !== instruction.immediate) e.f.op(Op.I32Eqz);
    const otherwise = e.dataflow.copy();
    e.f.if();
    edges.follow(successors[0]);
    e.f.end();
    e.dataflow = otherwise;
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
      e.uncache(Cached.Frame);
      return edges.follow(node.successors[0]);
    case Flow.Indirect:
      return indirect(e, edges, node);
    case Flow.JumpTable:
      return jumpThroughTable(e, edges, node);
    case Flow.Interrupt:
      reportInterrupt(e, node.instruction);
      e.dataflow.uncharged++;
      return e.leaveFor(STOPPED);
    case Flow.SideExit:
      return e.leaveFor(locationOfNode(node));
    default:
      return e.leaveFor(locationOfNode(node) | INTERPRET);
  }
}
