import type { ByteString } from '../../base/bytes.js';

const ESCAPES: Readonly<Record<string, string>> = { E: '\x1b', n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };
/** Tenths of a millisecond that a character takes, by speed code. */
const CHARACTER_TIMES = [0, 2000, 1333, 909, 743, 666, 500, 333, 166, 83, 55, 41, 20, 10];
/** NUL, ^D, tab and newline, which a terminal driver may drop or change. */
const UNSENDABLE = [0, 4, 9, 10];
export const BAD_MOTION = 'OOPS';

export function findEntry(file: ByteString, name: ByteString): ByteString | undefined {
  const lines = file.replaceAll('\\\n', '').split('\n');
  return lines.find((line) => !line.startsWith('#') && line.split(':', 1)[0].split('|').includes(name));
}

/** What follows the first mention of the capability that goes on in one of the ways `kinds` allows. */
function valueOf(entry: ByteString, id: ByteString, kinds: string): ByteString | undefined {
  const key = `:${id.slice(0, 2)}`;
  for (let at = entry.indexOf(key); at >= 0; at = entry.indexOf(key, at + 1)) {
    const kind = entry[at + key.length] ?? ':';
    if (kind === '@') break;
    if (kinds.includes(kind)) return entry.slice(at + key.length + 1);
  }
  return undefined;
}

export function flagIn(entry: ByteString, id: ByteString): boolean {
  return valueOf(entry, id, ':') !== undefined;
}

export function numberIn(entry: ByteString, id: ByteString): number {
  const value = valueOf(entry, id, '#');
  return value === undefined ? -1 : parseInt(value, value.startsWith('0') ? 8 : 10) || 0;
}

export function textIn(entry: ByteString, id: ByteString): ByteString | undefined {
  const [field] = valueOf(entry, id, '=')?.match(/^(?:[\\^][^]|[^:])*/) ?? [];
  return field?.replace(/\^([^])|\\(\d{1,3})|\\([^])/g, (_, control?: string, octal?: string, other = '') => {
    if (control) return String.fromCharCode(control.charCodeAt(0) & 0x1f);
    return octal ? String.fromCharCode(parseInt(octal, 8) & 0xff) : (ESCAPES[other] ?? other);
  });
}

/** How to take back a step, after overshooting a row or column whose number cannot be sent. */
export interface Corrections {
  readonly up: ByteString | undefined;
  readonly left: ByteString | undefined;
}

/** Fills in a `cm` capability. */
export function motion(
  template: ByteString,
  column: number,
  row: number,
  { up, left = '\b' }: Corrections,
): ByteString {
  const coordinates = [row, column];
  let [text, corrections, turn, value] = ['', '', 0, row];
  const turnTo = (next: number): void => void (value = coordinates[(turn = next)]);
  const send = (sent: ByteString): void => {
    text += sent;
    turnTo(1 - turn);
  };
  for (const [code, letter, operands] of template.matchAll(/%([^]?)((?<=\+)[^]|(?<=>)[^]{2})?|[^%]+/g)) {
    const [first, second] = [0, 1].map((index) => operands?.charCodeAt(index) ?? 0);
    if (letter === undefined || letter === '%') text += letter ?? code;
    else if (letter === 'd') send(String(value));
    else if (letter === '2' || letter === '3') send(String(value).padStart(3, '0').slice(-Number(letter)));
    else if (letter === '.' || letter === '+') {
      const back = turn ? left : up;
      for (value += first; back !== undefined && UNSENDABLE.includes(value); value++) corrections += back;
      send(String.fromCharCode(value & 0xff));
    } else if (letter === '>') value += value > first ? second : 0;
    else if (letter === 'r') turnTo(1);
    else if (letter === 'i' || letter === 'n') {
      const change = (coordinate: number): number => (letter === 'i' ? coordinate + 1 : coordinate ^ 0o140);
      [coordinates[0], coordinates[1], value] = [...coordinates, value].map(change);
    } else if (letter === 'B') value = 16 * Math.trunc(value / 10) + (value % 10);
    else if (letter === 'D') value -= 2 * (value % 16);
    else return BAD_MOTION;
  }
  return text + corrections;
}

/** Turns the delay at the start of a capability into pad characters at its end. */
export function padded(text: ByteString, lines: number, speed: number, pad: number): ByteString {
  const [delay, whole, tenth = '', perLine] = /^(\d*)(?:\.(\d?)\d*)?(\*?)/.exec(text)!;
  const tenths = (Number(whole) * 10 + Number(tenth)) * (perLine ? lines : 1);
  const time = CHARACTER_TIMES[speed];
  const count = time ? Math.max(0, Math.trunc((((tenths + (time >> 1)) << 16) >> 16) / time)) : 0;
  return text.slice(delay.length) + String.fromCharCode(pad).repeat(count);
}
