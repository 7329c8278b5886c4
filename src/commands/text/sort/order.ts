import type { ByteString } from '../../../base/bytes.js';
import type { Key, Position, Settings } from './settings.js';

/** A line, without its newline, and its keys, each rewritten so that plain comparison orders it. */
export interface Entry {
  readonly line: ByteString;
  readonly keys: readonly ByteString[];
}

const MONTHS = ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'];
const NO_KEYS: readonly ByteString[] = [];

const isBlank = (character: string): boolean => character === ' ' || character === '\t';
const upperCase = (text: ByteString): ByteString => text.replace(/[a-z]+/g, (part) => part.toUpperCase());

/** Characters are signed on XENIX, so those with the high bit come first. */
function compareText(first: ByteString, second: ByteString): number {
  const shared = Math.min(first.length, second.length);
  for (let at = 0; at < shared; at++) {
    const [left, right] = [first.charCodeAt(at), second.charCodeAt(at)];
    if (left !== right) return (left ^ 0x80) - (right ^ 0x80);
  }
  return first.length - second.length;
}

/** The sign, the count of whole digits and then the digits, so that a number of any length is exact. */
function numberKey(text: ByteString): ByteString {
  const [, sign, whole, fraction = ''] = /^(-?)0*(\d*)(?:\.(\d*[1-9]))?/.exec(text)!;
  if (whole === '' && fraction === '') return '0';
  const count = String(whole.length);
  const magnitude = count.length + count + whole + fraction;
  return sign ? `-${magnitude.replace(/\d/g, (digit) => String(9 - Number(digit)))}~` : `1${magnitude}`;
}

function offsetOf(
  line: ByteString,
  position: Position,
  separator: ByteString | undefined,
  isEnd: boolean,
): number {
  let at = 0;
  for (let left = position.fields; left > 0 && at < line.length; left--) {
    if (separator === undefined) {
      while (isBlank(line[at])) at++;
      while (at < line.length && !isBlank(line[at])) at++;
    } else {
      at = line.indexOf(separator, at);
      if (at < 0) return line.length;
      if (left > 1 || !isEnd || position.skipsBlanks) at++;
    }
  }
  if (position.skipsBlanks) while (isBlank(line[at])) at++;
  return at + position.characters;
}

function rewritten(text: ByteString, { kind, ignored, foldsCase }: Key): ByteString {
  if (kind === 'number') return numberKey(text);
  if (kind === 'month') return String.fromCharCode(1 + MONTHS.indexOf(upperCase(text.slice(0, 3))));
  const kept = ignored ? text.replace(ignored, '') : text;
  return foldsCase ? upperCase(kept) : kept;
}

/** The order that the options ask for. */
export class Order {
  private readonly keys: readonly Key[];

  constructor(private readonly settings: Settings) {
    const { general, keys } = settings;
    const isPlain = general.kind === 'text' && !general.ignored && !general.foldsCase;
    // As on XENIX, blanks are skipped only in a key that has a position.
    const wholeLine = { ...general, start: { fields: 0, characters: 0, skipsBlanks: false } };
    this.keys = keys.length > 0 || isPlain ? keys : [wholeLine];
  }

  entry(line: ByteString): Entry {
    if (this.keys.length === 0) return { line, keys: NO_KEYS };
    const { separator } = this.settings;
    const keys = this.keys.map((key) => {
      const end = key.end && key.kind !== 'month' ? offsetOf(line, key.end, separator, true) : undefined;
      return rewritten(line.slice(offsetOf(line, key.start, separator, false), end), key);
    });
    return { line, keys };
  }

  /** Lines with equal keys are ordered by all their bytes, but with -u they are the same. */
  readonly compare = (first: Entry, second: Entry): number => {
    const { keys, settings } = this;
    for (let index = 0; index < keys.length; index++) {
      const difference = compareText(first.keys[index], second.keys[index]);
      if (difference !== 0) return keys[index].reversed ? -difference : difference;
    }
    if (settings.unique && keys.length > 0) return 0;
    const difference = compareText(first.line, second.line);
    return settings.general.reversed ? -difference : difference;
  };
}
