import { Errno } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Stat } from '../runtime/calls.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, CommandError } from '../runtime/errors.js';

export function isSameFile(a: Stat | Errno, b: Stat | Errno): boolean {
  return !(a instanceof Errno || b instanceof Errno) && a.dev === b.dev && a.ino === b.ino;
}

function* required<Result>(work: Sleeping<Result>, message: string): Sleeping<Result> {
  const result = yield* attempt(work);
  if (result instanceof Errno) throw new CommandError(message, 1);
  return result;
}

function* nameIn(self: CommandProcess, parent: ByteString, child: Stat): Sleeping<ByteString> {
  const entries = yield* required(self.readDirectory(parent), 'cannot open ..');
  // The entry of a mount point has the number of the directory beneath it, so the rest are tried too.
  entries.sort((a, b) => Number(b.ino === child.ino) - Number(a.ino === child.ino));
  for (const { name } of entries) {
    if (name === '.' || name === '..') continue;
    if (isSameFile(yield* attempt(self.stat(`${parent}/${name}`)), child)) return name;
  }
  throw new CommandError('read error in ..', 1);
}

/** Found by climbing to the root. Throws CommandError. */
export function* workingDirectory(self: CommandProcess): Sleeping<ByteString> {
  let path = '';
  let child = yield* required(self.stat('.'), 'cannot stat .');
  for (let up = '..'; ; up += '/..') {
    const parent = yield* required(self.stat(up), 'cannot stat ..');
    if (isSameFile(parent, child)) return path || '/';
    path = `/${yield* nameIn(self, up, child)}${path}`;
    child = parent;
  }
}

export const pwd: Command = function* (self) {
  yield* self.stdout.write(`${yield* workingDirectory(self)}\n`);
  return 0;
};
