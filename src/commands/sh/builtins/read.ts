import { EBADF, EINTR, Errno } from '../../../abi/errno.js';
import { isRegular } from '../../../abi/file-modes.js';
import { SEEK_CUR } from '../../../abi/flags.js';
import { toByteString, type ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { STDIN } from '../../runtime/calls.js';
import { attempt, errorText } from '../../runtime/errors.js';
import { markQuoted, unmark } from '../../wildcards.js';
import { fieldSpans } from '../expansion/fields.js';
import type { Shell } from '../shell.js';
import { checkInterrupt, interruptibly } from '../signals.js';
import { CONTINUED_LINE } from '../syntax/lexer.js';
import { checkName } from '../variables.js';

const FILE_READ_SIZE = 512;

/** One line of standard input, and not a byte more. It lacks its newline if the input ends or a signal comes. */
export function* readLine(shell: Shell): Sleeping<ByteString> {
  const { self } = shell;
  const file = yield* attempt(self.fstat(STDIN));
  const size = !(file instanceof Errno) && isRegular(file.mode) ? FILE_READ_SIZE : 1;
  for (let line = ''; ;) {
    const bytes = yield* interruptibly(shell, () => self.read(STDIN, size));
    if (bytes instanceof Errno) {
      if (bytes === EINTR) yield* shell.say('\n');
      else if (bytes !== EBADF) yield* shell.complain(`read: ${errorText(bytes)}`);
      return line;
    }
    const text = toByteString(bytes);
    const end = text.indexOf('\n') + 1;
    if (end > 0 && end < text.length) yield* self.lseek(STDIN, end - text.length, SEEK_CUR);
    if (end > 0 || text === '') return line + text.slice(0, end);
    line += text;
  }
}

export function* read(shell: Shell, names: readonly ByteString[]): Sleeping<number> {
  checkName(names[0] ?? '');
  let line = yield* readLine(shell);
  while (CONTINUED_LINE.test(line)) line = line.slice(0, -2) + (yield* readLine(shell));
  checkInterrupt(shell);
  const text = line.replace(/\0|\n$/g, '').replace(/\\(.?)/gs, (_, quoted: string) => markQuoted(quoted));
  const spans = fieldSpans(shell, text);
  for (const [index, name] of names.entries()) {
    const last = index === names.length - 1 ? spans.at(-1) : spans[index];
    shell.assign(name, index < spans.length ? unmark(text.slice(spans[index][0], last![1])) : '');
  }
  return line.endsWith('\n') ? 0 : 1;
}
