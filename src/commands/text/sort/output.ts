import { ENOENT, Errno } from '../../../abi/errno.js';
import { isRegular } from '../../../abi/file-modes.js';
import { O_WRONLY } from '../../../abi/flags.js';
import { SIGHUP, SIGINT, SIGQUIT, SIGTERM } from '../../../abi/signals.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { Stat } from '../../runtime/calls.js';
import type { CommandProcess } from '../../runtime/command.js';
import { attempt, CommandError, errorText } from '../../runtime/errors.js';
import type { Writer } from '../../runtime/writer.js';
import type { Blocks } from './runs.js';
import { FAILED } from './settings.js';
import { createTemporary, type TemporaryFile } from './temporary-files.js';

const STOPPING_SIGNALS = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];

/** It stops early if a signal is caught. */
export function* pour(self: CommandProcess, blocks: Blocks, output: Writer): Sleeping<void> {
  for (let block; self.caught.size === 0 && (block = yield* blocks());) yield* output.write(block);
  yield* output.flush();
}

function* overwrite(self: CommandProcess, descriptor: number, spare: TemporaryFile): Sleeping<void> {
  let size = 0;
  yield* self.lseek(spare.descriptor, 0);
  for (let bytes; (bytes = yield* self.read(spare.descriptor)).length > 0; size += bytes.length)
    yield* self.write(descriptor, bytes);
  yield* self.call('chsize', descriptor, size);
  yield* self.close(descriptor);
}

/** The last resort, since the file's other links stay with what was half written. */
function* substitute(
  self: CommandProcess,
  path: ByteString,
  old: Stat,
  spare: TemporaryFile,
): Sleeping<void> {
  yield* self.chmod(spare.path, old.mode);
  yield* self.chown(spare.path, old.uid, old.gid);
  yield* self.unlink(path);
  yield* self.link(spare.path, path);
  yield* self.unlink(spare.path);
}

/**
 * The file may be the only copy of the input. So all the output goes to a spare file first, and is then
 * copied over the old bytes, which keeps the file's links and needs no new room. Signals wait for the copy.
 */
function* replace(
  self: CommandProcess,
  path: ByteString,
  blocks: Blocks,
  places: readonly ByteString[],
): Sleeping<void> {
  const descriptor = yield* attempt(self.open(path, O_WRONLY));
  if (descriptor instanceof Errno) throw new CommandError(`can't create ${path}`, FAILED);
  const old = yield* self.fstat(descriptor);
  const spare = yield* createTemporary(self, [
    path.replace(/(^|\/)[^/]*$/, (_, slash) => (slash ? '' : '.')),
    ...places,
  ]);
  try {
    yield* pour(self, blocks, self.writer(spare.descriptor, spare.path));
  } catch (error) {
    yield* attempt(self.unlink(spare.path));
    if (self.caught.size === 0) throw error;
  }
  const failure = self.caught.size === 0 ? yield* attempt(overwrite(self, descriptor, spare)) : undefined;
  if (!failure) {
    yield* attempt(self.unlink(spare.path));
    return;
  }
  const isBeside = (yield* self.fstat(spare.descriptor)).dev === old.dev;
  const isRenamed = isBeside && old.links === 1 && !(yield* attempt(substitute(self, path, old, spare)));
  const rescue = `all the sorted lines are in ${isRenamed ? 'a new file of that name' : spare.path}`;
  throw new CommandError(`write error on ${path}: ${errorText(failure)}; ${rescue}`, FAILED);
}

/** `places` are directories for a temporary file. */
export function* writeFile(
  self: CommandProcess,
  path: ByteString,
  blocks: Blocks,
  places: readonly ByteString[],
): Sleeping<void> {
  const old = yield* attempt(self.stat(path));
  if (old instanceof Errno ? old === ENOENT : !isRegular(old.mode) || old.size === 0) {
    const descriptor = yield* attempt(self.creat(path));
    if (descriptor instanceof Errno) throw new CommandError(`can't create ${path}`, FAILED);
    const output = self.writer(descriptor, path);
    yield* pour(self, blocks, output);
    return yield* output.close();
  }
  for (const signal of STOPPING_SIGNALS)
    if ((yield* self.signal(signal, 'ignore')) !== 'ignore') yield* self.signal(signal, 'catch');
  yield* replace(self, path, blocks, places);
  for (const signal of self.caught) {
    yield* self.signal(signal, 'default');
    yield* self.kill(yield* self.getpid(), signal);
  }
}
