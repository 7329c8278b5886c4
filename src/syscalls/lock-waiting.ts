import { EDEADLOCK } from '../abi/errno.js';
import { S_IFREG } from '../abi/file-modes.js';
import type { Sleeping } from '../base/wait-queue.js';
import type { Process } from '../process/process.js';
import type { RangeLock } from '../vfs/inode.js';
import type { OpenFile } from '../vfs/open-file.js';
import { RecordLocks, type LockOwner } from '../vfs/record-locks.js';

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
  const asksHost = !(enforcedOnly && caller.program.advisoryLocks);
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

/** Sleeps until no enforced lock forbids the access. */
export function awaitAccess(caller: Process, file: OpenFile, range: () => RangeLock): Sleeping<void> {
  const locks = locksOf(caller, file);
  return awaitRegion(caller, locks, () => blockerOf(locks, caller, range(), true));
}
