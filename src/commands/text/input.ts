import { Errno } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { CommandProcess } from '../runtime/command.js';
import { attempt } from '../runtime/errors.js';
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
