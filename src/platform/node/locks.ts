// Locks between commands, through fs-native-extensions. It passes each host's own locks on as they are, so
// locks/ has a class for each kind, which gives them the meaning that XENIX programs expect.
import { createRequire } from 'node:module';
import { type ByteString, fromByteString, toByteString } from '../../base/bytes.js';
import type { HostLocks } from '../../host/locks.js';
import type { DescriptorFile } from './files-adapter.js';
import { HeldName } from './locks/announcing.js';
import { LockDescriptor, type LockLibrary, ONLY_WITHIN } from './locks/descriptor.js';
import { CLAIM_BYTE, ExactLocks } from './locks/exact.js';
import { MergingLocks } from './locks/merging.js';
import { WholeFileLocks } from './locks/whole-file.js';

const PID_DIGITS = 20;

let loaded: { native: LockLibrary | undefined } | undefined;

function nativeLocks(): LockLibrary | undefined {
  try {
    loaded ??= { native: createRequire(import.meta.url)('fs-native-extensions') as LockLibrary };
  } catch {
    loaded = { native: undefined };
  }
  return loaded.native;
}

/** Unlocking a byte that is not locked tells them apart: Linux allows it, macOS refuses a range, and Windows objects. */
function kindOfLocks(native: LockLibrary, descriptor: number): new (file: LockDescriptor) => HostLocks {
  try {
    native.unlock(descriptor, 1, 1);
    return MergingLocks;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EINVAL' ? WholeFileLocks : ExactLocks;
  }
}

/** They belong to one open file, so that the host drops them when it closes or the command dies. */
export function rangeLocks(descriptor: number, warn: (message: string) => void): HostLocks | undefined {
  const native = nativeLocks();
  if (native) return new (kindOfLocks(native, descriptor))(new LockDescriptor(native, descriptor, warn));
  warn(`${ONLY_WITHIN}: to share files between commands, install the package fs-native-extensions@1.5.1`);
  return undefined;
}

export function announceUse(path: ByteString, onRival: () => void): () => void {
  const held = new HeldName(path, onRival);
  return () => held.release();
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Holds until the descriptor closes. False if another command has the lock, and undefined if the host has none. */
export function lockAgainstWriters(descriptor: number): boolean | undefined {
  const native = nativeLocks();
  if (!native) return undefined;
  const [start, length] = kindOfLocks(native, descriptor) === ExactLocks ? [CLAIM_BYTE, 1] : [0, 0];
  try {
    return native.tryLock(descriptor, start, length, { shared: false });
  } catch {
    return undefined;
  }
}

/** Takes over an open lock file. Where the host has no locks, the process number written in it decides. */
export function claimFile(file: DescriptorFile): (() => void) | undefined {
  try {
    const text = new Uint8Array(PID_DIGITS);
    const locked = lockAgainstWriters(file.descriptor);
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
