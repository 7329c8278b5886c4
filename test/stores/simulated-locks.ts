// fs-native-extensions as it is on other hosts, after their documentation. A descriptor stands for an open file.
import { fstatSync } from 'node:fs';

const refusal = (code) => Object.assign(new Error(code), { code });

class Library {
  locks = [];
  /** Runs after each step at which another command could act. */
  meanwhile = () => {};

  /** Locks go when their descriptor closes. */
  on(descriptor) {
    const fileOf = (one) => {
      try {
        return fstatSync(one).ino;
      } catch {
        return undefined;
      }
    };
    this.locks = this.locks.filter((lock) => fileOf(lock.descriptor) === lock.file);
    const file = fileOf(descriptor);
    return { file, locks: this.locks.filter((lock) => lock.file === file) };
  }

  remove(gone) {
    this.locks = this.locks.filter((lock) => lock !== gone);
  }
}

/** LockFileEx and UnlockFileEx. */
export class WindowsLibrary extends Library {
  tryLock(descriptor, start, length, { shared }) {
    // The package asks for 2^64 - 1 bytes in place of 0, and the range may not wrap.
    if (length === 0 && start > 0) throw refusal('UNKNOWN');
    const end = start + (length || Infinity);
    const { file, locks } = this.on(descriptor);
    // Only a shared lock may overlap another: a shared one, or any of the same handle's.
    const refuses = (lock) => !(shared && (lock.shared || lock.descriptor === descriptor));
    const taken = !locks.some((lock) => lock.start < end && start < lock.end && refuses(lock));
    if (taken) this.locks.push({ file, descriptor, start, end, shared });
    this.meanwhile();
    return taken;
  }

  unlock(descriptor, start, length) {
    const end = start + (length || Infinity);
    const same = (lock) => lock.descriptor === descriptor && lock.start === start && lock.end === end;
    const lock = this.on(descriptor).locks.find(same);
    if (!lock) throw refusal('UNKNOWN');
    this.remove(lock);
    this.meanwhile();
  }

  /** Whether ReadFile or WriteFile could fail, through any handle, within the largest file of NTFS. */
  get barsTransfers() {
    return this.locks.some((lock) => lock.start < 2 ** 48);
  }
}

/** flock, which lets go of a lock before it asks for one of the other kind. */
export class MacLibrary extends Library {
  tryLock(descriptor, start, length, { shared }) {
    this.unlock(descriptor, start, length);
    const { file, locks } = this.on(descriptor);
    const taken = locks.every((lock) => shared && lock.shared);
    if (taken) this.locks.push({ file, descriptor, shared });
    return taken;
  }

  unlock(descriptor, start, length) {
    if (start !== 0 || length !== 0) throw refusal('EINVAL');
    this.remove(this.on(descriptor).locks.find((lock) => lock.descriptor === descriptor));
    this.meanwhile();
  }
}
