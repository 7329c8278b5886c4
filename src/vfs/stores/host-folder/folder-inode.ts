import { ENOENT } from '../../../abi/errno.js';
import { S_IFDIR, S_IFREG } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { HostFile, HostStatus } from '../../../host/files.js';
import type { AttributeChange, Attributes, NewFile } from '../../inode.js';
import { BaseInode, PERMISSION_BITS } from '../base-inode.js';
import type { FolderDirectory } from './folder-directory.js';
import type { FolderStore } from './folder-store.js';

const MAX_LONG = 0x7fffffff;
export const PLAIN_PERMISSIONS = 0o777;

/** A name on the host. */
export interface Place {
  readonly parent: FolderDirectory;
  readonly name: ByteString;
}

export interface Location {
  readonly path: ByteString;
  readonly status: HostStatus;
}

/** What goes on the host: no set-id or sticky bit, and nothing that would lock xrun out. */
export function hostPermissions(mode: number, forDirectory: boolean): number {
  return (mode & PLAIN_PERMISSIONS) | (forDirectory ? 0o700 : 0o600);
}

/** A host file or directory, with what the guest has said of it that the host is not to hold. */
export abstract class FolderInode extends BaseInode<FolderStore> {
  protected users = 0;
  /** It has lost its last name through this store. */
  protected removed = false;
  private uid = this.store.owner.uid;
  private gid = this.store.owner.gid;
  /** The guest's permissions count until someone else changes the host's. */
  private permissions: { readonly guest: number; readonly host: number } | undefined;
  private changedAt = 0;

  constructor(
    store: FolderStore,
    protected lastStatus: HostStatus,
  ) {
    super(store, lastStatus.kind === 'directory');
  }

  get identity(): string {
    return this.lastStatus.identity;
  }

  abstract seenAt(place: Place): void;

  /** A path that leads to this very file now. One that did before may since lead anywhere. */
  abstract locate(): Location | undefined;

  /** For the attributes of an open file, which may have no name. */
  protected handle(): HostFile | undefined {
    return undefined;
  }

  mustLocate(): Location {
    const location = this.locate();
    if (!location) throw ENOENT;
    return location;
  }

  /** Takes the owner and mode that it was made with. */
  madeAs({ mode, uid, gid }: NewFile): this {
    this.uid = uid;
    this.gid = gid;
    this.permissions = { guest: mode & PERMISSION_BITS, host: this.lastStatus.permissions };
    return this;
  }

  attributes(): Attributes {
    const current = this.currentStatus();
    const status = (this.lastStatus = current ?? this.lastStatus);
    const permissions = this.permissions?.host === status.permissions ? this.permissions.guest : undefined;
    return {
      mode: (this.isDirectory ? S_IFDIR : S_IFREG) | (permissions ?? status.permissions),
      links: current && !this.removed ? this.linkCount(status) : 0,
      uid: this.uid,
      gid: this.gid,
      rdev: 0,
      size: Math.min(status.size, MAX_LONG),
      atime: this.guestTime(status.atime),
      mtime: this.guestTime(status.mtime),
      ctime: Math.max(this.guestTime(status.ctime), this.changedAt),
    };
  }

  change({ mode, uid, gid, atime, mtime }: AttributeChange): void {
    this.store.checkWritable();
    if (mode !== undefined) this.changeMode(mode);
    if (atime !== undefined || mtime !== undefined) this.changeTimes(atime, mtime);
    this.uid = uid ?? this.uid;
    this.gid = gid ?? this.gid;
    this.changedAt = this.store.context.now();
  }

  retain(_access: 'none' | 'read' | 'write'): void {
    this.users++;
  }

  release(): void {
    if (--this.users === 0 && this.removed) this.giveBackNumber();
  }

  markRemoved(): void {
    this.removed = true;
    this.store.forget(this);
    if (this.users === 0) this.giveBackNumber();
  }

  protected linkCount(status: HostStatus): number {
    return status.links;
  }

  protected check(path: ByteString): Location | undefined {
    const status = this.removed ? undefined : this.store.files.status(path);
    const same = status?.identity === this.identity && status.kind === this.lastStatus.kind;
    return same ? { path, status } : undefined;
  }

  private currentStatus(): HostStatus | undefined {
    return this.handle()?.status() ?? this.locate()?.status;
  }

  private guestTime(seconds: number): number {
    return Math.max(0, Math.min(MAX_LONG, this.store.context.timeShift.toGuest(Math.floor(seconds))));
  }

  private changeMode(mode: number): void {
    const wanted = hostPermissions(mode, this.isDirectory);
    const handle = this.handle();
    if (handle) handle.setPermissions(wanted);
    else this.store.files.setPermissions(this.mustLocate().path, wanted);
    this.permissions = { guest: mode & PERMISSION_BITS, host: this.currentStatus()?.permissions ?? wanted };
  }

  private changeTimes(atime: number | undefined, mtime: number | undefined): void {
    const { timeShift } = this.store.context;
    const status = this.currentStatus() ?? this.lastStatus;
    const accessed = atime === undefined ? status.atime : timeShift.toHost(atime);
    const modified = mtime === undefined ? status.mtime : timeShift.toHost(mtime);
    const handle = this.handle();
    if (handle) handle.setTimes(accessed, modified);
    else this.store.files.setTimes(this.mustLocate().path, accessed, modified);
  }
}
