import { ENOTNAM } from '../../abi/errno.js';
import { fileType, S_IFNAM } from '../../abi/file-modes.js';
import type { ByteString } from '../../base/bytes.js';
import type { Process } from '../../process/process.js';
import type { Inode } from '../../vfs/inode.js';
import type { Place } from '../../vfs/path-walk.js';

/** Precedes the look for the file: one that another command has made is not there for this one. */
export function announceUse(caller: Process, path: ByteString): void {
  const { directory, name } = caller.kernel.vfs.paths.locate(caller, path);
  directory.announceUse?.(name);
}

/** `kind` is S_INSEM or S_INSHD. */
export function requireNameFile(inode: Inode, kind: number): void {
  const { mode, rdev } = inode.attributes();
  if (fileType(mode) !== S_IFNAM || rdev !== kind) throw ENOTNAM;
}

export function createNameFile(caller: Process, place: Place, kind: number, mode: number): Inode {
  return caller.kernel.vfs.create(place, caller, S_IFNAM | (mode & ~caller.umask), kind);
}
