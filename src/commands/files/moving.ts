/** Links and moves. XENIX has no rename call, so a move is a link, or else a copy, and then an unlink. */
import { Errno, EXDEV } from '../../abi/errno.js';
import { CHMOD_BITS, isRegular } from '../../abi/file-modes.js';
import { W_OK, X_OK } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { permits } from '../../vfs/permissions.js';
import { isDots } from '../../vfs/stores/names.js';
import type { Stat } from '../runtime/calls.js';
import type { CommandProcess } from '../runtime/command.js';
import { attempt, CommandError } from '../runtime/errors.js';
import { copyFile, type Source } from './copying.js';
import { isSameFile, joinPath, lastName, optional, parentOf, succeeds } from './paths.js';

export function* linkFile(self: CommandProcess, { path }: Source, target: ByteString): Sleeping<void> {
  const outcome = yield* attempt(self.link(path, target));
  if (outcome instanceof Errno)
    throw new CommandError(outcome === EXDEV ? 'different file system' : `no permission for ${target}`);
}

function* duplicate(self: CommandProcess, source: Source, target: ByteString): Sleeping<void> {
  if (yield* succeeds(self.link(source.path, target))) return;
  const { status } = source;
  if (isRegular(status.mode)) yield* copyFile(self, source, target);
  else if (yield* succeeds(self.mknod(target, status.mode, status.rdev)))
    yield* attempt(self.chmod(target, status.mode & CHMOD_BITS));
  else throw new CommandError(`cannot create ${target}`);
  yield* attempt(self.utime(target, status));
}

export function* moveFile(self: CommandProcess, source: Source, target: ByteString): Sleeping<void> {
  yield* duplicate(self, source, target);
  if (yield* succeeds(self.unlink(source.path))) return;
  // An unlink that reports a failure may have happened all the same.
  if (yield* succeeds(self.stat(source.path))) yield* attempt(self.unlink(target));
  throw new CommandError(`cannot unlink ${source.path}`);
}

function* unusedNameBeside(self: CommandProcess, path: ByteString): Sleeping<ByteString> {
  for (let number = yield* self.getpid(); ; number++) {
    const name = joinPath(parentOf(path), `${self.name}.old${number}`);
    if (!(yield* succeeds(self.stat(name)))) return name;
  }
}

/** Frees the name of an existing file for `work`, and gives it back if that fails. */
export function* replacing(self: CommandProcess, old: Source, work: Sleeping<void>): Sleeping<void> {
  const aside = { ...old, path: yield* unusedNameBeside(self, old.path) };
  if (yield* problemOf(moveFile(self, old, aside.path))) throw new CommandError(`cannot unlink ${old.path}`);
  const problem = yield* problemOf(work);
  const isTidy = problem
    ? !(yield* problemOf(moveFile(self, aside, old.path)))
    : yield* succeeds(self.unlink(aside.path));
  const problems = [problem, !isTidy && `the former ${old.path} is now ${aside.path}`].filter(Boolean);
  if (problems.length > 0) throw new CommandError(problems.join('; '));
}

/** The message of the CommandError that the work ends with, if it does. */
export function* problemOf(work: Sleeping<void>): Sleeping<string | undefined> {
  try {
    yield* work;
    return undefined;
  } catch (error) {
    if (error instanceof CommandError) return error.message;
    throw error;
  }
}

/** Only the super-user links and unlinks directories. XENIX's mv has a set-user-id program do it. */
function* asSuperUser({ process }: CommandProcess, call: Sleeping<unknown>): Sleeping<boolean> {
  const { uid } = process;
  process.uid = 0;
  try {
    return yield* succeeds(call);
  } finally {
    process.uid = uid;
  }
}

function* mayChange(self: CommandProcess, directory: Stat): Sleeping<boolean> {
  const { euid, egid } = yield* self.ids();
  return permits(directory, { uid: euid, gid: egid }, W_OK | X_OK);
}

/**
 * As on XENIX, a directory stays in its parent, and so can never be moved into itself. The process goes to the
 * parent and stays there: no path is followed with privilege, and none can change after it has been checked.
 */
export function* renameDirectory(self: CommandProcess, from: ByteString, to: ByteString): Sleeping<void> {
  const [oldName, newName] = [lastName(from), lastName(to)];
  if (yield* succeeds(self.stat(to))) throw new CommandError(`${to} exists`);
  if (oldName === '' || isDots(oldName)) throw new CommandError(`cannot rename ${oldName || from}`);
  const parent = yield* optional(self.stat(parentOf(to)));
  if (!parent || !(yield* succeeds(self.chdir(parentOf(from)))))
    throw new CommandError('cannot locate parent');
  if (!isSameFile(parent, yield* self.stat('.'))) throw new CommandError('directory rename only');
  if (!(yield* mayChange(self, parent))) throw new CommandError(`no write access to ${parentOf(from)}`);
  if (!(yield* asSuperUser(self, self.link(oldName, newName))))
    throw new CommandError(`cannot link ${from} and ${to}`);
  if (yield* asSuperUser(self, self.unlink(oldName))) return;
  yield* asSuperUser(self, self.unlink(newName));
  throw new CommandError(`cannot unlink ${from}`);
}
