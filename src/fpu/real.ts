import { bitLength, type Exact, magnitude } from './exact.js';

export interface Format {
  readonly size: number;
  /** Significant bits, the leading one included. */
  readonly precision: number;
  /** Bits below the exponent: only the extended format stores the leading one. */
  readonly storedBits: number;
  readonly bias: number;
}

export const SINGLE: Format = { size: 4, precision: 24, storedBits: 23, bias: 127 };
export const DOUBLE: Format = { size: 8, precision: 53, storedBits: 52, bias: 1023 };
export const EXTENDED: Format = { size: 10, precision: 64, storedBits: 64, bias: 16383 };

export const LEADING_BIT = 0x8000_0000_0000_0000n;
export const SIGN_BIT = 0x8000_0000_0000_0000_0000n;
/** What a masked invalid operation gives. */
export const INDEFINITE = 0xffff_c000_0000_0000_0000n;
export const ONE = 0x3fff_8000_0000_0000_0000n;

export enum Kind {
  Zero,
  Finite,
  Infinite,
  NaN,
}

/** An operand. The significand carries the sign too, except in a NaN, where it is the 64-bit payload. */
export interface Real extends Exact {
  readonly kind: Kind;
  readonly negative: boolean;
  readonly denormal: boolean;
  /** It has an ordinary exponent but no leading one, which later chips refuse. */
  readonly unnormal: boolean;
}

const specialExponent = (format: Format): number => 2 * format.bias + 1;

export function fromInteger(value: bigint, negative = value < 0n): Real {
  const kind = value === 0n ? Kind.Zero : Kind.Finite;
  return { kind, negative, significand: value, exponent: 0, denormal: false, unnormal: false };
}

export function unpack(bits: bigint, format = EXTENDED): Real {
  const head = Number(bits >> BigInt(format.storedBits));
  const negative = head > specialExponent(format);
  const biased = head & specialExponent(format);
  const leadingBit = 1n << BigInt(format.precision - 1);
  let digits = BigInt.asUintN(format.storedBits, bits);
  if (biased === specialExponent(format)) {
    const significand = (digits | leadingBit) << BigInt(EXTENDED.precision - format.precision);
    const kind = significand === LEADING_BIT ? Kind.Infinite : Kind.NaN;
    return { kind, negative, significand, exponent: 0, denormal: false, unnormal: false };
  }
  if (format !== EXTENDED && biased !== 0) digits |= leadingBit;
  return {
    kind: digits === 0n ? Kind.Zero : Kind.Finite,
    negative,
    significand: negative ? -digits : digits,
    exponent: Math.max(biased, 1) - format.bias - format.precision + 1,
    denormal: biased === 0 && digits !== 0n,
    unnormal: biased !== 0 && digits < leadingBit,
  };
}

function assemble(negative: boolean, biased: number, digits: bigint, format: Format): bigint {
  const head = negative ? biased + specialExponent(format) + 1 : biased;
  return (BigInt(head) << BigInt(format.storedBits)) | BigInt.asUintN(format.storedBits, digits);
}

export const zero = (negative: boolean, format = EXTENDED): bigint => assemble(negative, 0, 0n, format);

/** An infinity, or a NaN with as much of the payload as fits. */
export function special(negative: boolean, payload: bigint, format = EXTENDED): bigint {
  const digits = payload >> BigInt(EXTENDED.precision - format.precision);
  return assemble(negative, specialExponent(format), digits, format);
}

export const infinity = (negative: boolean, format = EXTENDED): bigint =>
  special(negative, LEADING_BIT, format);

/** Packs `digits` × 2^`exponent`, which the format must hold exactly. */
export function packFinite(negative: boolean, digits: bigint, exponent: number, format = EXTENDED): bigint {
  if (digits === 0n) return zero(negative, format);
  const biased = Math.max(0, exponent + bitLength(digits) - 1 + format.bias);
  const lastPlace = Math.max(biased, 1) - format.bias - format.precision + 1;
  return assemble(negative, biased, digits << BigInt(exponent - lastPlace), format);
}

/** Any operand fits a register. */
export function pack(value: Real): bigint {
  if (value.kind === Kind.Infinite || value.kind === Kind.NaN) {
    return special(value.negative, value.significand);
  }
  return packFinite(value.negative, magnitude(value.significand), value.exponent);
}

export function readBits(memory: DataView, address: number, size: number): bigint {
  if (size === 2) return BigInt(memory.getUint16(address, true));
  if (size === 4) return BigInt(memory.getUint32(address, true));
  const low = memory.getBigUint64(address, true);
  return size === 8 ? low : low | (BigInt(memory.getUint16(address + 8, true)) << 64n);
}

export function writeBits(memory: DataView, address: number, size: number, bits: bigint): void {
  if (size === 2) memory.setUint16(address, Number(bits), true);
  else if (size === 4) memory.setUint32(address, Number(bits), true);
  else memory.setBigUint64(address, bits, true);
  if (size === EXTENDED.size) memory.setUint16(address + 8, Number(bits >> 64n), true);
}
