import { EBADF } from '../../../abi/errno.js';
import type { RangeLock } from '../../../host/locks.js';
import { toErrno } from '../files-errors.js';

/** Of fs-native-extensions. A length of 0 runs to the end of any file. */
export interface LockLibrary {
  tryLock(descriptor: number, start: number, length: number, options: { shared: boolean }): boolean;
  unlock(descriptor: number, start: number, length: number): void;
}

export const ONLY_WITHIN = 'record locks hold only within this xrun command';

const lengthOf = (start: number, end: number): number => (end === Infinity ? 0 : end - start);

/** The parts of `locks` that lie outside a range. */
export function outside(locks: readonly RangeLock[], start: number, end: number): RangeLock[] {
  return locks
    .flatMap((lock) => [
      { ...lock, end: Math.min(lock.end, start) },
      { ...lock, start: Math.max(lock.start, end) },
    ])
    .filter((lock) => lock.start < lock.end);
}

/** The host's own calls on one open file. Where they fail, the program goes on as if alone, after a warning. */
export class LockDescriptor {
  constructor(
    private readonly library: LockLibrary,
    private readonly descriptor: number,
    readonly warn: (message: string) => void,
  ) {}

  take({ start, end, exclusive }: RangeLock): boolean {
    try {
      return this.library.tryLock(this.descriptor, start, lengthOf(start, end), { shared: !exclusive });
    } catch (error) {
      // A file that the host will not let us write can only be locked against writers.
      if (exclusive && toErrno(error) === EBADF) return this.take({ start, end, exclusive: false });
      this.warnOfRefusal(error);
      return true;
    }
  }

  drop(start: number, end: number): void {
    try {
      this.library.unlock(this.descriptor, start, lengthOf(start, end));
    } catch (error) {
      this.warnOfRefusal(error);
    }
  }

  private warnOfRefusal(error: unknown): void {
    this.warn(`${ONLY_WITHIN}: the host cannot lock this file (${toErrno(error).name})`);
  }
}
