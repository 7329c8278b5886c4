import type { Address } from '../../abi/address.js';
import { EBADF, EDEADLOCK, EINVAL, ENOLCK } from '../../abi/errno.js';
import { S_ISGID } from '../../abi/file-modes.js';
import { F_GETLK, F_RDLCK, F_SETLKW, F_UNLCK, F_WRLCK } from '../../abi/flags.js';
import type { ValueOf } from '../../abi/layout.js';
import { FLOCK } from '../../abi/structures.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Process } from '../../process/process.js';
import type { RangeLock } from '../../host/locks.js';
import type { OpenFile } from '../../vfs/open-file.js';
import { awaitRegion, blockerOf, busyError, locksOf, type Blocker } from './lock-waiting.js';
import { seekOrigin } from './seeking.js';

const GROUP_EXECUTE = 0o10;

/** Where the kernel ends a region of size 0, and one whose end would not fit a long. */
const END_OF_FILE = 0x4000_0000;
const MAX_LONG = 0x7fff_ffff;

export function regionAt(start: number, size: number, exclusive: boolean): RangeLock {
  if (start < 0 || start > MAX_LONG || size < 0) throw EINVAL;
  if (size > 0 && start + size <= MAX_LONG) return { start, end: start + size, exclusive };
  return { start, end: start < END_OF_FILE ? END_OF_FILE : Infinity, exclusive };
}

/** To a XENIX 3 program any foreign lock is in the way, even a read lock of a read lock. */
function contested(caller: Process, region: RangeLock): RangeLock {
  return caller.isSystemV ? region : { ...region, exclusive: true };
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
  enforced = true,
): Sleeping<void> {
  const locks = locksOf(caller, file);
  const attempt = (): Blocker => {
    const blocker = blockerOf(locks, caller, contested(caller, region), false);
    if (blocker) return blocker;
    if (tableIsFull(caller)) throw caller.isSystemV ? ENOLCK : EDEADLOCK;
    const added = locks.add({ ...region, owner: caller, enforced });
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
  origin: number,
): Partial<ValueOf<typeof FLOCK>> {
  const locks = locksOf(caller, file);
  const own = locks.obstacle(caller, region, false);
  // Of another command's lock we learn only that it is there.
  const lock = own ?? (locks.host?.conflicts(region) ? { ...region, exclusive: true } : undefined);
  if (!lock) return { type: F_UNLCK };
  const length = lock.end === END_OF_FILE || lock.end === Infinity ? 0 : lock.end - lock.start;
  const type = lock.exclusive ? F_WRLCK : F_RDLCK;
  return { type, start: lock.start - origin, length, pid: own?.owner.pid ?? 0, sysid: 0 };
}

function asksForEnforcement({ inode }: OpenFile): boolean {
  return (inode.attributes().mode & (S_ISGID | GROUP_EXECUTE)) === S_ISGID;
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
  const origin = seekOrigin(file, whence);
  const region = regionAt(origin + start, length, type !== F_RDLCK);
  const isOpenForIt = type === F_UNLCK || (region.exclusive ? file.access.writes : file.access.reads);
  if (caller.isSystemV && !isOpenForIt) throw EBADF;
  if (command === F_GETLK) {
    const obstacle = describeObstacle(caller, file, contested(caller, region), origin);
    caller.memory.store(address, FLOCK, { ...request, ...obstacle });
  } else if (type === F_UNLCK) {
    unlockRegion(caller, file, region);
  } else {
    const enforced = !caller.program.advisoryLocks || asksForEnforcement(file);
    yield* lockRegion(caller, file, region, command === F_SETLKW, enforced);
  }
}
