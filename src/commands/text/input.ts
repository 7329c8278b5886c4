import { Errno } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { CommandProcess } from '../runtime/command.js';
import { attempt, CommandError, errorText } from '../runtime/errors.js';
import type { Reader } from '../runtime/reader.js';

/** With no name it is standard input. Undefined if the file cannot be opened. */
export function* openInput(self: CommandProcess, name: ByteString | undefined): Sleeping<Reader | undefined> {
  if (name === undefined) return self.stdin;
  const descriptor = yield* attempt(self.open(name));
  return descriptor instanceof Errno ? undefined : self.reader(descriptor);
}

/** For the commands that take "-" for standard input. */
export const unlessDash = (name: ByteString | undefined): ByteString | undefined =>
  name === '-' ? undefined : name;

export function* closeInput(self: CommandProcess, input: Reader): Sleeping<void> {
  if (input !== self.stdin) yield* input.close();
}

/** The names, or if there are none, what stands for standard input. */
export const orStandardInput = (names: readonly ByteString[]): readonly (ByteString | undefined)[] =>
  names.length > 0 ? names : [undefined];

export const withoutNewline = (line: ByteString): ByteString =>
  line.endsWith('\n') ? line.slice(0, -1) : line;

/** XENIX's commands pass over these without a word. */
export function* warnOfSurplus(self: CommandProcess, operands: readonly ByteString[]): Sleeping<void> {
  if (operands.length > 0) yield* self.warn(`warning: ignored: ${operands.join(' ')}`);
}

/** Does work that reads the input called `name`. A failed read ends the command. */
export function* reading<Result>(name: ByteString | undefined, work: Sleeping<Result>): Sleeping<Result> {
  const result = yield* attempt(work);
  if (!(result instanceof Errno)) return result;
  throw new CommandError(`cannot read ${name ?? 'standard input'}: ${errorText(result)}`);
}

export function* copyRest(self: CommandProcess, input: Reader): Sleeping<void> {
  for (let bytes; (bytes = yield* input.bytes());) yield* self.stdout.write(bytes);
}

export function countNewlines(text: ByteString): number {
  let count = 0;
  for (let at = 0; (at = text.indexOf('\n', at) + 1) > 0;) count++;
  return count;
}
