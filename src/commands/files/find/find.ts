/** find. expression.ts reads the operators, primaries.ts the tests and actions, and this file walks the tree. */
import { isDirectory } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { isDots } from '../../../vfs/stores/names.js';
import type { Stat } from '../../runtime/calls.js';
import type { Command } from '../../runtime/command.js';
import { CommandError, UsageError } from '../../runtime/errors.js';
import { isSameFile, joinPath, optional, parentOf, succeeds } from '../paths.js';
import { parseExpression } from './expression.js';
import { Primaries } from './primaries.js';
import { BAD_EXPRESSION, passes } from './visit.js';

export const find: Command = function* (self) {
  const words = self.args.slice(1);
  const starts = words.splice(
    0,
    words.findIndex((word) => /^(-|[(!]$)/.test(word)),
  );
  if (starts.length === 0) throw new UsageError('Usage: find path-list predicate-list', BAD_EXPRESSION);
  const primaries = new Primaries(self, yield* self.time());
  const expression = yield* parseExpression(words, primaries);
  const { archives, depthFirst } = primaries;

  function* walk(path: ByteString, above: readonly Stat[]): Sleeping<void> {
    const status = yield* optional(self.stat(path));
    if (!status) return yield* self.warn(`bad status-- ${path}`);
    if (!depthFirst) yield* passes(expression, { path, status });
    if (above.some((directory) => isSameFile(directory, status)))
      yield* self.warn(`${path} leads back up the tree`);
    else if (isDirectory(status.mode)) {
      const entries = yield* optional(self.readDirectory(path));
      // The expression may have removed it.
      if (!entries && (yield* succeeds(self.stat(path)))) yield* self.warn(`cannot open ${path}`);
      for (const { name } of entries ?? [])
        if (!isDots(name)) yield* walk(joinPath(path, name), [...above, status]);
    }
    if (depthFirst) yield* passes(expression, { path, status });
  }

  for (const path of starts)
    if (!(yield* succeeds(self.stat(joinPath(parentOf(path), '.')))))
      throw new CommandError('bad starting directory');
  for (const archive of archives) yield* archive.open();
  for (const path of starts) yield* walk(path, []);
  for (const archive of archives) yield* archive.close();
  return archives.every(({ isComplete }) => isComplete) ? 0 : 1;
};
