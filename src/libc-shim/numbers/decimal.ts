import type { ByteString } from '../../base/bytes.js';

export interface Decimal {
  readonly digits: ByteString;
  /** How many digits stand before the point; negative when zeros come between. */
  readonly point: number;
  readonly negative: boolean;
}

export const MAX_DIGITS = 317;
/** Keeps a tenth that has come out a little short from losing its digit. */
const NUDGE = 0.03;

/**
 * The digits of a magnitude, without leading zeros. XENIX takes them off one at a time in double
 * arithmetic, whose errors decide both its last digits and its rounding, and so are kept.
 */
function expand(magnitude: number): { point: number; next: () => number } {
  const whole: number[] = [];
  for (let rest = Math.trunc(magnitude); rest !== 0; rest = Math.trunc(rest / 10)) {
    whole.push(Math.trunc((((rest / 10) % 1) + NUDGE) * 10));
  }
  let point = whole.length;
  let fraction = magnitude % 1;
  for (; point <= 0 && fraction > 0 && fraction * 10 < 1; point--) fraction *= 10;
  const nextOfFraction = (): number => {
    const scaled = fraction * 10;
    fraction = scaled % 1;
    return Math.trunc(scaled);
  };
  return { point, next: () => whole.pop() ?? nextOfFraction() };
}

function convert(value: number, wanted: number, afterPoint: boolean): Decimal {
  const negative = value < 0;
  if (!Number.isFinite(value)) return { digits: Number.isNaN(value) ? 'NaN' : 'Inf', point: 3, negative };
  const { point, next } = expand(Math.abs(value));
  const count = Math.min(Math.max(wanted, 0) + (afterPoint ? point : 0), MAX_DIGITS);
  if (count < 0) return { digits: '', point, negative };
  const digits = Array.from({ length: count }, next).join('');
  if (next() < 5) return { digits, point, negative };
  const raised = (BigInt(`0${digits}`) + 1n).toString().padStart(count, '0');
  if (raised.length === count) return { digits: raised, point, negative };
  return { digits: afterPoint ? raised : raised.slice(0, count), point: point + 1, negative };
}

/** Rounds to `count` significant digits. */
export function ecvt(value: number, count: number): Decimal {
  return convert(value, count, false);
}

/** Rounds to `places` digits after the point. */
export function fcvt(value: number, places: number): Decimal {
  return convert(value, places, true);
}

export function exponentText(exponent: number): ByteString {
  return (exponent < 0 ? '-' : '+') + String(Math.abs(exponent)).padStart(2, '0');
}

/** The shorter of the two notations, with no zero before the point. */
export function gcvt(value: number, count: number): ByteString {
  const { digits: padded, point, negative } = ecvt(value, count);
  const digits = padded.replace(/(?<=.)0+$/, '');
  const sign = negative ? '-' : '';
  if (point - digits.length > 4 || point < -3)
    return `${sign}${digits.slice(0, 1)}.${digits.slice(1)}e${exponentText(point - 1)}`;
  if (point <= 0) return digits === '0' ? digits : `${sign}.${'0'.repeat(-point)}${digits}`;
  return `${sign}${digits.slice(0, point).padEnd(point, '0')}.${digits.slice(point)}`.replace(/\.$/, '');
}
