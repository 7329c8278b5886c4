import type { Address } from '../abi/address.js';
import { EACCES, EAGAIN, EBADF, EDEADLOCK, EINVAL, ENOLCK, type Errno } from '../abi/errno.js';
import { F_GETLK, F_RDLCK, F_SETLKW, F_UNLCK, F_WRLCK } from '../abi/flags.js';
import type { ValueOf } from '../abi/layout.js';
import { FLOCK } from '../abi/structures.js';
import type { Sleeping } from '../base/wait-queue.js';
import type { Process } from '../process/process.js';
import type { RangeLock } from '../vfs/inode.js';
import type { OpenFile } from '../vfs/open-file.js';
import { awaitRegion, blockerOf, locksOf, type Blocker } from './lock-waiting.js';
import { seekOrigin } from './seeking.js';

/** Size 0 runs to the end of any file, and a negative size covers the bytes before `offset`. */
export function regionAt(offset: number, size: number, exclusive: boolean): RangeLock {
  const start = Math.min(offset, offset + size);
  if (start < 0) throw EINVAL;
  return { start, end: size === 0 ? Infinity : Math.max(offset, offset + size), exclusive };
}

export function busyError(caller: Process): Errno {
  return caller.isSystemV ? EAGAIN : EACCES;
}

function tableIsFull({ kernel }: Process): boolean {
  const held = kernel.vfs.activeFiles().reduce((total, { locks }) => total + (locks?.count ?? 0), 0);
  return held >= kernel.options.maxLocks;
}

export function* lockRegion(
  caller: Process,
  file: OpenFile,
  region: RangeLock,
  waits: boolean,
): Sleeping<void> {
  const locks = locksOf(caller, file);
  // To a XENIX 3 program any foreign lock is in the way, even a read lock of a read lock.
  const contested = caller.isSystemV ? region : { ...region, exclusive: true };
  const attempt = (): Blocker => {
    const blocker = blockerOf(locks, caller, contested, false);
    if (blocker) return blocker;
    if (tableIsFull(caller)) throw caller.isSystemV ? ENOLCK : EDEADLOCK;
    const added = locks.add({ ...region, owner: caller, enforced: !caller.program.advisoryLocks });
    return added ? undefined : 'another command';
  };
  if (waits) yield* awaitRegion(caller, locks, attempt);
  else if (attempt()) throw busyError(caller);
}

export function unlockRegion(caller: Process, file: OpenFile, { start, end }: RangeLock): void {
  file.active.locks?.remove(caller, start, end);
}

function describeObstacle(
  caller: Process,
  file: OpenFile,
  region: RangeLock,
): Partial<ValueOf<typeof FLOCK>> {
  const locks = locksOf(caller, file);
  const own = locks.obstacle(caller, region, false);
  // Of another command's lock we learn only that it is there.
  const lock = own ?? (locks.host?.conflicts(region) ? { ...region, exclusive: true } : undefined);
  if (!lock) return { type: F_UNLCK };
  const length = lock.end === Infinity ? 0 : lock.end - lock.start;
  const type = lock.exclusive ? F_WRLCK : F_RDLCK;
  return { type, whence: 0, start: lock.start, length, pid: own?.owner.pid ?? 0, sysid: 0 };
}

/** F_GETLK, F_SETLK and F_SETLKW, which System V's library sends through `locking`. */
export function* controlLock(
  caller: Process,
  file: OpenFile,
  command: number,
  address: Address,
): Sleeping<void> {
  const request = caller.memory.load(address, FLOCK);
  const { type, whence, start, length } = request;
  if (![F_UNLCK, F_RDLCK, F_WRLCK].includes(type)) throw EINVAL;
  const region = regionAt(seekOrigin(file, whence) + start, length, type === F_WRLCK);
  if (command === F_GETLK) {
    caller.memory.store(address, FLOCK, { ...request, ...describeObstacle(caller, file, region) });
  } else if (type === F_UNLCK) {
    unlockRegion(caller, file, region);
  } else {
    if (!(region.exclusive ? file.access.writes : file.access.reads)) throw EBADF;
    yield* lockRegion(caller, file, region, command === F_SETLKW);
  }
}
