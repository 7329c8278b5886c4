import { Errno } from '../../abi/errno.js';
import {
  fileType,
  isDirectory,
  isRegular,
  S_IFBLK,
  S_IFCHR,
  S_IFIFO,
  S_ISGID,
  S_ISUID,
  S_ISVTX,
} from '../../abi/file-modes.js';
import { R_OK, W_OK, X_OK } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { STDOUT, type Stat } from '../runtime/calls.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, CommandError, UsageError } from '../runtime/errors.js';

const MISUSE_STATUS = 255;

const ACCESS_TESTS = new Map(Object.entries({ '-r': R_OK, '-w': W_OK, '-x': X_OK }));

const FILE_TESTS = new Map<string, (file: Stat) => boolean>([
  ['-d', ({ mode }) => isDirectory(mode)],
  ['-f', ({ mode }) => isRegular(mode)],
  ['-c', ({ mode }) => fileType(mode) === S_IFCHR],
  ['-b', ({ mode }) => fileType(mode) === S_IFBLK],
  ['-p', ({ mode }) => fileType(mode) === S_IFIFO],
  ['-u', ({ mode }) => (mode & S_ISUID) !== 0],
  ['-g', ({ mode }) => (mode & S_ISGID) !== 0],
  ['-k', ({ mode }) => (mode & S_ISVTX) !== 0],
  ['-s', ({ size }) => size > 0],
]);

const COMPARISONS = new Map<string, (a: number, b: number) => boolean>([
  ['-eq', (a, b) => a === b],
  ['-ne', (a, b) => a !== b],
  ['-gt', (a, b) => a > b],
  ['-lt', (a, b) => a < b],
  ['-ge', (a, b) => a >= b],
  ['-le', (a, b) => a <= b],
]);

/** As atol: whatever number the text begins with, in 32 bits. */
function toLong(text: ByteString): number {
  return Number(BigInt.asIntN(32, BigInt(/^[ \t-\r]*([-+]?\d+)/.exec(text)?.[1] ?? 0)));
}

function misuse(message: string): CommandError {
  return new CommandError(message, MISUSE_STATUS);
}

/** Reads from the left, with no regard to the count of arguments. What follows a whole expression is ignored. */
class Condition {
  private at = 0;

  constructor(
    private readonly self: CommandProcess,
    private readonly args: readonly ByteString[],
  ) {}

  *either(): Sleeping<boolean> {
    let holds = yield* this.both();
    while (this.accept('-o')) holds = (yield* this.both()) || holds;
    return holds;
  }

  private *both(): Sleeping<boolean> {
    let holds = true;
    do {
      const isNegated = this.accept('!');
      holds = (yield* this.primary()) !== isNegated && holds;
    } while (this.accept('-a'));
    return holds;
  }

  private *primary(): Sleeping<boolean> {
    const first = this.take();
    if (first === '(') {
      const holds = yield* this.either();
      if (this.take() !== ')') throw misuse(') expected');
      return holds;
    }
    if (this.accept('=')) return first === this.take();
    if (this.accept('!=')) return first !== this.take();
    const unary = yield* this.unary(first);
    if (unary !== undefined) return unary;
    if (this.isAtEndOfPrimary()) return first !== '';
    const [operator, second] = [this.take(), this.take()];
    const compare = COMPARISONS.get(operator);
    if (!compare) throw misuse(`unknown operator ${operator}`);
    return compare(toLong(first), toLong(second));
  }

  private *unary(operator: ByteString): Sleeping<boolean | undefined> {
    if (operator === '-n') return this.take() !== '';
    if (operator === '-z') return this.take() === '';
    if (operator === '-t')
      return yield* this.self.isTerminal(this.isAtEndOfPrimary() ? STDOUT : toLong(this.take()));
    const access = ACCESS_TESTS.get(operator);
    if (access) return !((yield* attempt(this.self.access(this.take(), access))) instanceof Errno);
    const holdsFor = FILE_TESTS.get(operator);
    if (!holdsFor) return undefined;
    const file = yield* attempt(this.self.stat(this.take()));
    return !(file instanceof Errno) && holdsFor(file);
  }

  private isAtEndOfPrimary(): boolean {
    return [undefined, '-a', '-o'].includes(this.args[this.at]);
  }

  private accept(word: string): boolean {
    if (this.args[this.at] !== word) return false;
    this.at++;
    return true;
  }

  private take(): ByteString {
    if (this.at === this.args.length) throw misuse('argument expected');
    return this.args[this.at++];
  }
}

/** The status of `test` or `[`, whichever `name` is. Throws CommandError. */
export function* testStatus(
  self: CommandProcess,
  name: string,
  args: readonly ByteString[],
): Sleeping<number> {
  if (name === '[' && args.at(-1) !== ']') throw misuse('] missing');
  const words = name === '[' ? args.slice(0, -1) : args;
  return words.length > 0 && (yield* new Condition(self, words).either()) ? 0 : 1;
}

export const test: Command = function* (self) {
  try {
    return yield* testStatus(self, self.name, self.args.slice(1));
  } catch (error) {
    throw error instanceof CommandError ? new UsageError(`test: ${error.message}`, error.status) : error;
  }
};
