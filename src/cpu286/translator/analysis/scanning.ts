import { Register } from '../../api.js';
import { decode } from '../../decoder.js';
import { type Instruction, OperandKind } from '../../instruction.js';
import { isTranslatable } from '../instructions/table.js';
import { locationOf } from '../location.js';
import { type Callee, Flow, loadsDataSegment } from './graph.js';
import { type CodeSegment, CodeCheck } from '../code-segment.js';

// Questions about guest code that are answered by scanning its bytes, without building a graph.

/** A branch that is taken on fewer than one of this many runs of a function is left out of its copies. */
const RARELY = 64;
const LONGEST_SEARCH_FOR_RETURN = 300;
const LONGEST_STACK_CHECK = 12;

export interface GuestCode {
  readonly memory: Uint8Array;
  /** The size of the largest region. */
  readonly mostNodes: number;
  /** How often a branch has arrived there, taken or not. */
  arrivals(text: CodeSegment, offset: number): number;
  /** How many arrivals make code hot. */
  hotArrivals(): number;
  /** Whether a call has arrived there. */
  isCalled(text: CodeSegment, offset: number): boolean;
  /** Remembers `argumentsPoppedBy`, by location. */
  readonly poppedByCallee: Map<number, number | undefined>;
  /** SP as it is now, if DS is the same as SS, and otherwise 0. Absolute variables are below it. */
  nearStackTop(): number;
  /** The code segment that `selector` now stands for. */
  codeSegmentOf(selector: number): CodeSegment | undefined;
}

export function instructionAt(
  { memory }: GuestCode,
  { base, size }: CodeSegment,
  offset: number,
): Instruction {
  return decode(memory, base, offset, size);
}

export function flowOf(instruction: Instruction, { check, size }: CodeSegment): Flow {
  const direct = instruction.first === OperandKind.Immediate;
  const pastLimit = direct && check !== CodeCheck.Verified && instruction.immediate >= size;
  switch (instruction.mnemonic) {
    case 'jmp':
    case 'jcc':
    case 'jcxz':
    case 'loop':
    case 'loope':
    case 'loopne':
      return pastLimit ? Flow.Interpreted : direct ? Flow.Jump : Flow.Indirect;
    case 'call':
      return pastLimit ? Flow.Interpreted : Flow.Call;
    case 'callf':
      return Flow.Call;
    case 'ret':
    case 'retf':
    case 'jmpf':
      return Flow.Indirect;
    case 'int':
      return Flow.Interrupt;
    default:
      return isTranslatable(instruction) ? Flow.FallThrough : Flow.Interpreted;
  }
}

/** Whether the code there makes a frame, as a compiled function starts by doing. */
function isPrologue(guest: GuestCode, text: CodeSegment, offset: number): boolean {
  const { mnemonic, first, next } = instructionAt(guest, text, offset);
  if (mnemonic !== 'push' || first !== Register.BP) return mnemonic === 'enter';
  const following = instructionAt(guest, text, next);
  return following.mnemonic === 'mov' && following.first === Register.BP && following.second === Register.SP;
}

export function calleeOf(guest: GuestCode, from: CodeSegment, instruction: Instruction): Callee | undefined {
  if (instruction.first !== OperandKind.Immediate) return undefined;
  const text = instruction.mnemonic === 'call' ? from : guest.codeSegmentOf(instruction.extra);
  const offset = instruction.immediate;
  return text !== undefined && offset < text.size ? { text, offset } : undefined;
}

/** A branch in a function that has had fewer is taken to be cold. */
export function fewestArrivalsIn(guest: GuestCode, { text, offset }: Callee): number {
  return Math.max(guest.arrivals(text, offset) / RARELY, 1);
}

/**
 * How many instructions a copy of the function would have, with copies of those that it calls. Infinity if that is
 * over `most`, or it usually needs anything else to run. `sizes` remembers the answers, by location.
 */
export function inlinedSize(
  guest: GuestCode,
  callee: Callee,
  most: number,
  sizes: Map<number, number>,
): number {
  const location = locationOf(callee.text.codeId, callee.offset);
  if (!sizes.has(location)) {
    // This is what a recursive call finds.
    sizes.set(location, Infinity);
    sizes.set(location, measureCopy(guest, callee, most, sizes));
  }
  return sizes.get(location)!;
}

function measureCopy(guest: GuestCode, callee: Callee, most: number, sizes: Map<number, number>): number {
  const { text } = callee;
  const fewestArrivals = fewestArrivalsIn(guest, callee);
  const offsets = new Set([callee.offset]);
  const isUsual = (offset: number): boolean => guest.arrivals(text, offset) >= fewestArrivals;
  let returns = false;
  let size = 0;
  for (const offset of offsets) {
    const instruction = instructionAt(guest, text, offset);
    const { mnemonic, first, immediate, next } = instruction;
    const flow = flowOf(instruction, text);
    if (++size > most || loadsDataSegment(instruction)) return Infinity;
    if (flow === Flow.FallThrough) offsets.add(next);
    else if (flow === Flow.Indirect && first !== OperandKind.Memory) returns = true;
    else if (flow === Flow.Jump) {
      if (isUsual(immediate)) offsets.add(immediate);
      if (mnemonic !== 'jmp' && isUsual(next)) offsets.add(next);
    } else {
      const inner = flow === Flow.Call ? calleeOf(guest, text, instruction) : undefined;
      if (inner === undefined) return Infinity;
      size += inlinedSize(guest, inner, most, sizes);
      offsets.add(next);
    }
  }
  return returns && size <= most ? size : Infinity;
}

/** A guess, from the first return that is found. Undefined for a function that sets SP in an unusual way. */
export function argumentsPoppedBy(guest: GuestCode, text: CodeSegment, start: number): number | undefined {
  const { poppedByCallee } = guest;
  const location = locationOf(text.codeId, start);
  if (!poppedByCallee.has(location)) poppedByCallee.set(location, findArgumentsPopped(guest, text, start));
  return poppedByCallee.get(location);
}

function findArgumentsPopped(guest: GuestCode, text: CodeSegment, start: number): number | undefined {
  const seen = new Set<number>();
  const waiting = [start];
  const isCompiled = isPrologue(guest, text, start);
  while (waiting.length > 0 && seen.size < LONGEST_SEARCH_FOR_RETURN) {
    const instruction = instructionAt(guest, text, waiting.pop()!);
    const { mnemonic, first, second, offset, next, immediate } = instruction;
    const flow = flowOf(instruction, text);
    if (seen.has(offset)) continue;
    seen.add(offset);
    if (mnemonic === 'ret' || mnemonic === 'retf') return immediate;
    const setsSp =
      mnemonic === 'mov' && first === Register.SP && instruction.size === 2 && second !== Register.BP;
    if (!isCompiled && (setsSp || (flow === Flow.Indirect && first < OperandKind.Memory))) return undefined;
    if (flow !== Flow.Indirect && mnemonic !== 'jmp') waiting.push(next);
    if (flow !== Flow.Jump) continue;
    // Jumps first, as they skip more of the function. But a stack check moves SP where it does not jump.
    if (isCompiled || seen.size > LONGEST_STACK_CHECK) waiting.push(immediate);
    else waiting.unshift(immediate);
  }
  return 0;
}
