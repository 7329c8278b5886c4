import { Errno } from '../../abi/errno.js';
import { isRegular } from '../../abi/file-modes.js';
import { SEEK_CUR } from '../../abi/flags.js';
import { toByteString, type ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { MAX_TRANSFER } from '../runtime/calls.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, CommandError, UsageError } from '../runtime/errors.js';
import type { Reader } from '../runtime/reader.js';
import { copyRest, countNewlines, openInput, reading, warnOfSurplus } from './input.js';

const USAGE = 'usage: tail [+|-[n][lbc][f]] [file]';
const USUAL_COUNT = 10;
const BLOCK_SIZE = 512;
const FOLLOW_MILLISECONDS = 1000;

interface Request {
  readonly fromStart: boolean;
  readonly inLines: boolean;
  /** The newlines or bytes to pass, from the start or the end, on the way to where the output begins. */
  readonly distance: number;
  readonly follows: boolean;
}

function parseRequest(option: ByteString): Request {
  const [whole, sign, digits, letters] = /^([-+])(\d*)(f?[lbc]?f?)$/.exec(option) ?? [];
  if (whole === undefined) throw new UsageError(USAGE);
  const [fromStart, inLines, count] = [sign === '+', !/[bc]/.test(letters), Number(digits || USUAL_COUNT)];
  const units = fromStart ? Math.max(count - 1, 0) : count + Number(inLines);
  const distance = units * (letters.includes('b') ? BLOCK_SIZE : 1);
  return { fromStart, inLines, distance, follows: letters.includes('f') };
}

const measure = (text: ByteString, { inLines }: Request): number =>
  inLines ? countNewlines(text) : text.length;

/** The offset that lies `distance` into a text which measures at least that much. */
function offsetAfter(text: ByteString, distance: number, { inLines }: Request): number {
  if (!inLines) return distance;
  let at = 0;
  for (let left = distance; left > 0; left--) at = text.indexOf('\n', at) + 1;
  return at;
}

/** As offsetAfter, but counted from the end. A newline that is passed last stays behind. */
function offsetBefore(text: ByteString, distance: number, request: Request): number {
  return offsetAfter(text, measure(text, request) - distance + Number(request.inLines), request);
}

function* skipStart(self: CommandProcess, input: Reader, request: Request): Sleeping<void> {
  for (let left = request.distance, text; left > 0 && (text = yield* input.text());) {
    const size = measure(text, request);
    if (size >= left) yield* self.stdout.write(text.slice(offsetAfter(text, left, request)));
    left -= size;
  }
}

/** Reads a file backwards, so that its size does not matter. */
function* seekToEnding(self: CommandProcess, descriptor: number, request: Request): Sleeping<void> {
  const first = yield* self.lseek(descriptor, 0, SEEK_CUR);
  let start = Math.max((yield* self.fstat(descriptor)).size, first);
  for (let left = request.distance; left > 0 && start > first;) {
    const length = Math.min(start - first, MAX_TRANSFER);
    yield* self.lseek(descriptor, (start -= length));
    const text = toByteString(yield* self.read(descriptor, length));
    const size = measure(text, request);
    if (size >= left) start += offsetBefore(text, left, request);
    left -= size;
  }
  yield* self.lseek(descriptor, start);
}

/** Holds no more of a stream than may turn out to be its ending. */
function* copyEnding(self: CommandProcess, input: Reader, request: Request): Sleeping<void> {
  const kept: { text: ByteString; readonly size: number }[] = [];
  let excess = -request.distance;
  for (let text; (text = yield* input.text());) {
    const size = measure(text, request);
    kept.push({ text, size });
    for (excess += size; kept.length > 1 && excess >= kept[0].size;) excess -= kept.shift()!.size;
  }
  const [first] = kept;
  if (first && excess >= 0)
    first.text = first.text.slice(offsetBefore(first.text, first.size - excess, request));
  for (const { text } of kept) yield* self.stdout.write(text);
}

function* copyTail(self: CommandProcess, input: Reader, request: Request): Sleeping<void> {
  const { descriptor } = input;
  const isFile = isRegular((yield* self.fstat(descriptor)).mode);
  if (request.fromStart) yield* skipStart(self, input, request);
  else if (isFile) yield* seekToEnding(self, descriptor, request);
  else yield* copyEnding(self, input, request);
  if (request.fromStart || isFile) yield* copyRest(self, input);
  if (!request.follows || (yield* attempt(self.lseek(descriptor, 0, SEEK_CUR))) instanceof Errno) return;
  for (;;) {
    yield* copyRest(self, input);
    yield* self.nap(FOLLOW_MILLISECONDS);
  }
}

export const tail: Command = function* (self) {
  const words = self.args.slice(1);
  const request = parseRequest(/^[-+]/.test(words[0] ?? '') ? words.shift()! : '-');
  const [name, ...surplus] = words;
  const input = yield* openInput(self, name);
  if (!input) throw new CommandError('cannot open input');
  yield* warnOfSurplus(self, surplus);
  yield* reading(name, copyTail(self, input, request));
  return 0;
};
