import { fastInteger, fastReal, type FastType } from './fast/conversions.js';
import { INVALID } from './layout.js';
import {
  DOUBLE,
  EXTENDED,
  type Format,
  fromInteger,
  INDEFINITE,
  Kind,
  type Real,
  SIGN_BIT,
  SINGLE,
  special,
  unpack,
  zero,
} from './real.js';
import { reportRounding, round, roundToPlace } from './rounding.js';
import type { Unit } from './unit.js';

/** A way of holding a number in memory. */
export interface OperandType {
  readonly size: number;
  readonly fast?: FastType;
  decode(bits: bigint): Real;
  encode(unit: Unit, value: Real): bigint;
}

export type BinaryType = Required<OperandType>;

const DECIMAL_DIGITS = 18;

/** The rounded magnitude; or, with an invalid operation raised, undefined if it would exceed `largest`. */
function wholeMagnitude(unit: Unit, value: Real, largest: bigint): bigint | undefined {
  if (value.kind === Kind.Zero) return 0n;
  if (value.kind === Kind.Finite) {
    const rounded = roundToPlace(value, 0, unit.rounding);
    if (rounded.digits <= largest) {
      reportRounding(unit, rounded);
      return rounded.digits;
    }
  }
  unit.raise(INVALID);
  return undefined;
}

function realType(format: Format): BinaryType {
  return {
    size: format.size,
    fast: fastReal(format),
    decode: (bits) => unpack(bits, format),
    encode(unit, value) {
      if (value.kind === Kind.Zero) return zero(value.negative, format);
      if (value.kind === Kind.Finite) return round(unit, value, format.precision, format);
      return special(value.negative, value.significand, format);
    },
  };
}

function integerType(size: number): BinaryType {
  const width = 8 * size;
  return {
    size,
    fast: fastInteger(size),
    decode: (bits) => fromInteger(BigInt.asIntN(width, bits)),
    encode(unit, value) {
      const indefinite = 1n << BigInt(width - 1);
      const whole = wholeMagnitude(unit, value, value.negative ? indefinite : indefinite - 1n) ?? indefinite;
      return BigInt.asUintN(width, value.negative ? -whole : whole);
    },
  };
}

export const singleType = realType(SINGLE);
export const doubleType = realType(DOUBLE);
export const wordType = integerType(2);
export const shortType = integerType(4);
export const longType = integerType(8);

export const decimalType: OperandType = {
  size: EXTENDED.size,
  decode(bits) {
    let whole = 0n;
    for (let digit = DECIMAL_DIGITS - 1; digit >= 0; digit--) {
      whole = 10n * whole + ((bits >> BigInt(4 * digit)) & 15n);
    }
    const negative = bits >= SIGN_BIT;
    return fromInteger(negative ? -whole : whole, negative);
  },
  encode(unit, value) {
    const whole = wholeMagnitude(unit, value, 10n ** BigInt(DECIMAL_DIGITS) - 1n);
    if (whole === undefined) return INDEFINITE;
    return BigInt(`0x${whole}`) | zero(value.negative);
  },
};
