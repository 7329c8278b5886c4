import { EROFS } from '../../../abi/errno.js';
import { type ByteString, encodeUtf8, printable } from '../../../base/bytes.js';
import { InputError } from '../../../base/input-error.js';
import type { HostFiles, HostStatus } from '../../../host/files.js';
import type { Store, StoreUsage } from '../../inode.js';
import type { NumberedStore } from '../base-inode.js';
import type { StoreContext } from '../context.js';
import { FolderDirectory } from './folder-directory.js';
import { FolderFile } from './folder-file.js';
import type { FolderInode, Place } from './folder-inode.js';
import { attempt, hostUsage, joinPath } from '../host-helpers.js';

export interface FolderStoreOptions {
  readonly files: HostFiles;
  /** As the user gave it: text, not bytes. */
  readonly path: string;
  readonly readOnly: boolean;
  /** Whose the host's files seem to be. */
  readonly owner: { readonly uid: number; readonly gid: number };
}

/** A host folder, and nothing outside it. */
export class FolderStore implements NumberedStore {
  readonly files: HostFiles;
  readonly readOnly: boolean;
  readonly owner: FolderStoreOptions['owner'];
  /** Free of symbolic links. */
  readonly path: ByteString;
  readonly root: FolderDirectory;
  readonly openFiles = new Set<FolderFile>();
  readonly unsynced = new Set<FolderFile | FolderDirectory>();
  private readonly byIdentity = new Map<string, FolderInode>();

  constructor(
    readonly context: StoreContext,
    { files, path, readOnly, owner }: FolderStoreOptions,
  ) {
    const realPath = attempt(() => files.realPath(encodeUtf8(path)));
    const status = realPath === undefined ? undefined : attempt(() => files.status(realPath));
    if (realPath === undefined || status?.kind !== 'directory') {
      throw new InputError(`${path} is not a folder that can be opened: check its name and permissions`);
    }
    this.files = files;
    this.readOnly = readOnly;
    this.owner = owner;
    this.path = realPath;
    this.root = new FolderDirectory(this, status);
    this.byIdentity.set(status.identity, this.root);
  }

  checkWritable(): void {
    if (this.readOnly) throw EROFS;
  }

  knows(status: HostStatus): boolean {
    const kind = this.byIdentity.get(status.identity)?.isDirectory ? 'directory' : 'file';
    return this.byIdentity.has(status.identity) && status.kind === kind;
  }

  /** Undefined for all but files and directories: a guest opens no host FIFO, socket or device. */
  inodeFor(place: Place, status: HostStatus): FolderInode | undefined {
    if (status.kind !== 'file' && status.kind !== 'directory') return undefined;
    if (!this.knows(status)) {
      this.byIdentity.set(
        status.identity,
        new (status.kind === 'file' ? FolderFile : FolderDirectory)(this, status),
      );
    }
    const inode = this.byIdentity.get(status.identity);
    inode?.seenAt(place);
    return inode;
  }

  forget(inode: FolderInode): void {
    this.byIdentity.delete(inode.identity);
    if (inode instanceof FolderFile || inode instanceof FolderDirectory) this.unsynced.delete(inode);
  }

  /** The file that a host symbolic link leads to, if that is inside the folder. */
  follow(link: ByteString): FolderInode | undefined {
    const target = attempt(() => this.files.realPath(link));
    if (target === undefined || !this.contains(target)) return undefined;
    let file: FolderInode | undefined = this.root;
    for (const name of target.slice(this.path.length).split('/')) {
      if (name) file = file instanceof FolderDirectory ? file.child(name) : undefined;
    }
    return file;
  }

  /** Tells the user why a file that the host shows is not there for the guest. */
  explainHidden(path: ByteString, { kind }: HostStatus): void {
    if (kind === 'other')
      this.context.warn(`${printable(path)} is a host FIFO, socket or device, which a guest cannot open`);
    const target = kind === 'symlink' ? attempt(() => this.files.realPath(path)) : undefined;
    if (target === undefined || this.contains(target)) return;
    this.context.warn(
      `${printable(path)} is a link to ${printable(target)}, outside the mounted folder: --mount that to reach it`,
    );
  }

  usage(): StoreUsage {
    return hostUsage(this.files, this.path, 'host');
  }

  sync(): void {
    for (const file of this.unsynced) {
      this.unsynced.delete(file);
      file.sync();
    }
  }

  /** The host already has every write, and flushes them in its own time, as for any other command. */
  close(): void {
    for (const file of this.openFiles) file.close();
  }

  private contains(path: ByteString): boolean {
    return path === this.path || path.startsWith(joinPath(this.path, ''));
  }
}

export function createFolderStore(context: StoreContext, options: FolderStoreOptions): Store {
  return new FolderStore(context, options);
}
