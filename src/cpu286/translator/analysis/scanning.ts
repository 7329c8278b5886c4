import { Register } from '../../api.js';
import { decode } from '../../decoder.js';
import { type Instruction, OperandKind } from '../../instruction.js';
import { isTranslatable } from '../instructions/table.js';
import { locationOf } from '../location.js';
import { type InlineContext, Flow, type CodeSegment, CodeCheck } from './graph.js';

// Questions about guest code that are answered by scanning its bytes, without building a graph.

const LARGEST_INLINED = 40;
const LONGEST_SEARCH_FOR_RETURN = 300;

export interface GuestCode {
  readonly memory: Uint8Array;
  /** The size of the largest region. */
  readonly mostNodes: number;
  /** How often a branch has arrived there, taken or not. */
  arrivals(text: CodeSegment, offset: number): number;
  /** Remembers `argumentsPoppedBy`, by location. */
  readonly poppedByCallee: Map<number, number | undefined>;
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

export function isSmallLeaf(
  guest: GuestCode,
  { text, fewestArrivals }: InlineContext,
  start: number,
): boolean {
  const offsets = new Set([start]);
  const addIfUsual = (offset: number): unknown =>
    guest.arrivals(text, offset) >= fewestArrivals && offsets.add(offset);
  let returns = false;
  for (const offset of offsets) {
    const instruction = instructionAt(guest, text, offset);
    const flow = flowOf(instruction, text);
    if (offsets.size > LARGEST_INLINED) return false;
    if (flow === Flow.FallThrough) offsets.add(instruction.next);
    else if (flow === Flow.Indirect && instruction.first !== OperandKind.Memory) returns = true;
    else if (flow !== Flow.Jump) return false;
    else {
      addIfUsual(instruction.immediate);
      if (instruction.mnemonic !== 'jmp') addIfUsual(instruction.next);
    }
  }
  return returns;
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
  while (waiting.length > 0 && seen.size < LONGEST_SEARCH_FOR_RETURN) {
    const instruction = instructionAt(guest, text, waiting.pop()!);
    const { mnemonic, first, second, offset, next, immediate } = instruction;
    const flow = flowOf(instruction, text);
    if (seen.has(offset)) continue;
    seen.add(offset);
    if (mnemonic === 'ret' || mnemonic === 'retf') return immediate;
    if (mnemonic === 'mov' && first === Register.SP && instruction.size === 2 && second !== Register.BP)
      return undefined;
    if (flow === Flow.Indirect && first < OperandKind.Memory) return undefined;
    if (flow !== Flow.Indirect && mnemonic !== 'jmp') waiting.push(next);
    // Jumps first, as they skip more of the function.
    if (flow === Flow.Jump) waiting.push(immediate);
  }
  return 0;
}
