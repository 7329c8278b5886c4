import { InputError } from '../../base/input-error.js';
import { LaunchError } from '../../system/find-program.js';

export const OWN_ERROR = 125;
const LAUNCH_STATUS = { 'cannot run': 126, 'not found': 127 };
const OUT_OF_MEMORY = /allocation failed|could not allocate memory/i;

function causeOf(error: unknown): string {
  if (error instanceof InputError) return error.message;
  if (error instanceof RangeError && OUT_OF_MEMORY.test(error.message))
    return 'the host has refused more memory: raise `ulimit -v` and `ulimit -d`, or lower --max-memory';
  return `internal error: ${String(error)}`;
}

/** What to say, and to exit with, when an error ends the command. */
export function describeFailure(error: unknown): { message: string; status: number } {
  const details = error instanceof Error && process.env.XRUN_DEBUG ? `\n${error.stack}` : '';
  const status = error instanceof LaunchError ? LAUNCH_STATUS[error.reason] : OWN_ERROR;
  return { message: causeOf(error) + details, status };
}
