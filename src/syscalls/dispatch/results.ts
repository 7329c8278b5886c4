import type { Result } from './declaration.js';
import { showAddress, showOctal } from './show.js';

export const unsignedResult: Result = { words: 1, show: (value) => value & 0xffff };
export const modeResult: Result = { words: 1, show: showOctal };
export const longResult: Result = { words: 2, show: (value) => value | 0 };
export const addressResult: Result = { words: 2, show: showAddress };
export const noReturn: Result = { words: 0, show: () => 0 };

/** Two ints, of which the trace shows the first. */
export const firstOfPair: Result = { words: 2, show: (value) => value & 0xffff };

export function pairResult(secondName: string, showSecond: (value: number) => string = String): Result {
  return { words: 2, show: (value) => `${value & 0xffff} (${secondName} ${showSecond(value >>> 16)})` };
}

export function pair(first: number, second: number): number {
  return (first & 0xffff) | (second << 16);
}
