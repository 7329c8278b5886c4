import { Errno } from '../../../abi/errno.js';
import { UL_GFILLIM, UL_SFILLIM } from '../../../abi/flags.js';
import { TICKS_PER_SECOND } from '../../../abi/limits.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { attempt } from '../../runtime/errors.js';
import type { Shell } from '../shell.js';
import { ShellError } from '../unwinding.js';

export function* umask(shell: Shell, [mask]: readonly ByteString[]): Sleeping<number | void> {
  const previous = yield* shell.self.umask(parseInt(`0${mask ?? ''}`, 8));
  if (mask !== undefined) return;
  yield* shell.self.umask(previous);
  return yield* shell.print(`${previous.toString(8).padStart(4, '0')}\n`);
}

export function* ulimit(shell: Shell, operands: readonly ByteString[]): Sleeping<number | void> {
  const [blocks] = operands.slice(operands[0] === '-f' ? 1 : 0);
  if (blocks === undefined) return yield* shell.print(`${yield* shell.self.ulimit(UL_GFILLIM)}\n`);
  if (blocks.startsWith('-')) throw new ShellError(undefined, 'bad option(s)');
  if (
    !/^\d+$/.test(blocks) ||
    (yield* attempt(shell.self.ulimit(UL_SFILLIM, Number(blocks)))) instanceof Errno
  )
    throw new ShellError(undefined, 'Bad ulimit');
}

function minutesAndSeconds(ticks: number): string {
  const seconds = Math.round(ticks / TICKS_PER_SECOND);
  return `${Math.floor(seconds / 60)}m${seconds % 60}s`;
}

export function* times(shell: Shell): Sleeping<number> {
  const { childrenUser, childrenSystem } = yield* shell.self.times();
  return yield* shell.print(`${minutesAndSeconds(childrenUser)} ${minutesAndSeconds(childrenSystem)}\n`);
}
