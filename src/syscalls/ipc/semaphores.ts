import {
  EBADF,
  EEXIST,
  EFBIG,
  EINTR,
  EINVAL,
  EMFILE,
  ENAVAIL,
  ENFILE,
  ENOSPC,
  ENOTNAM,
  EROFS,
} from '../../abi/errno.js';
import { S_INSEM } from '../../abi/file-modes.js';
import { R_OK } from '../../abi/flags.js';
import { WaitQueue, type Sleeping } from '../../base/wait-queue.js';
import type { Process } from '../../process/process.js';
import type { Inode } from '../../vfs/inode.js';
import type { ActiveFile, OpenFile } from '../../vfs/open-file.js';
import { descriptor, existingFile, mode, place } from '../dispatch/arguments.js';
import { PATH_ERRORS, syscall, xenix } from '../dispatch/declaration.js';
import { announceUse, createNameFile, requireNameFile } from './name-files.js';

/** It is held by an entry of the file table: dup shares one, but opensem and fork make another. */
class Semaphore {
  holder: OpenFile | undefined;
  /** Its holder left without releasing it, so what it guards may be half changed. */
  spoiled = false;
  /** The holder, and then those who wait. One whom a signal has woken keeps its place, and gets its turn. */
  private readonly line = new Set<OpenFile>();
  private readonly changed = new WaitQueue();

  *take(taker: OpenFile, waits: boolean): Sleeping<void> {
    if (this.spoiled) throw ENAVAIL;
    if (this.line.has(taker)) throw EINVAL;
    if (this.holder && !waits) throw ENAVAIL;
    this.holder ??= taker;
    this.line.add(taker);
    taker.inode.stamp?.('atime');
    while (this.holder !== taker) {
      yield this.changed;
      if (this.spoiled) throw ENAVAIL;
    }
  }

  pass(): void {
    this.line.delete(this.holder!);
    [this.holder] = this.line;
    this.changed.wakeAll();
  }

  closed(file: OpenFile): void {
    if (this.line.delete(file)) file.inode.stamp?.('ctime');
    if (this.holder !== file) return;
    this.line.clear();
    this.holder = undefined;
    this.spoiled = true;
    this.changed.wakeAll();
  }
}

/** A semaphore lasts while its file is open. */
const semaphores = new WeakMap<ActiveFile, Semaphore>();

function openSemaphore({ files, kernel }: Process, inode: Inode): number {
  const number = files.lowestFree();
  const file = kernel.vfs.open(inode, { reads: false, writes: false });
  const semaphore = semaphores.get(file.active) ?? new Semaphore();
  semaphores.set(file.active, semaphore);
  file.onClose = (closing) => semaphore.closed(closing);
  return files.install(number, file);
}

export const creatsem = syscall({
  number: xenix(2),
  args: { path: place, mode },
  errors: [...PATH_ERRORS, EEXIST, ENOTNAM, EMFILE, ENFILE, EROFS, ENOSPC, EFBIG],
  run(caller, { path, mode }) {
    path.directory.announceUse?.(path.name);
    if (!path.inode) return openSemaphore(caller, createNameFile(caller, path, S_INSEM, mode & 0o7777));
    if (caller.kernel.vfs.activeFile(path.inode)) throw EEXIST;
    requireNameFile(path.inode, S_INSEM);
    caller.kernel.vfs.requireAccess(path.inode, caller, R_OK);
    path.inode.stamp?.('atime');
    return openSemaphore(caller, path.inode);
  },
});

const semaphoreFile: typeof existingFile = {
  ...existingFile,
  decode(caller, raw) {
    announceUse(caller, caller.memory.string(raw));
    return existingFile.decode(caller, raw);
  },
};

export const opensem = syscall({
  number: xenix(3),
  args: { path: semaphoreFile },
  errors: [...PATH_ERRORS, ENOTNAM, ENAVAIL, EMFILE, ENFILE],
  run(caller, { path }) {
    requireNameFile(path, S_INSEM);
    const active = caller.kernel.vfs.activeFile(path);
    if (active && semaphores.get(active)?.spoiled) throw ENAVAIL;
    caller.kernel.vfs.requireAccess(path, caller, R_OK);
    return openSemaphore(caller, path);
  },
});

function semaphoreOf({ active }: OpenFile): Semaphore {
  const semaphore = semaphores.get(active);
  if (!semaphore) throw ENOTNAM;
  return semaphore;
}

export const sigsem = syscall({
  number: xenix(4),
  args: { semaphore: descriptor() },
  errors: [EBADF, ENOTNAM, ENAVAIL],
  run(_, { semaphore: file }) {
    const semaphore = semaphoreOf(file);
    if (semaphore.holder !== file) throw ENAVAIL;
    semaphore.pass();
    file.inode.stamp?.('atime');
  },
});

export const waitsem = syscall({
  number: xenix(5),
  args: { semaphore: descriptor() },
  errors: [EBADF, ENOTNAM, ENAVAIL, EINVAL, EINTR],
  run: (_, { semaphore: file }) => semaphoreOf(file).take(file, true),
});

export const nbwaitsem = syscall({
  number: xenix(6),
  args: { semaphore: descriptor() },
  errors: [EBADF, ENOTNAM, ENAVAIL, EINVAL],
  run: (_, { semaphore: file }) => semaphoreOf(file).take(file, false),
});
