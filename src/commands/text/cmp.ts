import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { TROUBLE_STATUS, UsageError } from '../runtime/errors.js';
import type { Reader } from '../runtime/reader.js';
import { countNewlines, openInput, reading, unlessDash } from './input.js';

const USAGE = 'usage: cmp [-l] [-s] file1 file2';
const DIFFERENT = 1;

interface Side {
  readonly name: ByteString;
  readonly input: Reader;
  /** Read, and not yet compared. */
  text: ByteString;
}

const octal = (character: ByteString): string => character.charCodeAt(0).toString(8).padStart(3);

function* compare(self: CommandProcess, sides: Side[], option: string | undefined): Sleeping<number> {
  const [left, right] = sides;
  let [status, offset, line] = [0, 0, 1];
  for (;;) {
    for (const side of sides) side.text ||= (yield* reading(side.name, side.input.text())) ?? '';
    const length = Math.min(left.text.length, right.text.length);
    if (length === 0) break;
    const [ours, theirs] = sides.map(({ text }) => text.slice(0, length));
    for (let at = ours === theirs ? length : 0; at < length; at++) {
      if (ours[at] === theirs[at]) continue;
      if (option === '-s') return DIFFERENT;
      const place = offset + at + 1;
      if (option !== '-l') {
        line += countNewlines(ours.slice(0, at));
        yield* self.stdout.write(`${left.name} ${right.name} differ: char ${place}, line ${line}\n`);
        return DIFFERENT;
      }
      yield* self.stdout.write(`${String(place).padStart(6)} ${octal(ours[at])} ${octal(theirs[at])}\n`);
      status = DIFFERENT;
    }
    offset += length;
    line += countNewlines(ours);
    for (const side of sides) side.text = side.text.slice(length);
  }
  if (left.text === right.text) return status;
  if (option !== '-s') yield* self.warn(`EOF on ${(left.text === '' ? left : right).name}`);
  return DIFFERENT;
}

export const cmp: Command = function* (self) {
  const names = self.args.slice(1);
  const option = /^-./s.test(names[0] ?? '') ? names.shift() : undefined;
  if (names.length !== 2 || ![undefined, '-l', '-s'].includes(option)) throw new UsageError(USAGE);
  const sides: Side[] = [];
  for (const name of names) {
    const input = yield* openInput(self, sides.length === 0 ? unlessDash(name) : name);
    if (!input) {
      if (option !== '-s') yield* self.warn(`cannot open ${name}`);
      return TROUBLE_STATUS;
    }
    sides.push({ name, input, text: '' });
  }
  return yield* compare(self, sides, option);
};
