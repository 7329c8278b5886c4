import { fromByteString } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Guest } from '../bridge/guest.js';
import { atof } from '../numbers/numbers.js';
import { EOF } from './stream.js';

export interface Source {
  get(): Sleeping<number>;
  unget(character: number): Sleeping<unknown>;
}

const DIRECTIVE = /%(?!%)(\*?)(\d*)(?:\[(\^?)([^\]]*)\]?|([lh]?)([^]?))|%?([^])/g;
const BLANK = /[ \t\n]/;
const DIGIT = /\d/;
const BASES: Readonly<Record<string, number>> = { o: 8, x: 16 };

/** Reads one character ahead, and gives it back at the end. */
class Scanner {
  /** Whether the end of the input has been seen. */
  ended = false;
  private ahead = '';

  constructor(private readonly source: Source) {}

  /** Takes up to `limit` characters that pass the test. */
  *take(limit: number, test: RegExp | ((character: ByteString) => boolean)): Sleeping<ByteString> {
    let taken = '';
    while (taken.length < limit && (yield* this.look())) {
      if (!(test instanceof RegExp ? test.test(this.ahead) : test(this.ahead))) break;
      taken += this.ahead;
      this.ahead = '';
    }
    return taken;
  }

  *look(): Sleeping<boolean> {
    if (this.ahead || this.ended) return !this.ended;
    const code = yield* this.source.get();
    this.ended = code === EOF;
    if (!this.ended) this.ahead = String.fromCharCode(code);
    return !this.ended;
  }

  *finish(): Sleeping<void> {
    if (this.ahead) yield* this.source.unget(this.ahead.charCodeAt(0));
  }
}

/** As loose as XENIX's: a minus alone is a number, 8 is an octal digit, and a real may have many points. */
function* numeral(scanner: Scanner, conversion: string, width: number): Sleeping<ByteString> {
  yield* scanner.take(Infinity, BLANK);
  let text = yield* scanner.take(1, /[-+]/);
  const isReal = conversion === 'e' || conversion === 'f';
  text += yield* scanner.take(
    width - text.length,
    isReal ? /[\d.]/ : conversion === 'x' ? /[\da-f]/i : DIGIT,
  );
  if (isReal && /[\d.]/.test(text) && text.length < width && (yield* scanner.take(1, /e/i))) {
    const start = yield* scanner.take(1, /[-+\d]/);
    if (start) text += `e${start}${yield* scanner.take(width - text.length - 1, DIGIT)}`;
  }
  yield* scanner.look();
  return text.replace(/^\+/, '');
}

function integerOf(text: ByteString, base: number): number {
  let value = 0;
  for (const digit of text.replace('-', '')) value = (value * base + parseInt(digit, 16)) | 0;
  return text.startsWith('-') ? -value : value;
}

type Store = (guest: Guest, address: number) => unknown;

/** Gives what stores the field, or nothing if the input does not match. */
function* field(scanner: Scanner, directive: RegExpMatchArray): Sleeping<Store | undefined> {
  const [, , digits, negated, set, length, letter] = directive;
  const conversion = letter?.toLowerCase();
  const width = Number(digits) || (conversion === 'c' ? 1 : Infinity);
  if (set !== undefined) {
    const text = yield* scanner.take(width, (character) => set.includes(character) !== (negated === '^'));
    return (guest, address) => guest.setText(address, text);
  }
  if (conversion === 'c') {
    const text = yield* scanner.take(width, () => true);
    return text ? (guest, address) => guest.setBytes(address, fromByteString(text)) : undefined;
  }
  if (conversion === 's') {
    yield* scanner.take(Infinity, BLANK);
    const text = yield* scanner.take(width, (character) => !BLANK.test(character));
    return text ? (guest, address) => guest.setText(address, text) : undefined;
  }
  const text = yield* numeral(scanner, conversion, width);
  if (!text) return undefined;
  const isLong = length === 'l' || letter !== conversion;
  return (guest, address) => {
    if (conversion !== 'e' && conversion !== 'f') {
      guest[isLong ? 'setLong' : 'setWord'](address, integerOf(text, BASES[conversion] ?? 10));
    } else if (isLong) guest.setDouble(address, atof(text));
    else guest.view(address, 4).setFloat32(0, atof(text), true);
  };
}

function* match(guest: Guest, scanner: Scanner, format: ByteString, targets: number): Sleeping<number> {
  let matched = 0;
  let target = targets - 2;
  for (const directive of format.matchAll(DIRECTIVE)) {
    const [, suppressed, , , , , letter, literal] = directive;
    if (literal === undefined) {
      if (letter === '') return EOF;
      const store = yield* field(scanner, directive);
      if (!suppressed) target += 2;
      if (store && !suppressed) {
        store(guest, guest.word(target));
        matched++;
      }
      // A field that fails to match does not end the scan: only the end of the input does.
      if (scanner.ended) return matched || EOF;
    } else if (BLANK.test(literal)) yield* scanner.take(Infinity, BLANK);
    else if (!(yield* scanner.take(1, (character) => character === literal)))
      return scanner.ended ? EOF : matched;
  }
  return matched;
}

/** `targets` is the address of the pointers to store through. */
export function* scan(guest: Guest, source: Source, format: ByteString, targets: number): Sleeping<number> {
  const scanner = new Scanner(source);
  const result = yield* match(guest, scanner, format, targets);
  yield* scanner.finish();
  return result;
}

/* oxlint-disable require-yield -- A text never sleeps. */
export function textSource(text: ByteString): Source {
  let position = 0;
  return {
    *get() {
      return position < text.length ? text.charCodeAt(position++) : EOF;
    },
    *unget() {
      position--;
    },
  };
}
