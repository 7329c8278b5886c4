import type { ByteString } from '../../base/bytes.js';

const BASE_64_DIGITS = './0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const LONG_DIGITS_IN_BASE_64 = 6;

/** The long that up to six base-64 digits stand for, lowest first. */
export function a64l(digits: ByteString): number {
  let value = 0;
  for (let index = 0; index < Math.min(digits.length, LONG_DIGITS_IN_BASE_64); index++) {
    value |= Math.max(0, BASE_64_DIGITS.indexOf(digits[index])) << (6 * index);
  }
  return value;
}

export function l64a(value: number): ByteString {
  let digits = '';
  for (let rest = value >>> 0; rest !== 0; rest >>>= 6) digits += BASE_64_DIGITS[rest & 63];
  return digits;
}

/** Wraps at 32 bits. */
export function atol(text: ByteString): number {
  const [, sign, digits] = /^[ \t]*([-+]?)(\d*)/.exec(text)!;
  let value = 0;
  for (const digit of digits) value = (value * 10 + Number(digit)) | 0;
  return sign === '-' ? -value | 0 : value;
}

/** Wraps at 16 bits. */
export function atoi(text: ByteString): number {
  return (atol(text) << 16) >> 16;
}

export function atof(text: ByteString): number {
  const [, sign, whole, fraction = '', exponent = '0'] =
    /^[ \t]*([-+]?)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?/i.exec(text)!;
  const value = Number(`${sign}0${whole}.${fraction}e${exponent}`);
  return Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE));
}

/** Unpacks three-byte block numbers, as inodes hold them. */
export function l3tol(packed: Uint8Array): number[] {
  const at = (index: number): number =>
    packed[3 * index] | (packed[3 * index + 1] << 8) | (packed[3 * index + 2] << 16);
  return Array.from({ length: packed.length / 3 }, (_, index) => at(index));
}

export function ltol3(values: readonly number[]): Uint8Array {
  return Uint8Array.from(values.flatMap((value) => [value, value >> 8, value >> 16]));
}

export function nextRandomState(state: number): number {
  return (Math.imul(state, 1103515245) + 12345) | 0;
}

export function randomValue(state: number): number {
  return (state >> 16) & 0x7fff;
}

/** What rand gives after srand(seed). */
export function* randomSequence(seed = 1): Generator<number, never> {
  for (let state = seed & 0xffff; ;) yield randomValue((state = nextRandomState(state)));
}
