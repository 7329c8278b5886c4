import { EACCES, ENOENT } from '../../../abi/errno.js';
import {
  ACCESS_BITS,
  CHMOD_BITS,
  OWNER_READS_AND_WRITES,
  S_IFDIR,
  S_IFREG,
} from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { HostFile, HostStatus } from '../../../host/files.js';
import type { AttributeChange, Attributes, NewFile, Stamp } from '../../inode.js';
import { BaseInode } from '../base-inode.js';
import { attempt } from '../host-helpers.js';
import type { FolderDirectory } from './folder-directory.js';
import type { FolderStore } from './folder-store.js';

const MAX_LONG = 0x7fffffff;
const OWNER_WRITES = 0o200;
const OWNER_READS_AND_SEARCHES = 0o500;

/** A name in a host directory, as the host spells it. */
export interface HostName {
  readonly parent: FolderDirectory;
  readonly spelling: ByteString;
}

export function isSameName(one: HostName | undefined, other: HostName): boolean {
  return one?.parent === other.parent && one.spelling === other.spelling;
}

/** A name that the guest has linked and the host does not have. The file moves there when its own name goes. */
export interface FurtherName {
  readonly parent: FolderDirectory;
  readonly name: ByteString;
}

export interface Location {
  readonly path: ByteString;
  readonly status: HostStatus;
}

/** What the guest has said of a file that the host is not to hold. */
export interface Ownership {
  readonly uid: number;
  readonly gid: number;
  /** The guest's permissions count until someone else changes the host's. */
  readonly permissions?: { readonly guest: number; readonly host: number } | undefined;
}

/** What goes on the host: no set-id or sticky bit, and no directory that xrun could not enter. */
export function hostPermissions(mode: number, forDirectory: boolean): number {
  return (mode & ACCESS_BITS) | (forDirectory ? OWNER_READS_AND_SEARCHES : 0);
}

/** A host file or directory. */
export abstract class FolderInode extends BaseInode<FolderStore> {
  /** Undefined until the guest has set any of it. */
  ownership: Ownership | undefined;
  furtherNames: FurtherName[] = [];
  protected users = 0;
  /** It has lost its last name through this store. */
  protected removed = false;
  protected linkCorrection = 0;
  /** When the guest did what the host has not seen. */
  private readonly stamps = { atime: 0, mtime: 0, ctime: 0 };
  /** What utime gave, until the guest reads. The host's own moves when xrun lists or meets the end of the file. */
  protected givenAtime: number | undefined;

  constructor(
    store: FolderStore,
    protected lastStatus: HostStatus,
  ) {
    super(store, lastStatus.kind === 'directory');
  }

  abstract seenAt(name: HostName): void;
  abstract wasLastSeenAt(name: HostName): boolean;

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
    this.own({ uid, gid, permissions: { guest: mode & CHMOD_BITS, host: this.lastStatus.permissions } });
    return this;
  }

  attributes(): Attributes {
    const current = this.currentStatus();
    const status = (this.lastStatus = current ?? this.lastStatus);
    const { uid, gid } = this.ownership ?? this.store.owner;
    return {
      mode: (this.isDirectory ? S_IFDIR : S_IFREG) | this.guestPermissions(status),
      links: current && !this.removed ? this.linkCount(status) : 0,
      uid,
      gid,
      rdev: 0,
      size: Math.min(status.size, MAX_LONG),
      atime: this.givenAtime ?? Math.max(this.guestTime(status.atime), this.stamps.atime),
      mtime: Math.max(this.guestTime(status.mtime), this.stamps.mtime),
      ctime: Math.max(this.guestTime(status.ctime), this.stamps.ctime),
    };
  }

  change({ mode, uid, gid, atime, mtime }: AttributeChange): void {
    this.store.checkWritable();
    const before = this.ownership ?? { ...this.store.owner, permissions: undefined };
    const permissions = mode === undefined ? before.permissions : this.changeMode(mode);
    if (mode !== undefined || uid !== undefined || gid !== undefined)
      this.own({ uid: uid ?? before.uid, gid: gid ?? before.gid, permissions });
    if (atime !== undefined || mtime !== undefined) this.changeTimes(atime, mtime);
    if (atime !== undefined) [this.givenAtime, this.stamps.atime] = [atime, 0];
    if (mtime !== undefined) this.stamps.mtime = 0;
    this.stamp('ctime');
  }

  stamp(time: Stamp): void {
    if (this.store.readOnly) return;
    this.stamps[time] = this.store.context.now();
    if (time === 'mtime') this.stamps.ctime = this.stamps.mtime;
    if (time === 'atime') this.givenAtime = undefined;
  }

  retain(_access: 'none' | 'read' | 'write'): void {
    this.users++;
  }

  release(): void {
    if (--this.users === 0 && this.removed) this.giveBackNumber();
  }

  addLinks(count: number): void {
    this.linkCorrection += count;
    this.stamp('ctime');
  }

  markRemoved(): void {
    this.removed = true;
    this.store.forget(this);
    if (this.users === 0) this.giveBackNumber();
  }

  protected linkCount(status: HostStatus): number {
    return Math.max(1, status.links) + this.linkCorrection;
  }

  protected isSameFile({ inodeNumber, kind }: HostStatus): boolean {
    return inodeNumber === this.lastStatus.inodeNumber && kind === this.lastStatus.kind;
  }

  protected check(path: ByteString): Location | undefined {
    const status = this.removed ? undefined : this.store.files.status(path);
    return status && this.isSameFile(status) ? { path, status } : undefined;
  }

  /**
   * The guest's super-user is held back by no mode, but xrun may be. So when the host refuses, the owner is
   * lent the rights for a moment: to read always, and to write only where the guest itself set the mode.
   */
  protected withRights<Result>({ path, status }: Location, rights: number, act: () => Result): Result {
    try {
      return act();
    } catch (error) {
      const { files, readOnly } = this.store;
      const { permissions } = status;
      const mayLend = !(rights & OWNER_WRITES) || this.ownership?.permissions?.host === permissions;
      if (error !== EACCES || readOnly || !mayLend || (permissions & rights) === rights) throw error;
      if (!attempt(() => (files.setPermissions(path, permissions | rights), true))) throw error;
      try {
        return act();
      } finally {
        attempt(() => files.setPermissions(this.mustLocate().path, permissions));
      }
    }
  }

  private own(ownership: Ownership): void {
    this.ownership = ownership;
    this.store.noteOwned(this);
  }

  private guestPermissions({ permissions }: HostStatus): number {
    const set = this.ownership?.permissions;
    if (set?.host === permissions) return set.guest;
    if (this.store.hasModes) return permissions;
    return this.isDirectory || permissions & OWNER_WRITES ? 0o755 : 0o555;
  }

  private currentStatus(): HostStatus | undefined {
    return this.handle()?.status() ?? this.locate()?.status;
  }

  private guestTime(seconds: number): number {
    return Math.max(0, Math.min(MAX_LONG, this.store.context.timeShift.toGuest(Math.floor(seconds))));
  }

  private changeMode(mode: number): Ownership['permissions'] {
    const wanted = hostPermissions(mode, this.isDirectory);
    const path = this.locate()?.path;
    // By name where there is one: Windows changes no mode through a descriptor that was opened to read.
    if (path === undefined && this.handle()) this.handle()!.setPermissions(wanted);
    else this.store.files.setPermissions(path ?? this.mustLocate().path, wanted);
    return { guest: mode & CHMOD_BITS, host: this.currentStatus()?.permissions ?? wanted };
  }

  private changeTimes(atime: number | undefined, mtime: number | undefined): void {
    const { timeShift } = this.store.context;
    const status = this.currentStatus() ?? this.lastStatus;
    const accessed = atime === undefined ? status.atime : timeShift.toHost(atime);
    const modified = mtime === undefined ? status.mtime : timeShift.toHost(mtime);
    if (!this.locate() && this.handle()) return this.handle()!.setTimes(accessed, modified);
    const location = this.mustLocate();
    this.withRights(location, OWNER_READS_AND_WRITES, () =>
      this.store.files.setTimes(location.path, accessed, modified),
    );
  }
}
