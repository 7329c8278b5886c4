import { Errno } from '../../../abi/errno.js';
import { type ByteString, printable } from '../../../base/bytes.js';
import { copyFile } from '../contents.js';
import { joinPath } from '../host-helpers.js';
import type { InCoreInode } from '../in-core-inode.js';
import type { FolderDirectory } from './folder-directory.js';
import { FolderInode } from './folder-inode.js';

type Remembered = InCoreInode | FolderInode;

/**
 * The entries of a host directory that the host does not have, by the names they are listed under: special
 * files, further links to directories, and further links to files where the host has no hard links.
 */
export class RememberedEntries {
  readonly entries = new Map<ByteString, { readonly name: ByteString; readonly file: Remembered }>();

  constructor(private readonly directory: FolderDirectory) {}

  get(listed: ByteString): Remembered | undefined {
    return this.entries.get(listed)?.file;
  }

  add(listed: ByteString, name: ByteString, file: Remembered): void {
    this.entries.set(listed, { name, file });
    file.addLinks(1);
    if (file instanceof FolderInode) file.furtherNames.push({ parent: this.directory, name });
    this.directory.store.noteOwned(this.directory);
  }

  remove(listed: ByteString): void {
    const { name, file } = this.entries.get(listed)!;
    this.entries.delete(listed);
    file.addLinks(-1);
    if (!(file instanceof FolderInode)) return;
    file.furtherNames = file.furtherNames.filter((at) => at.parent !== this.directory || at.name !== name);
  }

  /** At the end of a run: a copy is as near to a link as such a host can keep. */
  copyFilesToHost(): void {
    const { directory } = this;
    for (const [listed, { name, file }] of this.entries) {
      if (!(file instanceof FolderInode) || file.isDirectory) continue;
      const path = printable(joinPath(directory.path, name));
      const { mode, uid, gid, atime, mtime } = file.attributes();
      this.remove(listed);
      try {
        const copy = directory.create(name, { mode, uid, gid, rdev: 0 });
        copyFile(file, copy);
        copy.change({ atime, mtime });
        directory.store.context.warn(`${path} is now a copy, since its folder cannot hold a hard link`);
      } catch (error) {
        if (!(error instanceof Errno)) throw error;
        directory.store.context.warn(
          `${path} is gone: its folder cannot hold a hard link, and a copy failed: ${error.message}`,
        );
      }
    }
  }
}
