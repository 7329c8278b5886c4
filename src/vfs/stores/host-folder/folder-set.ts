import type { ByteString } from '../../../base/bytes.js';
import type { HostFile, HostStatus } from '../../../host/files.js';
import type { Inode } from '../../inode.js';
import { isWithin, joinPath } from '../host-helpers.js';
import { FolderDirectory } from './folder-directory.js';
import { FolderFile } from './folder-file.js';
import { FolderIdentities } from './folder-identities.js';
import type { FolderStore } from './folder-store.js';

/** The folders of one host that a system has open. One may lie inside another. */
export class FolderSet {
  readonly identities = new FolderIdentities();
  readonly stores: FolderStore[] = [];
  /** A folder that xrun itself is using, and that no guest may see. */
  concealed: ByteString | undefined;

  add(store: FolderStore, status: HostStatus): void {
    this.stores.push(store);
    this.identities.add(store.root, undefined, status);
  }

  /** The innermost that holds a path. */
  storeAt(path: ByteString): FolderStore | undefined {
    return this.stores
      .filter((store) => store.contains(path))
      .sort((a, b) => b.path.length - a.path.length)[0];
  }

  /** `path` is free of symbolic links. */
  fileAt(path: ByteString): Inode | undefined {
    const store = this.storeAt(path);
    let file: Inode | undefined = store?.root;
    for (const spelling of path.slice(store?.path.length).split('/')) {
      if (spelling === '') continue;
      if (!(file instanceof FolderDirectory)) return undefined;
      const status: HostStatus | undefined = file.store.files.status(joinPath(file.path, spelling));
      file = status?.kind === 'symlink' ? undefined : status && file.fileAt({ spelling, status });
    }
    return file;
  }

  /** Whether moving or removing a directory would pull it from under a store, or from under xrun. */
  isInUse(directory: ByteString): boolean {
    const paths = [this.concealed, ...this.stores.map(({ path }) => path)];
    return paths.some((path) => path !== undefined && isWithin(path, directory));
  }

  /**
   * The inode of a file that is open as a standard stream. Its name is not known, so it may not be in any
   * folder; but if the guest comes upon it, this is what it finds.
   */
  redirectedFile(open: HostFile): Inode | undefined {
    const home = this.stores.findLast(({ readOnly }) => !readOnly) ?? this.stores.at(-1);
    if (!home) return undefined;
    const status = open.status();
    const file = this.identities.redirectedFile(status, () => new FolderFile(home, status));
    if (file instanceof FolderFile) file.redirected ??= open;
    return file;
  }
}
