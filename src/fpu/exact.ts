/** The number `significand` × 2^`exponent`, of any precision. */
export interface Exact {
  readonly significand: bigint;
  readonly exponent: number;
}

/** Enough beyond 64 that an inexact last bit cannot disturb rounding, or a series built on it. */
const WORKING_BITS = 112;

export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

export function bitLength(value: bigint): number {
  const digits = magnitude(value).toString(16);
  return 4 * (digits.length - 1) + 32 - Math.clz32(parseInt(digits[0], 16));
}

/** The power of two of the leading bit. */
export const scaleOf = (value: Exact): number => value.exponent + bitLength(value.significand) - 1;

export const exact = (significand: bigint, exponent = 0): Exact => ({ significand, exponent });
export const negated = (value: Exact): Exact => exact(-value.significand, value.exponent);
export const absolute = (value: Exact): Exact => exact(magnitude(value.significand), value.exponent);
export const scaled = (value: Exact, power: number): Exact =>
  exact(value.significand, value.exponent + power);

/** How many units of 2^`exponent` the value holds, rounded down. */
export const inUnitsOf = (value: Exact, exponent: number): bigint =>
  value.significand << BigInt(value.exponent - exponent);

export function sum(left: Exact, right: Exact): Exact {
  const exponent = Math.min(left.exponent, right.exponent);
  return exact(inUnitsOf(left, exponent) + inUnitsOf(right, exponent), exponent);
}

export const difference = (left: Exact, right: Exact): Exact => sum(left, negated(right));

export const product = (left: Exact, right: Exact): Exact =>
  exact(left.significand * right.significand, left.exponent + right.exponent);

/** Makes the last bit odd, to stand for further bits that are not all zero. */
export function withStickyBit({ significand, exponent }: Exact): Exact {
  return exact(significand < 0n ? -(-significand | 1n) : significand | 1n, exponent);
}

export function quotient(dividend: Exact, divisor: Exact): Exact {
  const shift = Math.max(0, WORKING_BITS + bitLength(divisor.significand) - bitLength(dividend.significand));
  const widened = dividend.significand << BigInt(shift);
  const result = exact(widened / divisor.significand, dividend.exponent - divisor.exponent - shift);
  return result.significand * divisor.significand === widened ? result : withStickyBit(result);
}

export function squareRoot(value: Exact): Exact {
  const shift = 2 * WORKING_BITS + (value.exponent & 1);
  const square = value.significand << BigInt(shift);
  const improve = (guess: bigint): bigint => (guess + square / guess) >> 1n;
  // After one of Newton's steps the guesses come down on the root from above.
  let root = improve(BigInt(Math.sqrt(Number(square))));
  for (let next = improve(root); next < root; next = improve(root)) root = next;
  const result = exact(root, (value.exponent - shift) / 2);
  return root * root === square ? result : withStickyBit(result);
}
