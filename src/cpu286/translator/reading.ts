import { Register } from '../api.js';
import { decode } from '../decoder.js';
import { type Instruction, Place } from '../instruction.js';
import { type Context, Flow, type Text, Trust } from './graph.js';
import { isTranslatable } from './instructions.js';
import { locationOf } from './location.js';

// What can be told of a program by reading it, before any region is made.

const LARGEST_INLINED = 40;
const LONGEST_SEARCH_FOR_RETURN = 300;

export interface Program {
  readonly memory: Uint8Array;
  /** The size of the largest region. */
  readonly mostNodes: number;
  /** How often a branch has arrived there, taken or not. */
  arrivals(text: Text, offset: number): number;
  /** Remembers `argumentsPoppedBy`, by location. */
  readonly poppedByCallee: Map<number, number | undefined>;
  /** The code segment that `selector` now stands for. */
  textOf(selector: number): Text | undefined;
}

export function instructionAt({ memory }: Program, { base, size }: Text, offset: number): Instruction {
  return decode(memory, base, offset, size);
}

export function flowOf(instruction: Instruction, { trust, size }: Text): Flow {
  const direct = instruction.first === Place.Immediate;
  const pastLimit = direct && trust !== Trust.Verified && instruction.immediate >= size;
  switch (instruction.mnemonic) {
    case 'jmp':
    case 'jcc':
    case 'jcxz':
    case 'loop':
    case 'loope':
    case 'loopne':
      return pastLimit ? Flow.Interpreted : direct ? Flow.Jump : Flow.Computed;
    case 'call':
      return pastLimit ? Flow.Interpreted : Flow.Call;
    case 'callf':
      return Flow.Call;
    case 'ret':
    case 'retf':
    case 'jmpf':
      return Flow.Computed;
    case 'int':
      return Flow.Interrupt;
    default:
      return isTranslatable(instruction) ? Flow.Plain : Flow.Interpreted;
  }
}

export function isSmallLeaf(program: Program, { text, fewestArrivals }: Context, start: number): boolean {
  const offsets = new Set([start]);
  const addIfUsual = (offset: number): unknown =>
    program.arrivals(text, offset) >= fewestArrivals && offsets.add(offset);
  let returns = false;
  for (const offset of offsets) {
    const instruction = instructionAt(program, text, offset);
    const flow = flowOf(instruction, text);
    if (offsets.size > LARGEST_INLINED) return false;
    if (flow === Flow.Plain) offsets.add(instruction.next);
    else if (flow === Flow.Computed && instruction.first !== Place.Memory) returns = true;
    else if (flow !== Flow.Jump) return false;
    else {
      addIfUsual(instruction.immediate);
      if (instruction.mnemonic !== 'jmp') addIfUsual(instruction.next);
    }
  }
  return returns;
}

/** A guess, from the first return that is found. Undefined for a function that takes liberties with SP. */
export function argumentsPoppedBy(program: Program, text: Text, start: number): number | undefined {
  const { poppedByCallee } = program;
  const location = locationOf(text.identity, start);
  if (!poppedByCallee.has(location)) poppedByCallee.set(location, findArgumentsPopped(program, text, start));
  return poppedByCallee.get(location);
}

function findArgumentsPopped(program: Program, text: Text, start: number): number | undefined {
  const seen = new Set<number>();
  const waiting = [start];
  while (waiting.length > 0 && seen.size < LONGEST_SEARCH_FOR_RETURN) {
    const instruction = instructionAt(program, text, waiting.pop()!);
    const { mnemonic, first, second, offset, next, immediate } = instruction;
    const flow = flowOf(instruction, text);
    if (seen.has(offset)) continue;
    seen.add(offset);
    if (mnemonic === 'ret' || mnemonic === 'retf') return immediate;
    if (mnemonic === 'mov' && first === Register.SP && instruction.size === 2 && second !== Register.BP)
      return undefined;
    if (flow === Flow.Computed && first < Place.Memory) return undefined;
    if (flow !== Flow.Computed && mnemonic !== 'jmp') waiting.push(next);
    // Jumps first, as they skip more of the function.
    if (flow === Flow.Jump) waiting.push(immediate);
  }
  return 0;
}
