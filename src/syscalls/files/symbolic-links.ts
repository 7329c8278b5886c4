// XENIX renames by link and unlink. When the old name is a symbolic link of the host's, it is the link that moves.
import { isDirectory } from '../../abi/file-modes.js';
import type { Process } from '../../process/process.js';
import type { Inode } from '../../vfs/inode.js';
import type { Place } from '../../vfs/path-walk.js';

/** The hard link that each process last made through a symbolic link. */
const lastLinks = new WeakMap<Process, { symbolic: Inode; file: Inode; added: Place }>();

/** A file gets a hard link, which ln must give and which outlives the file's other names, until it proves a move. */
export function linkThroughSymbolicLink(caller: Process, symbolic: Inode, file: Inode, added: Place): void {
  if (isDirectory(file.attributes().mode)) return added.directory.link(added.name, symbolic);
  added.directory.link(added.name, file);
  lastLinks.set(caller, { symbolic, file, added });
}

export function unlinkSymbolicLink(caller: Process, symbolic: Inode, { directory, name }: Place): void {
  const last = lastLinks.get(caller);
  lastLinks.delete(caller);
  if (last?.symbolic === symbolic) {
    const { file, added } = last;
    if (added.directory.lookup(added.name) === file && directory.lookup(name) === file) {
      added.directory.unlink(added.name);
      try {
        added.directory.link(added.name, symbolic);
      } catch {
        added.directory.link(added.name, file);
      }
    }
  }
  directory.unlink(name);
  if (last?.symbolic !== symbolic) caller.kernel.vfs.removedFrom.add(symbolic.store);
}
