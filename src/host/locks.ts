export interface RangeLock {
  readonly start: number;
  /** Exclusive; Infinity runs to the end of any file. */
  readonly end: number;
  readonly exclusive: boolean;
}

/** Locks as other xrun commands see them. They belong to this command as a whole, and never block. */
export interface HostLocks {
  tryLock(lock: RangeLock): boolean;
  unlock(start: number, end: number): void;
  /** Whether another command holds a lock that would refuse this one. */
  conflicts(lock: RangeLock): boolean;
}
