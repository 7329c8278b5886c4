// A host folder as a store. FolderDirectory turns XENIX's mknod, link and unlink into the host's mkdir, rename
// and rmdir; FolderFile passes reads and writes straight on; FolderLink is a symbolic link. All the folders of a
// system are in one FolderSet, so that a host file is one inode however it is reached.
import { EROFS } from '../../../abi/errno.js';
import { ANY_EXECUTE_BIT } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { HostFiles, HostStatus } from '../../../host/files.js';
import type { Inode, Store, StoreUsage } from '../../inode.js';
import type { Identity } from '../../permissions.js';
import type { NumberedStore } from '../base-inode.js';
import { createBindStore } from '../bind/bind-store.js';
import type { StoreContext } from '../context.js';
import { hostUsage, isWithin } from '../host-helpers.js';
import type { Announcements } from './folder-announcements.js';
import { FolderDirectory } from './folder-directory.js';
import { FolderFile } from './folder-file.js';
import type { FolderInode, HostName } from './folder-inode.js';
import { FolderSet } from './folder-set.js';
import { realFolder } from './real-folder.js';

export interface FolderStoreOptions {
  readonly files: HostFiles;
  /** As the user gave it: text, not bytes. */
  readonly path: string;
  readonly readOnly: boolean;
  /** Whose the host's files seem to be. */
  readonly owner: Identity;
  /** Whether it is a layer of the guest's root. */
  readonly isRoot?: boolean;
  readonly folders?: FolderSet;
}

/** A host folder, and nothing outside it. */
export class FolderStore implements NumberedStore {
  readonly files: HostFiles;
  readonly readOnly: boolean;
  readonly owner: Identity;
  readonly isRoot: boolean;
  readonly folders: FolderSet;
  /** Free of symbolic links. */
  readonly path: ByteString;
  readonly root: FolderDirectory;
  /** False where the host knows only whether a file may be written, as Windows does. */
  readonly hasModes: boolean;
  readonly openFiles = new Set<FolderFile>();
  readonly announcements: Announcements = new Map();
  readonly unsynced = new Set<FolderFile | FolderDirectory>();
  /** The files with an owner or mode from the guest, and the directories with names that the host lacks. */
  readonly annotated = new Set<FolderInode>();
  /** Set when any of those may have changed. */
  hasNewNotes = false;
  /** Run at each sync and at the close, to keep what the host does not. */
  keepNotes: (() => void) | undefined;
  private readonly views = new WeakMap<Inode, Inode>();

  constructor(
    readonly context: StoreContext,
    { files, path, readOnly, owner, isRoot = false, folders = new FolderSet() }: FolderStoreOptions,
  ) {
    this.files = files;
    this.readOnly = readOnly;
    this.owner = owner;
    this.isRoot = isRoot;
    this.folders = folders;
    this.path = realFolder(files, path);
    const status = files.status(this.path)!;
    this.hasModes = (status.permissions & ANY_EXECUTE_BIT) !== 0;
    this.root = new FolderDirectory(this, status);
    folders.add(this, status);
  }

  checkWritable(): void {
    if (this.readOnly) throw EROFS;
  }

  contains(path: ByteString): boolean {
    return isWithin(path, this.path);
  }

  /** Undefined for all but files and directories: a guest opens no host FIFO, socket or device. */
  inodeFor(name: HostName, status: HostStatus): FolderInode | undefined {
    if (status.kind !== 'file' && status.kind !== 'directory') return undefined;
    const { identities } = this.folders;
    let inode = identities.find(name, status);
    if (!inode) {
      // A stranger counts only if our path still leads to its directory, and not through some link to the outside.
      if (!name.parent.locate()) return undefined;
      inode = new (status.kind === 'file' ? FolderFile : FolderDirectory)(this, status);
      identities.add(inode, name, status);
    }
    if (!inode.isDirectory || inode.store === this) inode.seenAt(name);
    return inode;
  }

  /** A file that may belong to another store, as it is to appear in this one: under `parent`, and no more writable. */
  show(file: Inode, parent: FolderDirectory | undefined): Inode {
    const isCovered = file instanceof FolderDirectory && parent !== undefined;
    if (file.store === this || (!isCovered && (!this.readOnly || file.store.readOnly))) return file;
    let view = this.views.get(file);
    if (!view) this.views.set(file, (view = createBindStore(file, this.readOnly, () => parent).root));
    return view;
  }

  noteOwned(inode: FolderInode): void {
    this.annotated.add(inode);
    this.hasNewNotes = true;
  }

  forget(inode: FolderInode): void {
    this.folders.identities.forget(inode);
    this.annotated.delete(inode);
    if (inode instanceof FolderFile || inode instanceof FolderDirectory) this.unsynced.delete(inode);
  }

  usage(): StoreUsage {
    return hostUsage(this.files, this.path, 'host');
  }

  sync(): void {
    for (const file of this.unsynced) {
      this.unsynced.delete(file);
      file.sync();
    }
    this.keepNotes?.();
  }

  /** The host already has every write, and flushes them in its own time, as for any other command. */
  close(): void {
    for (const withdraw of this.announcements.values()) withdraw();
    for (const file of this.annotated) if (file instanceof FolderDirectory) file.remembered.copyFilesToHost();
    for (const file of this.openFiles) file.close();
    this.keepNotes?.();
  }
}

export function createFolderStore(context: StoreContext, options: FolderStoreOptions): Store {
  return new FolderStore(context, options);
}
