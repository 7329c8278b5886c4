import { ENOENT, Errno } from '../../abi/errno.js';
import { O_CREAT, O_WRONLY } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, UsageError } from '../runtime/errors.js';
import { parseOptions, type Options } from '../runtime/options.js';
import { parseDate } from '../system/date.js';
import { localClock } from '../system/local-clock.js';
import { optional, succeeds } from './paths.js';

const USAGE = 'usage: touch [-amc] [date] file ...';
const MAX_STATUS = 255;

/** Answers what went wrong, which is nothing to speak of when -c finds no file. */
function* update(
  self: CommandProcess,
  path: ByteString,
  options: Options,
  given?: number,
): Sleeping<string | undefined> {
  let file = yield* attempt(self.stat(path));
  if (file instanceof Errno) {
    if (options.has('c')) return file === ENOENT ? '' : `${path} cannot stat`;
    // Not creat, which would empty a file that stat failed to see.
    const made = yield* optional(self.open(path, O_WRONLY | O_CREAT));
    if (made === undefined) return `${path} cannot create`;
    file = yield* self.fstat(made);
    yield* self.close(made);
  }
  const both = options.has('a') === options.has('m');
  const time = given ?? (yield* self.time());
  const times = {
    atime: both || options.has('a') ? time : file.atime,
    mtime: both || options.has('m') ? time : file.mtime,
  };
  // Anyone who may write a file may set both its times to the present.
  const done = yield* succeeds(self.utime(path, both && given === undefined ? undefined : times));
  return done ? undefined : `cannot change times on ${path}`;
}

/** The status is the number of files that were not touched. */
export const touch: Command = function* (self) {
  const options = parseOptions(self, 'amc', USAGE);
  const paths = [...options.operands];
  let time: number | undefined;
  if (/^\d+$/.test(paths[0] ?? '')) {
    time = parseDate(paths.shift()!, yield* localClock(self), yield* self.time());
    if (time === undefined) throw new UsageError('date: bad conversion');
  }
  if (paths.length === 0) throw new UsageError(USAGE);
  let failures = 0;
  for (const path of paths) {
    const problem = yield* update(self, path, options, time);
    if (problem) yield* self.warn(problem);
    if (problem !== undefined) failures++;
  }
  return Math.min(failures, MAX_STATUS);
};
