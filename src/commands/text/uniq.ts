import { Errno } from '../../abi/errno.js';
import { isRegular } from '../../abi/file-modes.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { isSameFile, optional } from '../files/paths.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, CommandError, UsageError } from '../runtime/errors.js';
import type { Reader } from '../runtime/reader.js';
import type { Writer } from '../runtime/writer.js';
import { openInput, reading, warnOfSurplus, withoutNewline } from './input.js';

const USAGE = 'usage: uniq [ -u | -d | -c ] [ -n ] [ +n ] [ input [ output ] ]';
const FAILED = 1;

interface Settings {
  /** The letter of the last of -u, -d and -c. */
  mode?: string;
  /** How many fields, and then characters, are not compared. */
  fields: number;
  characters: number;
}

const isBlank = (character: ByteString): boolean => character === ' ' || character === '\t';

function keyOf(line: ByteString, { fields, characters }: Settings): ByteString {
  let at = 0;
  for (let field = 0; field < fields && at < line.length; field++) {
    while (isBlank(line[at])) at++;
    while (at < line.length && !isBlank(line[at])) at++;
  }
  return line.slice(at + characters);
}

function report(line: ByteString, count: number, { mode }: Settings): ByteString {
  if (count === 0 || (mode === 'u' && count > 1) || (mode === 'd' && count === 1)) return '';
  return mode === 'c' ? `${String(count).padStart(4)} ${line}\n` : `${line}\n`;
}

function* filter(input: Reader, output: Writer, settings: Settings): Sleeping<void> {
  let [first, firstKey, count] = ['', '', 0];
  for (let text; (text = yield* input.line()); count++) {
    const line = withoutNewline(text);
    const key = keyOf(line, settings);
    if (count > 0 && key === firstKey) continue;
    yield* output.write(report(first, count, settings));
    [first, firstKey, count] = [line, key, 0];
  }
  yield* output.write(report(first, count, settings));
}

function* createOutput(self: CommandProcess, name: ByteString, input: Reader): Sleeping<Writer> {
  const source = yield* self.fstat(input.descriptor);
  if (isRegular(source.mode) && isSameFile(source, yield* optional(self.stat(name))))
    throw new CommandError(`${name} is the input, and would be emptied`, FAILED);
  const descriptor = yield* attempt(self.creat(name));
  if (descriptor instanceof Errno) throw new UsageError(`cannot create ${name}`, FAILED);
  return self.writer(descriptor, name);
}

export const uniq: Command = function* (self) {
  const words = self.args.slice(1);
  const settings: Settings = { fields: 0, characters: 0 };
  while (/^[-+]/.test(words[0] ?? '')) {
    const option = words.shift()!;
    if (/^-\d+$/.test(option)) settings.fields = Number(option.slice(1));
    else if (/^\+\d+$/.test(option)) settings.characters = Number(option);
    else if (/^-[udc]*$/.test(option)) settings.mode = option[1];
    else throw new UsageError(USAGE, FAILED);
  }
  const [source, target, ...surplus] = words;
  const input = yield* openInput(self, source);
  if (!input) throw new UsageError(`cannot open ${source}`, FAILED);
  const output = target === undefined ? self.stdout : yield* createOutput(self, target, input);
  yield* warnOfSurplus(self, surplus);
  yield* reading(source, filter(input, output, settings));
  return 0;
};
