import type { ByteString } from '../../base/bytes.js';
import type { Command } from '../runtime/command.js';
import { UsageError } from '../runtime/errors.js';
import { parseOptions } from '../runtime/options.js';
import { reading, warnOfSurplus } from './input.js';

const USAGE = 'usage: tr [ -cds ] [ string1 [ string2 ] ]';
const FAILED = 1;
const BYTE_VALUES = 256;
/** What `[x*]` stands for: enough to pad any string. */
const MANY = 1000;
const DELETED = -1;

const CHARACTER = String.raw`\\[0-7]{1,3}|\\[^]|[^\\]`;
const PART = new RegExp(String.raw`\[(${CHARACTER})(?:-(${CHARACTER})|\*(\d*))\]|${CHARACTER}`, 'g');

const span = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

function byteOf(character: ByteString): number {
  return /^\\[0-7]/.test(character)
    ? parseInt(character.slice(1), 8) % BYTE_VALUES
    : character.charCodeAt(character.length - 1);
}

function expand(text: ByteString): number[] {
  return [...text.matchAll(PART)].flatMap(([whole, first, last, count]) => {
    if (whole === '[' || (last && byteOf(last) < byteOf(first))) throw new UsageError('Bad string', FAILED);
    if (first === undefined) return [byteOf(whole)];
    if (last) return span(byteOf(first), byteOf(last));
    const times = Math.min(parseInt(count, count.startsWith('0') ? 8 : 10) || MANY, MANY);
    return Array<number>(times).fill(byteOf(first));
  });
}

/** XENIX's tr knows no NUL. It comes last here, which leaves the others in their places. */
const complement = (bytes: number[]): number[] =>
  [...span(1, BYTE_VALUES - 1), 0].filter((byte) => !bytes.includes(byte));

export const tr: Command = function* (self) {
  // Only the first word can hold options, so that a string may begin with "-".
  const options = parseOptions({ name: self.name, args: self.args.slice(0, 2) }, 'cds', USAGE, FAILED);
  const [first = '', second = '', ...surplus] = [...options.operands, ...self.args.slice(2)];
  const from = options.has('c') ? complement(expand(first)) : expand(first);
  const to = expand(second);
  yield* warnOfSurplus(self, surplus);

  const translations = span(0, BYTE_VALUES - 1);
  const isSqueezed = Array<boolean>(BYTE_VALUES).fill(false);
  from.forEach((byte, index) => (translations[byte] = options.has('d') ? DELETED : (to[index] ?? byte)));
  if (options.has('s')) for (const byte of [...to, ...from.slice(to.length)]) isSqueezed[byte] = true;

  let previous = DELETED;
  for (let bytes; (bytes = yield* reading(undefined, self.stdin.bytes()));) {
    let length = 0;
    for (let at = 0; at < bytes.length; at++) {
      const byte = translations[bytes[at]];
      if (byte !== DELETED && !(byte === previous && isSqueezed[byte])) bytes[length++] = previous = byte;
    }
    yield* self.stdout.write(bytes.subarray(0, length));
  }
  return 0;
};
