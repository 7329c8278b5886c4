/** mkdir and rmdir. They use the two calls that SCO's release 2.3 added, and so need no privilege. */
import { EACCES, EBUSY, EEXIST, Errno } from '../../abi/errno.js';
import { isDirectory } from '../../abi/file-modes.js';
import { W_OK } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { isDots } from '../../vfs/stores/names.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, CommandError, TROUBLE_STATUS } from '../runtime/errors.js';
import { isSameFile, joinPath, lastName, optional, parentOf, succeeds } from './paths.js';

/** Each answers what went wrong, if anything did. */
type Job = (self: CommandProcess, path: ByteString) => Sleeping<string | undefined>;

const makeDirectory: Job = function* (self, path) {
  const parent = path.includes('/') ? joinPath(parentOf(path), '.') : '.';
  if (yield* succeeds(self.mkdir(path))) return undefined;
  return (yield* succeeds(self.access(parent, W_OK)))
    ? `cannot make directory ${path}`
    : `cannot access ${parent}`;
};

export const removeDirectory: Job = function* (self, path) {
  const status = yield* optional(self.stat(path));
  if (!status) return `${path} non-existent`;
  if (!isDirectory(status.mode)) return `${path} not a directory`;
  if (isSameFile(status, yield* optional(self.stat('.')))) return 'cannot remove current directory';
  const outcome = isDots(lastName(path)) ? undefined : yield* attempt(self.rmdir(path));
  if (typeof outcome === 'number') return undefined;
  const entries = yield* optional(self.readDirectory(path));
  if (outcome === EEXIST || entries?.some(({ name }) => !isDots(name))) return `${path} not empty`;
  if (!(outcome instanceof Errno)) return 'cannot remove . or ..';
  if (outcome === EBUSY) return 'cannot remove mountable directory';
  return outcome === EACCES ? `${path}: no permission` : `${path} not removed`;
};

function forEachOperand(job: Job, usage: string): Command {
  return function* (self) {
    const paths = self.args.slice(1);
    // The real mkdir takes -p for a name, and leaves a directory that is hard to remove.
    const option = paths.find((path) => path.startsWith('-'));
    if (option && job === makeDirectory) throw new CommandError(`no options: write ./${option} for a name`);
    if (paths.length === 0) throw new CommandError(usage);
    let status = 0;
    for (const path of paths) {
      const problem = yield* job(self, path);
      if (problem === undefined) continue;
      yield* self.warn(problem);
      status = TROUBLE_STATUS;
    }
    return status;
  };
}

export const mkdir = forEachOperand(makeDirectory, 'arg count');
export const rmdir = forEachOperand(removeDirectory, 'usage: rmdir dirname ...');
