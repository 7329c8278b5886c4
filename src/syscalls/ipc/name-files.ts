import { ENOTNAM } from '../../abi/errno.js';
import { fileType, S_IFNAM } from '../../abi/file-modes.js';
import type { Process } from '../../process/process.js';
import type { Inode } from '../../vfs/inode.js';
import type { Place } from '../../vfs/path-walk.js';

/** `kind` is S_INSEM or S_INSHD. */
export function requireNameFile(caller: Process, inode: Inode, kind: number, wanted: number): void {
  const { mode, rdev } = inode.attributes();
  if (fileType(mode) !== S_IFNAM || rdev !== kind) throw ENOTNAM;
  caller.kernel.vfs.requireAccess(inode, caller, wanted);
}

export function createNameFile(caller: Process, place: Place, kind: number, mode: number): Inode {
  return caller.kernel.vfs.create(place, caller, S_IFNAM | (mode & ~caller.umask), kind);
}
