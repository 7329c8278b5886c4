import type { HostLocks, RangeLock } from '../../../host/locks.js';
import { type LockDescriptor, outside } from './descriptor.js';

/**
 * Over macOS's flock. The whole file is locked while any part of it is, so commands exclude each other more than
 * they asked to, and never less. To change its kind, flock lets go of a lock first, so an exclusive lock stays
 * exclusive until the last part is unlocked.
 */
export class WholeFileLocks implements HostLocks {
  private held: RangeLock[] = [];
  private kind: 'none' | 'shared' | 'exclusive' = 'none';

  constructor(private readonly file: LockDescriptor) {}

  tryLock(lock: RangeLock): boolean {
    if (!this.raise(lock.exclusive)) return false;
    this.held = [...outside(this.held, lock.start, lock.end), lock];
    return true;
  }

  unlock(start: number, end: number): void {
    this.held = outside(this.held, start, end);
    this.dropIfUnused();
  }

  conflicts(lock: RangeLock): boolean {
    const taken = this.raise(lock.exclusive);
    this.dropIfUnused();
    return !taken;
  }

  private raise(exclusive: boolean): boolean {
    if (this.kind === 'exclusive' || (this.kind === 'shared' && !exclusive)) return true;
    if (this.take(exclusive)) return true;
    if (this.kind === 'shared' && !this.take(false)) {
      this.kind = 'none';
      this.file.warn(
        'another command took a file from under a read lock, as this host allows while a lock changes kind',
      );
    }
    return false;
  }

  private take(exclusive: boolean): boolean {
    const taken = this.file.take({ start: 0, end: Infinity, exclusive });
    if (taken) this.kind = exclusive ? 'exclusive' : 'shared';
    return taken;
  }

  private dropIfUnused(): void {
    if (this.held.length > 0 || this.kind === 'none') return;
    this.file.drop(0, Infinity);
    this.kind = 'none';
  }
}
