/** cp, mv and ln, which read their operands alike. copying.ts and moving.ts do the work on one file. */
import { ACCESS_BITS, isDirectory } from '../../abi/file-modes.js';
import { SIGHUP, SIGINT, SIGQUIT, SIGTERM } from '../../abi/signals.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Stat } from '../runtime/calls.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { CommandError, TROUBLE_STATUS, UsageError } from '../runtime/errors.js';
import { copyFile, type Source } from './copying.js';
import { linkFile, moveFile, problemOf, renameDirectory, replacing } from './moving.js';
import { identityOf, isSameFile, joinPath, lastName, optional } from './paths.js';
import { ask, needsConsent } from './questions.js';

function usage(name: string): UsageError {
  const start = name === 'cp' ? name : `${name} [-f]`;
  const forms = [`${start} f1 f2`, `${start} f1 ... fn d1`, ...(name === 'mv' ? [`${start} d1 d2`] : [])];
  return new UsageError(`Usage: ${forms.join('\n       ')}`);
}

class Transfer {
  /** Each target so far, by identity, with the file that it came from. */
  private readonly made = new Map<number, Source>();

  constructor(
    private readonly self: CommandProcess,
    private readonly forced: boolean,
  ) {}

  *run(source: Source, target: ByteString): Sleeping<void> {
    const { self } = this;
    const old = yield* optional(self.stat(target));
    if (old) this.requireReplaceable(source, target, old);
    if (self.name === 'cp') yield* copyFile(self, source, target, old);
    else {
      const work = (self.name === 'mv' ? moveFile : linkFile)(self, source, target);
      if (!old) yield* work;
      else if (yield* this.mayReplace(target, old))
        yield* replacing(self, { path: target, status: old }, work);
      else throw new CommandError('');
    }
    const made = yield* optional(self.stat(target));
    if (made) this.made.set(identityOf(made), source);
  }

  private requireReplaceable({ path, status }: Source, target: ByteString, old: Stat): void {
    const { name } = this.self;
    if (isSameFile(status, old)) throw new CommandError(`${path} and ${target} are identical`);
    if (isDirectory(old.mode))
      throw new CommandError(
        name === 'ln' ? `Cannot link ${path} to directory ${target}` : `cannot create ${target}`,
      );
    // Two files of one name, or of names that are the same when cut to 14 bytes.
    const earlier = this.made.get(identityOf(old));
    if (earlier && !isSameFile(earlier.status, status))
      throw new CommandError(`will not put ${path} over ${target}, just made from ${earlier.path}`);
  }

  private *mayReplace(target: ByteString, { mode }: Stat): Sleeping<boolean | undefined> {
    const { self } = this;
    if (this.forced || !(yield* needsConsent(self, target))) return true;
    return yield* ask(self, `${self.name}: ${target}: ${(mode & ACCESS_BITS).toString(8)} mode `);
  }
}

export const cpMvLn: Command = function* (self) {
  const { name } = self;
  const forced = name !== 'cp' && self.args[1] === '-f';
  const paths = self.args.slice(forced ? 2 : 1);
  const last = paths.pop();
  if (last === undefined || paths.length === 0) throw usage(name);
  if (paths[0].startsWith('-') && !(yield* optional(self.stat(paths[0])))) throw usage(name);

  const destination = yield* optional(self.stat(last));
  const intoDirectory = destination !== undefined && isDirectory(destination.mode);
  if (paths.length > 1 && !intoDirectory)
    throw destination ? usage(name) : new CommandError(`${last} not found`);

  const transfer = new Transfer(self, forced);
  function* take(path: ByteString, target: ByteString): Sleeping<void> {
    const status = yield* optional(self.stat(path));
    if (!status) throw new CommandError(`cannot access ${path}`);
    if (!isDirectory(status.mode)) {
      if (!intoDirectory && target.endsWith('/')) throw new CommandError(`${target} not found`);
      return yield* transfer.run({ path, status }, intoDirectory ? joinPath(target, lastName(path)) : target);
    }
    if (name !== 'mv' || paths.length > 1) {
      yield* self.printError(`${name} : <${path}> directory\n`);
      throw new CommandError('');
    }
    // A directory must not be left with two names.
    for (const signal of [SIGHUP, SIGINT, SIGQUIT, SIGTERM]) yield* self.signal(signal, 'ignore');
    yield* renameDirectory(self, path, target);
  }

  let status = 0;
  for (const path of paths) {
    const problem = yield* problemOf(take(path, last));
    if (problem) yield* self.warn(problem);
    if (problem !== undefined) status = TROUBLE_STATUS;
  }
  return status;
};
