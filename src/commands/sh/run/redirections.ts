import { EBADF, EEXIST, Errno } from '../../../abi/errno.js';
import {
  F_DUPFD,
  F_SETFD,
  O_CREAT,
  O_EXCL,
  O_RDONLY,
  O_TRUNC,
  O_WRONLY,
  SEEK_END,
} from '../../../abi/flags.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { attempt, errorText } from '../../runtime/errors.js';
import { expandDocument, expandToText } from '../expansion/substitution.js';
import type { Shell } from '../shell.js';
import { checkInterrupt } from '../signals.js';
import type { HereDocument, Redirection } from '../syntax/tree.js';
import { parseNumber, ShellError } from '../unwinding.js';

/** A script can name only the descriptors below this. */
const FIRST_PRIVATE = 10;
const CLOSE_ON_EXEC = 1;

export function* moveDescriptor(shell: Shell, from: number, to: number): Sleeping<void> {
  if (from === to) return;
  yield* shell.self.dup2(from, to);
  yield* shell.self.close(from);
}

/** A copy that is out of the way of the script and its commands. There is none of a descriptor that is closed. */
export function* privateCopy(shell: Shell, descriptor: number): Sleeping<number | undefined> {
  const copy = yield* attempt(shell.self.fcntl(descriptor, F_DUPFD, FIRST_PRIVATE));
  if (copy === EBADF) return undefined;
  if (copy instanceof Errno) throw new ShellError('cannot dup', errorText(copy));
  yield* shell.self.fcntl(copy, F_SETFD, CLOSE_ON_EXEC);
  shell.privateFiles.add(copy);
  return copy;
}

export function* openFile(shell: Shell, path: ByteString, flags: number): Sleeping<number> {
  const descriptor = yield* attempt(shell.self.open(path, flags));
  if (!(descriptor instanceof Errno)) return descriptor;
  checkInterrupt(shell);
  throw new ShellError(path, flags === O_RDONLY ? 'cannot open' : 'cannot create');
}

/** Through a file in /tmp, which is removed at once. */
function* openDocument(shell: Shell, { text, isQuoted }: HereDocument): Sleeping<number> {
  const { self } = shell;
  const content = isQuoted ? text : yield* expandDocument(shell, text);
  const pid = yield* self.getpid();
  for (let serial = 0; ; serial++) {
    const path = `/tmp/sh${pid}.${serial}`;
    const writeEnd = yield* attempt(self.open(path, O_WRONLY | O_CREAT | O_EXCL, 0o600));
    if (writeEnd === EEXIST) continue;
    if (writeEnd instanceof Errno) throw new ShellError(path, 'cannot create');
    try {
      const failure = yield* attempt(self.write(writeEnd, content));
      if (failure instanceof Errno) throw new ShellError(path, `write error: ${errorText(failure)}`);
      return yield* openFile(shell, path, O_RDONLY);
    } finally {
      yield* self.close(writeEnd);
      yield* attempt(self.unlink(path));
    }
  }
}

function* duplicate(shell: Shell, source: ByteString, descriptor: number): Sleeping<void> {
  const from = source === '-' ? undefined : parseNumber(source);
  if (from !== undefined && from >= FIRST_PRIVATE) throw new ShellError(source, 'bad file number');
  // As on XENIX, one that is not open leaves the descriptor as it was.
  yield* attempt(from === undefined ? shell.self.close(descriptor) : shell.self.dup2(from, descriptor));
}

function* apply(shell: Shell, { descriptor, operator, target, document }: Redirection): Sleeping<void> {
  if (document) return yield* moveDescriptor(shell, yield* openDocument(shell, document), descriptor);
  const path = yield* expandToText(shell, target);
  // Scripts count on this, as in `cat <$1`.
  if (path === '') return;
  if (operator.endsWith('&')) return yield* duplicate(shell, path, descriptor);
  if (operator !== '<') shell.refuseIfRestricted(path);
  const flags = operator === '<' ? O_RDONLY : O_WRONLY | O_CREAT | (operator === '>' ? O_TRUNC : 0);
  const opened = yield* openFile(shell, path, flags);
  if (operator === '>>') yield* attempt(shell.self.lseek(opened, 0, SEEK_END));
  yield* moveDescriptor(shell, opened, descriptor);
}

export function* redirect(shell: Shell, redirections: readonly Redirection[]): Sleeping<void> {
  for (const redirection of redirections) yield* apply(shell, redirection);
}

/** For a built-in or a function, after which the descriptors are put back. */
export function* whileRedirected(
  shell: Shell,
  redirections: readonly Redirection[],
  work: Sleeping<number>,
): Sleeping<number> {
  const saved = new Map<number, number | undefined>();
  try {
    for (const redirection of redirections) {
      const { descriptor } = redirection;
      if (!saved.has(descriptor)) saved.set(descriptor, yield* privateCopy(shell, descriptor));
      yield* apply(shell, redirection);
    }
    return yield* work;
  } catch (error) {
    // Its message belongs on the standard error that the command was given.
    if (error instanceof ShellError && saved.size > 0) yield* shell.report(error);
    throw error;
  } finally {
    for (const [descriptor, copy] of saved) {
      if (copy === undefined) yield* attempt(shell.self.close(descriptor));
      else if (shell.privateFiles.delete(copy)) yield* moveDescriptor(shell, copy, descriptor);
    }
  }
}
