import { EACCES, EAGAIN, EBADF, EDEADLOCK, EFAULT, EINTR, EINVAL, ENOLCK } from '../../abi/errno.js';
import { S_IFDIR } from '../../abi/file-modes.js';
import {
  F_GETLK,
  F_SETLK,
  F_SETLKW,
  LK_LOCK,
  LK_NBLCK,
  LK_NBRLCK,
  LK_RLCK,
  LK_TESTLK,
  LK_UNLCK,
} from '../../abi/flags.js';
import { choice, descriptor, long } from '../dispatch/arguments.js';
import { syscall, xenix } from '../dispatch/declaration.js';
import { blockerOf, locksOf } from './lock-waiting.js';
import { controlLock, lockRegion, regionAt, unlockRegion } from './region-locking.js';

const MODES = { LK_UNLCK, LK_LOCK, LK_NBLCK, LK_RLCK, LK_NBRLCK, F_GETLK, F_SETLK, F_SETLKW, LK_TESTLK };

export const locking = syscall({
  number: xenix(1),
  serves: ['lockf'],
  args: { file: descriptor(), mode: choice(MODES), size: long },
  errors: [EBADF, EINVAL, EACCES, EAGAIN, EDEADLOCK, ENOLCK, EINTR, EFAULT],
  *run(caller, { file, mode, size }) {
    if (file.type === S_IFDIR) throw EACCES;
    if (mode >= F_GETLK && mode <= F_SETLKW) return yield* controlLock(caller, file, mode, size >>> 0);
    const isKnown = mode >= LK_UNLCK && mode <= LK_TESTLK;
    // No kernel refuses an unknown mode: System V unlocks, and XENIX 3 locks.
    const meant = isKnown ? mode : caller.isSystemV ? LK_UNLCK : LK_LOCK;
    const region = regionAt(file.position, size, meant !== LK_RLCK && meant !== LK_NBRLCK);
    if (meant === LK_UNLCK) return unlockRegion(caller, file, region);
    if (meant !== LK_TESTLK)
      return yield* lockRegion(caller, file, region, meant === LK_LOCK || meant === LK_RLCK);
    if (caller.isSystemV && !file.access.writes) throw EBADF;
    if (blockerOf(locksOf(caller, file), caller, region, false)) throw EAGAIN;
  },
});
