// What cd offers at a terminal, when there is no such directory.
import { distance } from 'fastest-levenshtein';
import { Errno } from '../../../abi/errno.js';
import { isDirectory } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { CommandProcess } from '../../runtime/command.js';
import { attempt } from '../../runtime/errors.js';

/** One letter wrong, missing or extra, or two neighbours swapped. */
function isSlipFor(typed: ByteString, name: ByteString): boolean {
  if (distance(typed, name) === 1) return true;
  const at = typed.split('').findIndex((letter, index) => letter !== name[index]);
  return at >= 0 && name === typed.slice(0, at) + typed.charAt(at + 1) + typed[at] + typed.slice(at + 2);
}

function* nearestDirectory(
  self: CommandProcess,
  parent: ByteString,
  typed: ByteString,
): Sleeping<ByteString | undefined> {
  const entries = yield* attempt(self.readDirectory(parent || '.'));
  const names = entries instanceof Errno ? [] : entries.map(({ name }) => name);
  for (const name of [typed, ...names.filter((other) => !/^\.\.?$/.test(other) && isSlipFor(typed, other))]) {
    const file = yield* attempt(self.stat(parent + name));
    if (!(file instanceof Errno) && isDirectory(file.mode)) return name;
  }
  return undefined;
}

export function* correctSpelling(self: CommandProcess, path: ByteString): Sleeping<ByteString | undefined> {
  let corrected = '';
  for (const part of path.match(/\/+|[^/]+/g) ?? []) {
    const name = part.startsWith('/') ? part : yield* nearestDirectory(self, corrected, part);
    if (name === undefined) return undefined;
    corrected += name;
  }
  return corrected;
}
