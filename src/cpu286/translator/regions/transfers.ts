import { Op } from '../../../wasm/opcodes.js';
import { Register } from '../../api.js';
import { type Instruction, OperandKind } from '../../instruction.js';
import { writeLookup } from '../../runtime/entry-table.js';
import { Flow, locationOfNode, type Node } from '../analysis/graph.js';
import { CodeCheck } from '../code-segment.js';
import { Dataflow } from '../emit/dataflow.js';
import { Local } from '../emit/emitter.js';
import { checkStack, moveStack, moveStackByImmediate, peek } from '../emit/operands.js';
import {
  findTarget,
  jumpOrReturn,
  pushReturnAddress,
  pushTaken,
  reportInterrupt,
  TARGET,
} from '../instructions/control.js';
import { ExitRequest, INTERPRET, locationOf, STOPPED } from '../location.js';
import { Exit } from '../observer.js';
import type { Edges } from './edges.js';
import { checkGuards } from './mutable-code.js';
import { pushIsFar } from './prologue.js';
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

/** Bails out unless the word that is about to be popped into BP is what was pushed from it. */
export function checkPoppedBp(e: RegionEmitter, { instruction, sp, bp, expectedBp }: Node): void {
  e.loadFrom(Local.Frame, instruction.mnemonic === 'leave' ? bp! : sp!, 2);
  e.pushInFrame(expectedBp!).op(Op.I32Xor);
  e.requestIf(ExitRequest.Misprediction);
}

/**
 * After a call: returns to the caller unless SP, BP and DS are as the code that follows expects. The host's
 * processor can then speculate on that, and need not wait for them to come from memory.
 */
function expectUsualStack(e: RegionEmitter, { sp, bp }: Node): void {
  const { f } = e;
  f.i32(0);
  for (const [register, offset] of [
    [Register.SP, sp],
    [Register.BP, bp],
  ] as const) {
    if (offset === undefined) continue;
    e.get(register);
    e.pushInFrame(offset).op(Op.I32Xor).op(Op.I32Or);
  }
  if (e.region.isNear) {
    pushIsFar(e);
    f.op(Op.I32Or);
  }
  f.if();
  e.report(Exit.Return);
  f.get(TARGET).op(Op.Return).end();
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
  e.saveAll(false);
  const returned = f.block();
  if (direct !== undefined) {
    f.i32(0).get(Parameter.Depth).i32(1).op(Op.I32Sub).call(direct);
    f.tee(TARGET).i32(expected).op(Op.I32Eq).brIf(returned);
  } else if (target !== undefined) f.i32(target).set(TARGET);
  else if (links.regionType !== undefined) {
    const untranslated = f.block();
    writeLookup(f, TARGET, Parameter.Depth, untranslated, [Local.C, Local.D, Local.E]);
    f.callIndirect(links.regionType).tee(TARGET).i32(expected).op(Op.I32Eq).brIf(returned).end();
  }
  f.get(TARGET).i32(expected).get(Parameter.Depth).call(links.dispatch);
  f.tee(TARGET).i32(expected).op(Op.I32Eq).brIf(returned);
  e.report(Exit.Return);
  f.get(TARGET).op(Op.Return).end();
  e.dataflow = new Dataflow();
  expectUsualStack(e, returnSite);
  e.arriveAt(returnSite);
  e.dataflow.uncharged = uncharged;
  checkGuards(e);
  e.node = node;
  edges.follow(returnSite);
}

/** A near return from a copy. Unless it is sure to, it tests whether it goes where the copy was called from. */
function returnFromCopy(e: RegionEmitter, edges: Edges, node: Node, returnsTo: Node): void {
  const { f } = e;
  const { instruction } = node;
  const isReturn = instruction.mnemonic === 'ret';
  if (isReturn) checkStack(e, 2);
  if (!node.returnsSurely) {
    (isReturn ? peek(e, 0) : e.get(instruction.first)).i32(returnsTo.instruction.offset).op(Op.I32Xor).if();
    const otherwise = e.dataflow.copy();
    e.report(Exit.Return);
    leave(e, instruction);
    e.dataflow = otherwise;
    f.end();
  }
  if (isReturn) moveStack(e, 2);
  if (instruction.first === OperandKind.Immediate) moveStackByImmediate(e, instruction, Op.I32Add);
  e.dataflow.uncharged++;
  edges.follow(returnsTo);
}

function leave(e: RegionEmitter, instruction: Instruction): void {
  // So that the checks' bail-outs have little to save.
  e.flush();
  jumpOrReturn(e, instruction);
  e.dataflow.uncharged++;
  e.saveAll(true);
  e.f.get(TARGET).op(Op.Return);
}

function indirect(e: RegionEmitter, edges: Edges, node: Node): void {
  const { f } = e;
  const { instruction, context } = node;
  const { mnemonic, first } = instruction;
  const { returnsTo } = context;
  if (returnsTo === undefined) return leave(e, instruction);
  const isNear = mnemonic === 'ret' || (mnemonic === 'jmp' && first < OperandKind.Memory);
  if (isNear && returnsTo.context.text.codeId === context.text.codeId)
    return returnFromCopy(e, edges, node, returnsTo);
  jumpOrReturn(e, instruction);
  e.dataflow.uncharged++;
  f.get(TARGET).i32(locationOfNode(returnsTo)).op(Op.I32Xor).if();
  e.saveAll(true);
  e.report(Exit.Return);
  f.get(TARGET).op(Op.Return).end();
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
      return edges.follow(node.successors[0]);
    case Flow.Indirect:
      return indirect(e, edges, node);
    case Flow.JumpTable:
      return jumpThroughTable(e, edges, node);
    case Flow.Interrupt:
      reportInterrupt(e, node.instruction);
      e.dataflow.uncharged++;
      return e.leaveFor(STOPPED, Exit.Interrupt);
    case Flow.SideExit:
      return e.leaveFor(locationOfNode(node), Exit.Side);
    default:
      return e.leaveFor(locationOfNode(node) | INTERPRET, Exit.Interpreted);
  }
}
