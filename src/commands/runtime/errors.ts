import { Errno } from '../../abi/errno.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { errorText } from '../../libc-shim/process/error-texts.js';

export { errorText };

export const TROUBLE_STATUS = 2;

/** Ends the command with `status`, and "NAME: message" on standard error. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly status = TROUBLE_STATUS,
  ) {
    super(message);
  }
}

/** As CommandError, but the message is printed as it is, with no name in front. */
export class UsageError extends CommandError {}

/** What a Writer throws. It is no Errno, so that a handler for bad input never swallows it. */
export class WriteError extends CommandError {
  constructor(
    readonly errno: Errno,
    file: string | undefined,
  ) {
    super(`write error${file === undefined ? '' : ` on ${file}`}: ${errorText(errno)}`);
  }
}

/** The result of `work`, or the Errno that it failed with. */
export function* attempt<Result>(work: Sleeping<Result>): Sleeping<Result | Errno> {
  try {
    return yield* work;
  } catch (error) {
    if (error instanceof Errno) return error;
    throw error;
  }
}
