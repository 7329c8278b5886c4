import { bitLength, type Exact, magnitude, scaled, scaleOf } from './exact.js';
import { C1, INEXACT, OVERFLOW, Rounding, UNDERFLOW } from './layout.js';
import { EXTENDED, type Format, infinity, packFinite, zero } from './real.js';
import type { Unit } from './unit.js';

/** An unmasked overflow or underflow leaves a register's exponent wrapped by this much. */
const EXPONENT_WRAP = 24576;

export interface Rounded {
  /** The magnitude, in units of the place rounded to. */
  readonly digits: bigint;
  readonly inexact: boolean;
  readonly increased: boolean;
}

const directedOutward = (rounding: Rounding, negative: boolean): boolean =>
  rounding === (negative ? Rounding.Down : Rounding.Up);

/** Rounds to a multiple of 2^`place`. */
export function roundToPlace(value: Exact, place: number, rounding: Rounding): Rounded {
  const all = magnitude(value.significand);
  const shift = BigInt(place - value.exponent);
  const kept = all >> shift;
  const lost = shift > 0n ? all - (kept << shift) : 0n;
  if (lost === 0n) return { digits: kept, inexact: false, increased: false };
  const increased =
    rounding === Rounding.Nearest
      ? lost + (kept & 1n) > 1n << (shift - 1n)
      : directedOutward(rounding, value.significand < 0n);
  return { digits: increased ? kept + 1n : kept, inexact: true, increased };
}

export function reportRounding(unit: Unit, { inexact, increased }: Rounded): void {
  if (inexact) unit.flag(increased ? INEXACT | C1 : INEXACT);
}

function maskedOverflow(unit: Unit, negative: boolean, format: Format, precision: number): bigint {
  unit.flag(OVERFLOW | INEXACT);
  if (unit.rounding !== Rounding.Nearest && !directedOutward(unit.rounding, negative)) {
    return packFinite(negative, (1n << BigInt(precision)) - 1n, format.bias - precision + 1, format);
  }
  unit.flag(C1);
  return infinity(negative, format);
}

function maskedUnderflow(unit: Unit, value: Exact, format: Format, precision: number): bigint {
  const place = 2 - format.bias - precision;
  const rounded = roundToPlace(value, place, unit.rounding);
  if (rounded.inexact) unit.flag(UNDERFLOW);
  reportRounding(unit, rounded);
  return packFinite(value.significand < 0n, rounded.digits, place, format);
}

/** Packs a result that is not zero, with the exceptions that rounding it raises. */
export function round(unit: Unit, value: Exact, precision = EXTENDED.precision, format = EXTENDED): bigint {
  const negative = value.significand < 0n;
  const place = scaleOf(value) - precision + 1;
  const rounded = roundToPlace(value, place, unit.rounding);
  const scale = place + bitLength(rounded.digits) - 1;
  const overflows = scale > format.bias;
  if (!overflows && scale > -format.bias) {
    reportRounding(unit, rounded);
    return packFinite(negative, rounded.digits, place, format);
  }

  const exception = overflows ? OVERFLOW : UNDERFLOW;
  if (unit.masks(exception)) {
    return overflows
      ? maskedOverflow(unit, negative, format, precision)
      : maskedUnderflow(unit, value, format, precision);
  }
  // The narrower formats are those of memory, which is left as it was.
  if (format !== EXTENDED) unit.raise(exception);
  unit.flag(exception);
  const wrap = overflows ? -EXPONENT_WRAP : EXPONENT_WRAP;
  if (scale + wrap <= format.bias && scale + wrap > -format.bias) {
    return round(unit, scaled(value, wrap), precision);
  }
  unit.flag(overflows ? INEXACT | C1 : INEXACT);
  return overflows ? infinity(negative) : zero(negative);
}
