import { Errno } from '../../abi/errno.js';
import { ACCESS_BITS, isDirectory } from '../../abi/file-modes.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { isDots } from '../../vfs/stores/names.js';
import type { Stat } from '../runtime/calls.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, errorText, TROUBLE_STATUS, UsageError } from '../runtime/errors.js';
import { parseOptions, type Options } from '../runtime/options.js';
import { removeDirectory } from './directories.js';
import { isSameFile, joinPath, lastName, optional } from './paths.js';
import { ask, needsConsent } from './questions.js';

const USAGE = 'usage: rm [-fir] file ...';

class Removal {
  status = 0;

  constructor(
    private readonly self: CommandProcess,
    private readonly options: Options,
  ) {}

  /** `holder` is the directory being emptied, if the path is one of its entries. */
  *remove(path: ByteString, holder?: Stat): Sleeping<void> {
    const file = yield* optional(this.self.stat(path));
    if (!file) {
      if (!this.options.has('f')) yield* this.fail(`rm: ${path} non-existent`);
    } else if (!isDirectory(file.mode)) yield* this.removeName(path, file);
    else if (!this.options.has('r')) yield* this.fail(`rm: ${path} directory`);
    else if (holder && (yield* this.belongsElsewhere(path, holder))) yield* this.removeName(path, file);
    else yield* this.removeTree(path, file);
  }

  /** A second link to a directory may lead up or out of the tree. Only the link goes. */
  private *belongsElsewhere(path: ByteString, holder: Stat): Sleeping<boolean> {
    const parent = yield* optional(this.self.stat(joinPath(path, '..')));
    return parent !== undefined && !isSameFile(parent, holder);
  }

  private *removeName(path: ByteString, file: Stat): Sleeping<void> {
    const { self, options } = this;
    if (options.has('i')) {
      if (!(yield* this.ask(`${path}: ? `))) return;
    } else if (!options.has('f') && (yield* needsConsent(self, path))) {
      if (!(yield* this.ask(`${path}: ${(file.mode & ACCESS_BITS).toString(8)} mode ? `))) return;
    }
    const outcome = yield* attempt(self.unlink(path));
    if (outcome instanceof Errno && (options.has('i') || !options.has('f')))
      yield* this.fail(`rm: ${path} not removed.  ${errorText(outcome)}`);
  }

  private *removeTree(path: ByteString, directory: Stat): Sleeping<void> {
    const { self } = this;
    const asks = this.options.has('i');
    const isDot = lastName(path) === '.';
    if (asks && !isDot && !(yield* this.ask(`directory ${path}: ? `))) return;
    const entries = yield* optional(self.readDirectory(path));
    if (!entries) return yield* this.fail(`rm : cannot read ${path}`);
    for (const { name } of entries) if (!isDots(name)) yield* this.remove(joinPath(path, name), directory);
    if (isDot || (asks && !(yield* this.ask(`${path}: ? `)))) return;
    const problem = yield* removeDirectory(self, path);
    if (problem === undefined) return;
    // What the user chose to keep is no failure.
    if (!asks) this.status = TROUBLE_STATUS;
    yield* self.printError(`rmdir: ${problem}\n`);
  }

  private ask(question: ByteString): Sleeping<boolean | undefined> {
    return ask(this.self, question, 'stdout');
  }

  private *fail(message: ByteString): Sleeping<void> {
    this.status = TROUBLE_STATUS;
    yield* this.self.printError(`${message}\n`);
  }
}

export const rm: Command = function* (self) {
  const options = parseOptions(self, 'fri', USAGE);
  const { operands } = options;
  if (operands.length === 0 && !options.has('f')) throw new UsageError(USAGE);
  const removal = new Removal(self, options);
  for (const path of operands) {
    const name = lastName(path);
    // "." beside ".." came from the pattern .*, whose user does not mean to empty the directory.
    if (name === '..' || (name === '.' && operands.includes(`${path}.`)))
      yield* self.warn(`cannot remove ${name}`);
    else yield* removal.remove(path);
  }
  return removal.status;
};
