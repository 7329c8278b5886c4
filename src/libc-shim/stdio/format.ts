import type { ByteString } from '../../base/bytes.js';
import { ecvt, exponentText, fcvt } from '../numbers/decimal.js';
import type { Decimal } from '../numbers/decimal.js';

/** Each gives the next argument. */
export interface FormatArguments {
  int(): number;
  long(): number;
  double(): number;
  text(limit: number): ByteString;
}

interface Specification {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly isLong: boolean;
  readonly conversion: string;
}

const SPECIFICATION = /%([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?([lh]?)([^]?)/g;
const BASES: Readonly<Record<string, number>> = { d: 10, u: 10, o: 8, x: 16, X: 16 };
const DEFAULT_PRECISION = 6;
/** Further digits are written as zeros. */
const SIGNIFICANT_DIGITS = 17;
const MAX_PLACES = 60;

function signOf(negative: boolean, flags: string): string {
  if (negative) return '-';
  return flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
}

function integer(
  { flags, width, precision = 1, isLong, conversion }: Specification,
  args: FormatArguments,
): string {
  const value = isLong ? args.long() : args.int();
  const signed = conversion === 'd';
  const magnitude = signed ? Math.abs(value) : isLong ? value >>> 0 : value & 0xffff;
  const sign = signed ? signOf(value < 0, flags) : '';
  // The zero flag is a precision, so it wins over the minus flag, and leaves no room for 0x.
  const least = Math.max(precision, flags.includes('0') ? width - sign.length : 0);
  const digits = (magnitude === 0 ? '' : magnitude.toString(BASES[conversion])).padStart(least, '0');
  let prefix = sign;
  if (flags.includes('#') && magnitude !== 0) {
    if (BASES[conversion] === 16) prefix = '0x';
    if (conversion === 'o' && !digits.startsWith('0')) prefix = '0';
  }
  return conversion === 'X' ? (prefix + digits).toUpperCase() : prefix + digits;
}

/** `%.0g` comes here with -1 places, which on XENIX shows the point. */
function withPoint(digits: string, wholeLength: number, places: number, flags: string): string {
  const padded = digits.padEnd(wholeLength + Math.max(0, places), '0');
  const point = places !== 0 || flags.includes('#') ? '.' : '';
  return padded.slice(0, wholeLength) + point + padded.slice(wholeLength, wholeLength + places);
}

function scientific(
  { digits, point, negative }: Decimal,
  places: number,
  { flags, conversion }: Specification,
): string {
  const letter = conversion < 'a' ? 'E' : 'e';
  return signOf(negative, flags) + withPoint(digits, 1, places, flags) + letter + exponentText(point - 1);
}

function fixed({ digits, point, negative }: Decimal, places: number, { flags }: Specification): string {
  const wholeLength = Math.max(point, 1);
  const significant = '0'.repeat(wholeLength - point) + digits.slice(0, SIGNIFICANT_DIGITS);
  const text = withPoint(significant, wholeLength, places, flags);
  return signOf(negative && /[1-9]/.test(text), flags) + text;
}

function real(specification: Specification, value: number): string {
  const { flags, conversion, precision = DEFAULT_PRECISION } = specification;
  if (!Number.isFinite(value)) return signOf(value < 0, flags) + ecvt(value, 0).digits;
  if (conversion === 'f')
    return fixed(fcvt(value, Math.min(precision, MAX_PLACES)), precision, specification);
  const isScientific = conversion === 'e' || conversion === 'E';
  const rounded = ecvt(value, Math.min(isScientific ? precision + 1 : precision, SIGNIFICANT_DIGITS));
  const decimal = value === 0 ? { ...rounded, point: 1 } : rounded;
  if (isScientific) return scientific(decimal, precision, specification);
  const shown = flags.includes('#') ? precision : decimal.digits.replace(/0+$/, '').length;
  if (decimal.point < -3 || decimal.point > precision) return scientific(decimal, shown - 1, specification);
  return fixed(decimal, Math.max(0, shown - decimal.point), specification);
}

function convert(specification: Specification, args: FormatArguments): ByteString {
  const { conversion, precision } = specification;
  if (conversion in BASES) return integer(specification, args);
  if ('eEfgG'.includes(conversion)) return real(specification, args.double());
  if (conversion === 's') return args.text(precision ?? Infinity);
  return conversion === 'c' ? String.fromCharCode(args.int() & 0xff) : conversion;
}

export function format(template: ByteString, args: FormatArguments): ByteString {
  const size = (text: string): number => (text === '*' ? args.int() : (Number(text) << 16) >> 16);
  return template.replace(
    SPECIFICATION,
    (
      _,
      flags: string,
      widthText: string,
      precisionText: string | undefined,
      length: string,
      conversion: string,
    ) => {
      if (conversion === '') return '';
      const signedWidth = size(widthText);
      const width = Math.abs(signedWidth);
      const given = precisionText === undefined ? -1 : size(precisionText);
      const precision = given < 0 ? undefined : given;
      const text = convert({ flags, width, precision, isLong: length === 'l', conversion }, args);
      return flags.includes('-') || signedWidth < 0 ? text.padEnd(width) : text.padStart(width);
    },
  );
}

/** With XENIX's 16-bit ints: `%d` of 65535 is -1, and `%ld` takes a long. */
export function sprintf(template: ByteString, ...values: readonly (number | ByteString)[]): ByteString {
  const rest = [...values];
  const number = (): number => Number(rest.shift() ?? 0);
  return format(template, {
    int: () => (number() << 16) >> 16,
    long: () => number() | 0,
    double: number,
    text: (limit) => String(rest.shift() ?? '(null)').slice(0, limit),
  });
}
