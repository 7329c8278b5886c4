import { EACCES, EAGAIN, EDEADLOCK, type Errno } from '../../abi/errno.js';
import { S_IFREG } from '../../abi/file-modes.js';
import { O_NDELAY } from '../../abi/flags.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Process } from '../../process/process.js';
import type { RangeLock } from '../../host/locks.js';
import type { OpenFile } from '../../vfs/open-file.js';
import { RecordLocks, type LockOwner } from '../../vfs/record-locks.js';

const LONGEST_POLL_MILLISECONDS = 64;

export function locksOf(caller: Process, file: OpenFile): RecordLocks {
  caller.kernel.vfs.locksInUse = true;
  return (file.active.locks ??= new RecordLocks(
    file.type === S_IFREG ? file.inode.hostLocks?.() : undefined,
  ));
}

/** Who is in the way: a process of this system, another xrun command, or nobody. */
export type Blocker = LockOwner | 'another command' | undefined;

export function blockerOf(
  locks: RecordLocks,
  caller: Process,
  range: RangeLock,
  enforcedOnly: boolean,
): Blocker {
  const owner = locks.obstacle(caller, range, enforcedOnly)?.owner;
  if (owner) return owner;
  const asksHost = range.start < range.end && !(enforcedOnly && caller.program.advisoryLocks);
  return asksHost && locks.host?.conflicts(range) ? 'another command' : undefined;
}

function closesCycle(caller: Process, holder: LockOwner): boolean {
  const seen = new Set<LockOwner>();
  for (let owner: LockOwner | undefined = holder; owner && !seen.has(owner); owner = owner.awaitedOwner) {
    if (owner === caller) return true;
    seen.add(owner);
  }
  return false;
}

/** Sleeps until `attempt` finds nobody in the way. Another command cannot wake us, so its locks are polled. */
export function* awaitRegion(caller: Process, locks: RecordLocks, attempt: () => Blocker): Sleeping<void> {
  for (let delay = 1, blocker = attempt(); blocker; blocker = attempt()) {
    let stopPolling;
    if (blocker === 'another command') {
      stopPolling = caller.kernel.options.hostClock.after(delay, () => locks.changed.wakeAll());
      delay = Math.min(delay * 2, LONGEST_POLL_MILLISECONDS);
    } else if (closesCycle(caller, blocker)) {
      throw EDEADLOCK;
    } else {
      locks.noteWaiter(caller, blocker);
    }
    try {
      yield locks.changed;
    } finally {
      locks.endWait(caller);
      stopPolling?.();
    }
  }
}

export function busyError(caller: Process): Errno {
  return caller.isSystemV ? EAGAIN : EACCES;
}

/** Sleeps until no enforced lock forbids a read or write. Even an append is judged at the file's offset. */
export function* awaitAccess(
  caller: Process,
  file: OpenFile,
  count: number,
  writes: boolean,
): Sleeping<void> {
  const range = (): RangeLock => ({ start: file.position, end: file.position + count, exclusive: writes });
  const locks = locksOf(caller, file);
  const attempt = (): Blocker => blockerOf(locks, caller, range(), true);
  if (!(file.status & O_NDELAY)) yield* awaitRegion(caller, locks, attempt);
  else if (attempt()) throw busyError(caller);
}

/** System V does not let a program cut off what another has locked. XENIX 3 does. */
export function requireUnlockedFrom(caller: Process, file: OpenFile, start: number): void {
  if (!caller.isSystemV || !caller.kernel.vfs.locksInUse) return;
  if (blockerOf(locksOf(caller, file), caller, { start, end: Infinity, exclusive: true }, true)) throw EAGAIN;
}
