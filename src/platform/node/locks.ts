import { createRequire } from 'node:module';
import { EBADF } from '../../abi/errno.js';
import { fromByteString, toByteString } from '../../base/bytes.js';
import type { HostLocks, RangeLock } from '../../host/locks.js';
import type { DescriptorFile } from './files-adapter.js';
import { toErrno } from './files-errors.js';

/** Of fs-native-extensions. A length of 0 runs to the end of any file. */
interface NativeLocks {
  tryLock(descriptor: number, start: number, length: number, options: { shared: boolean }): boolean;
  unlock(descriptor: number, start: number, length: number): void;
}

const ONLY_WITHIN = 'record locks hold only within this xrun command';
const PID_DIGITS = 20;

let loaded: { native: NativeLocks | undefined } | undefined;

function nativeLocks(): NativeLocks | undefined {
  try {
    loaded ??= { native: createRequire(import.meta.url)('fs-native-extensions') as NativeLocks };
  } catch {
    loaded = { native: undefined };
  }
  return loaded.native;
}

const lengthOf = (start: number, end: number): number => (end === Infinity ? 0 : end - start);

/** The parts of `locks` that lie outside a range. */
function outside(locks: readonly RangeLock[], start: number, end: number): RangeLock[] {
  return locks
    .flatMap((lock) => [
      { ...lock, end: Math.min(lock.end, start) },
      { ...lock, start: Math.max(lock.start, end) },
    ])
    .filter((lock) => lock.start < lock.end);
}

/** Locks that belong to one open file, so that the host drops them when it closes or the command dies. */
class DescriptorLocks implements HostLocks {
  private held: RangeLock[] = [];

  constructor(
    private readonly native: NativeLocks,
    private readonly descriptor: number,
    private readonly warn: (message: string) => void,
  ) {}

  tryLock(lock: RangeLock): boolean {
    if (!this.take(lock)) return false;
    this.held = [...outside(this.held, lock.start, lock.end), lock];
    return true;
  }

  unlock(start: number, end: number): void {
    this.drop(start, end);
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
      if (!this.take({ start, end, exclusive: true })) return true;
      this.take({ start, end, exclusive: false });
    }
    for (const part of unheld) {
      if (!this.take(part)) return true;
      this.drop(part.start, part.end);
    }
    return false;
  }

  private take({ start, end, exclusive }: RangeLock): boolean {
    try {
      return this.native.tryLock(this.descriptor, start, lengthOf(start, end), { shared: !exclusive });
    } catch (error) {
      // A file that the host will not let us write can only be locked against writers.
      if (exclusive && toErrno(error) === EBADF) return this.take({ start, end, exclusive: false });
      this.warnOfRefusal(error);
      return true;
    }
  }

  private drop(start: number, end: number): void {
    try {
      this.native.unlock(this.descriptor, start, lengthOf(start, end));
    } catch (error) {
      this.warnOfRefusal(error);
    }
  }

  private warnOfRefusal(error: unknown): void {
    this.warn(`${ONLY_WITHIN}: the host cannot lock part of this file (${toErrno(error).name})`);
  }
}

export function rangeLocks(descriptor: number, warn: (message: string) => void): HostLocks | undefined {
  const native = nativeLocks();
  if (native) return new DescriptorLocks(native, descriptor, warn);
  warn(`${ONLY_WITHIN}: to share files between commands, install the package fs-native-extensions@1.5.1`);
  return undefined;
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Undefined where the host has no locks. */
function lockFrom(descriptor: number, start: number): boolean | undefined {
  try {
    return nativeLocks()?.tryLock(descriptor, start, 0, { shared: false });
  } catch {
    return undefined;
  }
}

/** Windows lets no one else read what is locked, so the lock there lies past the end of any disk. */
const PAST_ANY_DISK = 2 ** 48;

/** Holds until the descriptor closes. False if another command has the lock, and undefined if the host has none. */
export function lockAgainstWriters(descriptor: number): boolean | undefined {
  return lockFrom(descriptor, process.platform === 'win32' ? PAST_ANY_DISK : 0);
}

/** Takes over an open lock file. Where the host has no locks, the process number written in it decides. */
export function claimFile(file: DescriptorFile): (() => void) | undefined {
  try {
    const text = new Uint8Array(PID_DIGITS);
    const locked = lockFrom(file.descriptor, 0);
    const free = locked ?? !isRunning(Number(toByteString(text.subarray(0, file.read(0, text)))));
    if (!free) {
      file.close();
      return undefined;
    }
    try {
      file.write(0, fromByteString(String(process.pid).padEnd(PID_DIGITS)));
    } catch (error) {
      // On a full disk, the lock alone will do.
      if (!locked) throw error;
    }
  } catch (error) {
    file.close();
    throw error;
  }
  return () => {
    // Blanked, not emptied, so that the next claim needs no room on the disk.
    try {
      file.write(0, fromByteString(' '.repeat(PID_DIGITS)));
    } finally {
      file.close();
    }
  };
}
