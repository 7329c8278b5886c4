/** Copies a file's bytes so that a failure leaves the target as it was. */
import { Errno } from '../../abi/errno.js';
import { CHMOD_BITS, isRegular } from '../../abi/file-modes.js';
import { O_CREAT, O_EXCL, O_WRONLY } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Stat } from '../runtime/calls.js';
import type { CommandProcess } from '../runtime/command.js';
import { attempt, CommandError, errorText } from '../runtime/errors.js';
import { optional, readBlocks, succeeds } from './paths.js';

/** The largest target whose old contents are kept in memory until the copy is whole. */
const MAX_UNDO_SIZE = 64 * 1024 * 1024;

export interface Source {
  readonly path: ByteString;
  readonly status: Stat;
}

/** Answers the number of bytes. */
export function* pour(self: CommandProcess, input: number, output: number): Sleeping<number> {
  let size = 0;
  for (let block; (block = yield* self.read(input)).length > 0; size += block.length)
    yield* self.write(output, block);
  return size;
}

/** Closes `output` after the work, and answers the first failure of the two. */
export function* failureOf(
  self: CommandProcess,
  output: number,
  work: Sleeping<unknown>,
): Sleeping<Errno | undefined> {
  const outcomes = [yield* attempt(work), yield* attempt(self.close(output))];
  return outcomes.find((outcome) => outcome instanceof Errno);
}

function* overwrite(self: CommandProcess, input: number, output: number): Sleeping<void> {
  yield* self.call('chsize', output, yield* pour(self, input, output));
}

function* writeBack(
  self: CommandProcess,
  output: number,
  blocks: Uint8Array[],
  size: number,
): Sleeping<void> {
  yield* self.call('chsize', output, size);
  for (const block of blocks) yield* self.write(output, block);
}

/** Answers whether the file has its old contents. It does if the very first write was the one that failed. */
function* restore(
  self: CommandProcess,
  path: ByteString,
  old: Stat,
  blocks: Uint8Array[],
): Sleeping<boolean> {
  const output = yield* optional(self.open(path, O_WRONLY));
  if (output !== undefined) yield* failureOf(self, output, writeBack(self, output, blocks, old.size));
  const now = yield* optional(readBlocks(self, path));
  const isAsBefore = (block: Uint8Array, index: number): boolean =>
    block.length === blocks[index].length && block.every((byte, at) => byte === blocks[index][at]);
  if (now?.length !== blocks.length || !now.every(isAsBefore)) return false;
  yield* attempt(self.utime(path, old));
  return true;
}

function* copyFrom(
  self: CommandProcess,
  input: number,
  from: Stat,
  path: ByteString,
  old?: Stat,
): Sleeping<void> {
  const canUndo = old && isRegular(from.mode) && isRegular(old.mode) && old.size <= MAX_UNDO_SIZE;
  const oldBlocks = canUndo ? yield* optional(readBlocks(self, path)) : undefined;
  // Written over, and only then cut to length, the file keeps the room that its old contents need.
  const output = yield* optional(
    old && !oldBlocks
      ? self.creat(path)
      : self.open(path, O_WRONLY | (old ? 0 : O_CREAT | O_EXCL), from.mode & CHMOD_BITS),
  );
  if (output === undefined) throw new CommandError(`cannot create ${path}`);
  const failure = yield* failureOf(self, output, (oldBlocks ? overwrite : pour)(self, input, output));
  // A new file has the mode of its source, whatever the file creation mask.
  if (!old) yield* attempt(self.chmod(path, from.mode & CHMOD_BITS));
  if (!failure) return;
  const isUndone = old
    ? !isRegular(old.mode) || (oldBlocks && (yield* restore(self, path, old, oldBlocks)))
    : yield* succeeds(self.unlink(path));
  throw new CommandError(
    `bad copy to ${path}: ${errorText(failure)}${isUndone ? '' : '; it is left incomplete'}`,
  );
}

/** `old` is the status of a target that exists, which keeps its owner, mode and links. Throws CommandError. */
export function* copyFile(
  self: CommandProcess,
  source: Source,
  target: ByteString,
  old?: Stat,
): Sleeping<void> {
  const input = yield* optional(self.open(source.path));
  if (input === undefined) throw new CommandError(`cannot open ${source.path}`);
  try {
    yield* copyFrom(self, input, source.status, target, old);
  } finally {
    yield* attempt(self.close(input));
  }
}
