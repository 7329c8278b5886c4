import { writeSync } from 'node:fs';
import { EBADF, EFBIG, EIO, EISDIR, ENOSPC, EPIPE, type Errno } from '../../abi/errno.js';

const FIRST_RETRY_MILLISECONDS = 1;
const LONGEST_RETRY_MILLISECONDS = 50;
/** Windows says EOF of a pipe whose other end is closed. */
const GUEST_ERRORS: Readonly<Record<string, Errno>> = {
  EPIPE,
  EOF: EPIPE,
  ECONNRESET: EPIPE,
  ENOSPC,
  EDQUOT: ENOSPC,
  EFBIG,
  EBADF,
  EISDIR,
};

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

export function guestError(error: unknown): Errno {
  return GUEST_ERRORS[codeOf(error) ?? ''] ?? EIO;
}

/** Another process may have made a shared descriptor non-blocking. */
export function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw guestError(error);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FIRST_RETRY_MILLISECONDS);
    }
  }
}

export function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += blocking(() => writeSync(descriptor, bytes, done));
}

/** Node cannot wait for a bare descriptor to be ready, so it is tried again, less and less often. */
export class Retries {
  private delay = FIRST_RETRY_MILLISECONDS;

  later(action: () => void): void {
    setTimeout(action, this.delay);
    this.delay = Math.min(2 * this.delay, LONGEST_RETRY_MILLISECONDS);
  }

  reset(): void {
    this.delay = FIRST_RETRY_MILLISECONDS;
  }
}
