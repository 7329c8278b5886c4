import type { HostLocks, RangeLock } from '../../../host/locks.js';
import { type LockDescriptor, outside } from './descriptor.js';

/** Over Linux's locks, which replace, merge and split as XENIX's do. */
export class MergingLocks implements HostLocks {
  private held: RangeLock[] = [];

  constructor(private readonly file: LockDescriptor) {}

  tryLock(lock: RangeLock): boolean {
    if (!this.file.take(lock)) return false;
    this.held = [...outside(this.held, lock.start, lock.end), lock];
    return true;
  }

  unlock(start: number, end: number): void {
    this.file.drop(start, end);
    this.held = outside(this.held, start, end);
  }

  /** The extension cannot ask without taking, so this takes for an instant what is not held already. */
  conflicts(lock: RangeLock): boolean {
    let unheld = [lock];
    for (const held of this.held) {
      const start = Math.max(held.start, lock.start);
      const end = Math.min(held.end, lock.end);
      if (start >= end) continue;
      unheld = outside(unheld, start, end);
      if (held.exclusive || !lock.exclusive) continue;
      if (!this.file.take({ start, end, exclusive: true })) return true;
      this.file.take({ start, end, exclusive: false });
    }
    for (const part of unheld) {
      if (!this.file.take(part)) return true;
      this.file.drop(part.start, part.end);
    }
    return false;
  }
}
