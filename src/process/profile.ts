import { farAddress, type Address } from '../abi/address.js';
import { Errno } from '../abi/errno.js';
import { Segment } from '../cpu286/api.js';
import type { Process } from './process.js';

export interface Profile {
  readonly buffer: Address;
  readonly size: number;
  /** The text offset that the first counter stands for. */
  readonly origin: number;
  /** A fraction of 65,536. */
  readonly scale: number;
}

/** Adds clock ticks to the counter for where the process now is, with the kernel's own rounding. */
export function recordTicks(process: Process, { buffer, size, origin, scale }: Profile, ticks: number): void {
  const { cpu, memory } = process;
  const distance = memory.textOffset(farAddress(cpu.selector(Segment.CS), cpu.ip)) - origin;
  const offset = (Math.floor(((distance >> 1) * (scale >> 1)) / 0x4000) + 1) & ~1;
  if (distance < 0 || offset >= size) return;
  try {
    memory.setWord(buffer + offset, memory.word(buffer + offset) + ticks);
  } catch (error) {
    if (!(error instanceof Errno)) throw error;
    process.profile = undefined;
  }
}
