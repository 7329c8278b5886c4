import type { ByteString } from '../../../base/bytes.js';
import type { FolderDirectory } from './folder-directory.js';

/**
 * The "." and ".." of a host directory, which mkdir, rmdir and mv link and unlink but the host keeps
 * to itself. Holds only where the guest's differ, and corrects the link counts to match.
 */
export class FolderDots {
  /** Set while it is a symbolic link to the directory that moves, and not the directory. */
  isPinned = false;
  private readonly differing = new Map<ByteString, FolderDirectory | undefined>();

  constructor(private readonly directory: FolderDirectory) {}

  get(name: ByteString): FolderDirectory | undefined {
    return this.differing.has(name) ? this.differing.get(name) : this.onHost(name);
  }

  set(name: ByteString, target: FolderDirectory | undefined): void {
    this.get(name)?.addLinks(-1);
    target?.addLinks(1);
    if (target === this.onHost(name)) this.differing.delete(name);
    else this.differing.set(name, target);
  }

  /** Goes back to the host's. */
  reset(): void {
    for (const name of this.differing.keys()) this.set(name, this.onHost(name));
  }

  private onHost(name: ByteString): FolderDirectory {
    return name === '.' ? this.directory : this.directory.parent;
  }
}
