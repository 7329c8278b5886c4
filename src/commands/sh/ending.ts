import { Errno } from '../../abi/errno.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { errorText } from '../runtime/errors.js';
import { runNested } from './nesting.js';
import type { Shell } from './shell.js';
import { takeExitTrap } from './signals.js';
import { Exit, Interrupt, LoopJump, Return, ShellError } from './unwinding.js';

/** Reports an error or an interrupt, which a prompt survives, and answers its status. All else is thrown again. */
export function* recoverFrom(shell: Shell, error: unknown): Sleeping<number> {
  if (error instanceof Errno) return yield* recoverFrom(shell, new ShellError(undefined, errorText(error)));
  if (error instanceof ShellError) yield* shell.report(error);
  else if (!(error instanceof Interrupt)) throw error;
  return error.status;
}

function* statusAfter(shell: Shell, work: Sleeping<number | void>): Sleeping<number> {
  try {
    return (yield* runNested(work)) ?? shell.status;
  } catch (error) {
    // A subshell ends at a return or a break that is meant for its parent.
    if (error instanceof Exit || error instanceof Return) return error.status;
    if (error instanceof LoopJump) return 0;
    // As on XENIX, a signal that ends the shell this way leaves the exit trap untaken.
    if (error instanceof Interrupt) shell.traps.clear();
    return yield* recoverFrom(shell, error);
  }
}

/** The whole life of a shell or a subshell. Answers its exit status. */
export function* runToExit(shell: Shell, work: Sleeping<void>): Sleeping<number> {
  const status = yield* statusAfter(shell, work);
  return yield* statusAfter(shell, takeExitTrap(shell, status));
}
