import type { HostLocks, RangeLock } from '../../../host/locks.js';
import { type LockDescriptor, outside } from './descriptor.js';

// Windows bars every other handle from reading or writing what is locked, even our own. So its locks lie
// where no file reaches: one byte for a claim, one for the guard, and then an image of the file's bytes.
export const CLAIM_BYTE = 2 ** 48;
const GUARD: RangeLock = { start: CLAIM_BYTE + 1, end: CLAIM_BYTE + 2, exclusive: true };
const IMAGE_START = GUARD.end;
const IMAGE_SIZE = 2 ** 40;

const inImage = (position: number): number => IMAGE_START + Math.min(position, IMAGE_SIZE);

/** The guard is held for a few calls only, so it is asked for again at once before any time is spent asleep. */
const EAGER_TRIES = 20;

/**
 * Over LockFileEx, where a lock is refused by our own, and can be dropped only exactly as it was taken.
 * To change a part is to drop the whole and take the pieces. Commands take and test locks only while they hold
 * the guard, so none can slip in between.
 */
export class ExactLocks implements HostLocks {
  /** Disjoint, and each is one lock of the host's. */
  private held: RangeLock[] = [];

  constructor(private readonly file: LockDescriptor) {}

  tryLock(lock: RangeLock): boolean {
    return this.rearrange(lock.start, lock.end, (lifted) => {
      const taken = this.take(lock);
      for (const piece of taken ? outside(lifted, lock.start, lock.end) : lifted) this.take(piece);
      return taken;
    });
  }

  unlock(start: number, end: number): void {
    this.rearrange(start, end, (lifted) => {
      for (const piece of outside(lifted, start, end)) this.take(piece);
    });
  }

  conflicts(lock: RangeLock): boolean {
    const covers = ({ start, end, exclusive }: RangeLock): boolean =>
      start <= lock.start && lock.end <= end && (exclusive || !lock.exclusive);
    if (this.held.some(covers)) return false;
    return this.rearrange(lock.start, lock.end, (lifted) => {
      const taken = this.take(lock);
      if (taken) this.lift(lock.start, lock.end);
      for (const piece of lifted) this.take(piece);
      return !taken;
    });
  }

  /** Under the guard, drops each lock that touches a range, and leaves `action` to take back what should stay. */
  private rearrange<Result>(start: number, end: number, action: (lifted: RangeLock[]) => Result): Result {
    for (let tries = 1; !this.file.take(GUARD); tries++) {
      if (tries > EAGER_TRIES) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
    try {
      return action(this.lift(start, end));
    } finally {
      this.file.drop(GUARD.start, GUARD.end);
    }
  }

  private lift(start: number, end: number): RangeLock[] {
    const touches = (lock: RangeLock): boolean => lock.start < end && start < lock.end;
    const lifted = this.held.filter(touches);
    this.held = this.held.filter((lock) => !touches(lock));
    for (const lock of lifted) this.file.drop(inImage(lock.start), inImage(lock.end));
    return lifted;
  }

  private take(lock: RangeLock): boolean {
    if (lock.start >= lock.end) return true;
    const taken = this.file.take({ ...lock, start: inImage(lock.start), end: inImage(lock.end) });
    if (taken) this.held.push(lock);
    return taken;
  }
}
