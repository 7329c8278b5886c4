import type { FunctionBuilder } from '../../wasm/function-builder.js';
import { Op } from '../../wasm/opcodes.js';
import { State } from '../layout.js';

/**
 * The fast interpreter keeps a word for each location where a branch has arrived. Segments whose code ids
 * are far apart share their words, which can only make the translator guess badly.
 */
export enum Heat {
  /** A call has arrived here. */
  Called = 1,
  Arrival = 2,
  /** Above any threshold, so that the interpreter hands over here. */
  Translated = 0x8000,
  /** The threshold while nothing is to be translated. A count that went on would wrap, and mislead the translator. */
  Full = 0x7ff0,
}

const COOLING_LOG = 3;
const WORDS = (State.HeatEnd - State.Heat) / 2;

/** Replaces a location with the address of its word, less State.Heat. */
export function toHeatAddress(f: FunctionBuilder): FunctionBuilder {
  return f
    .i32(WORDS - 1)
    .op(Op.I32And)
    .i32(1)
    .op(Op.I32Shl);
}

export class HeatMap {
  private readonly words: Uint16Array;

  constructor(buffer: ArrayBufferLike) {
    this.words = new Uint16Array(buffer, State.Heat, WORDS);
  }

  arrivals(location: number): number {
    return (this.words[location & (WORDS - 1)] & ~Heat.Translated) >> 1;
  }

  isCalled(location: number): boolean {
    return (this.words[location & (WORDS - 1)] & Heat.Called) !== 0;
  }

  /**
   * For an instruction that is now translated. It must not look hot to an interpreter that passes by, nor cold
   * to a later translation, though nothing is counted there any more.
   */
  markInRegion(location: number): void {
    const at = location & (WORDS - 1);
    this.words[at] =
      (this.words[at] & Heat.Called) | (Math.max(this.arrivals(location) >> COOLING_LOG, 1) * Heat.Arrival);
  }

  /** For a count that is Full: makes room for it to go on. */
  lower(location: number): void {
    this.words[location & (WORDS - 1)] -= Heat.Full / 4;
  }

  markTranslated(location: number): void {
    this.words[location & (WORDS - 1)] |= Heat.Translated;
  }

  /** Forgets `length` bytes of one segment. */
  cool(location: number, length: number): void {
    const start = location & (WORDS - 1);
    this.words.fill(0, start, start + length);
  }

  /** Whether a segment that starts at `location` follows another in its words. */
  isReused(location: number): boolean {
    return location > WORDS;
  }
}
