import { EBADF, EEXIST, EINTR, EINVAL, EMFILE, ENAVAIL, ENOTNAM, EROFS } from '../../abi/errno.js';
import { S_INSEM } from '../../abi/file-modes.js';
import { R_OK } from '../../abi/flags.js';
import { WaitQueue, type Sleeping } from '../../base/wait-queue.js';
import type { Process } from '../../process/process.js';
import type { Inode } from '../../vfs/inode.js';
import type { ActiveFile, OpenFile } from '../../vfs/open-file.js';
import type { LockOwner } from '../../vfs/record-locks.js';
import { descriptor, existingFile, mode, place } from '../arguments.js';
import { PATH_ERRORS, syscall, xenix, type Argument } from '../declaration.js';
import { createNameFile, isNameFile, requireNameFile } from '../name-files.js';

class Semaphore {
  holder: LockOwner | undefined;
  /** Its holder left without releasing it, so what it guards may be half changed. */
  spoiled = false;
  private readonly line = new Set<LockOwner>();
  private readonly changed = new WaitQueue();

  *take(caller: Process, waits: boolean): Sleeping<void> {
    if (this.spoiled) throw ENAVAIL;
    if (this.holder === caller) throw EINVAL;
    if (this.holder && !waits) throw ENAVAIL;
    this.holder ??= caller;
    this.line.add(caller);
    try {
      while (this.holder !== caller) {
        yield this.changed;
        if (this.spoiled) throw ENAVAIL;
      }
    } catch (error) {
      // A signal can come between the handing over and the waking.
      if (this.holder === caller) this.pass();
      throw error;
    } finally {
      this.line.delete(caller);
    }
  }

  pass(): void {
    this.line.delete(this.holder!);
    [this.holder] = this.line;
    this.changed.wakeAll();
  }

  closedBy(closer: LockOwner): void {
    if (this.holder !== closer) return;
    this.holder = undefined;
    this.spoiled = true;
    this.changed.wakeAll();
  }
}

/** A semaphore lasts while its file is open, and then needs creatsem again. */
const semaphores = new WeakMap<ActiveFile, Semaphore>();

function openSemaphore(caller: Process, inode: Inode, number: number): number {
  const file = caller.kernel.vfs.open(inode, { reads: false, writes: false });
  const semaphore = semaphores.get(file.active) ?? new Semaphore();
  semaphores.set(file.active, semaphore);
  file.onClose = (closer) => semaphore.closedBy(closer);
  return caller.files.install(number, file);
}

export const creatsem = syscall({
  number: xenix(2),
  args: { path: place, mode },
  errors: [...PATH_ERRORS, EEXIST, EMFILE, EROFS],
  run(caller, { path, mode }) {
    const { vfs } = caller.kernel;
    if (path.inode) {
      if (!isNameFile(path.inode, S_INSEM) || vfs.activeFile(path.inode)) throw EEXIST;
      vfs.requireAccess(path.inode, caller, R_OK);
    }
    const number = caller.files.lowestFree();
    return openSemaphore(caller, path.inode ?? createNameFile(caller, path, S_INSEM, mode), number);
  },
});

export const opensem = syscall({
  number: xenix(3),
  args: { path: existingFile },
  errors: [...PATH_ERRORS, ENOTNAM, ENAVAIL, EMFILE],
  run(caller, { path }) {
    requireNameFile(caller, path, S_INSEM, R_OK);
    const active = caller.kernel.vfs.activeFile(path);
    if (!active || semaphores.get(active)!.spoiled) throw ENAVAIL;
    return openSemaphore(caller, path, caller.files.lowestFree());
  },
});

function semaphoreOf({ active }: OpenFile): Semaphore {
  const semaphore = semaphores.get(active);
  if (!semaphore) throw ENOTNAM;
  return semaphore;
}

const semaphore: Argument<Semaphore> = {
  ...descriptor(),
  decode: ({ files }, raw) => semaphoreOf(files.get(raw)),
};

export const sigsem = syscall({
  number: xenix(4),
  args: { semaphore },
  errors: [EBADF, ENOTNAM, ENAVAIL],
  run(caller, { semaphore }) {
    if (semaphore.holder !== caller) throw ENAVAIL;
    semaphore.pass();
  },
});

export const waitsem = syscall({
  number: xenix(5),
  args: { semaphore },
  errors: [EBADF, ENOTNAM, ENAVAIL, EINVAL, EINTR],
  run: (caller, { semaphore }) => semaphore.take(caller, true),
});

export const nbwaitsem = syscall({
  number: xenix(6),
  args: { semaphore },
  errors: [EBADF, ENOTNAM, ENAVAIL, EINVAL],
  run: (caller, { semaphore }) => semaphore.take(caller, false),
});
