import { CHMOD_BITS, fileType, isDirectory } from '../../abi/file-modes.js';
import type { AttributeChange, Attributes, NewFile, Stamp } from '../inode.js';
import { BaseInode, type NumberedStore } from './base-inode.js';

type InCoreAttributes = { -readonly [Key in keyof Attributes]: Attributes[Key] };

export function newAttributes({ mode, uid, gid, rdev }: NewFile, now: number): Attributes {
  return { mode, links: 0, uid, gid, rdev, size: 0, atime: now, mtime: now, ctime: now };
}

/** A file whose attributes are held in memory. As it stands it has no contents: a FIFO, device or name file. */
export class InCoreInode<Owner extends NumberedStore = NumberedStore> extends BaseInode<Owner> {
  protected readonly held: InCoreAttributes;
  private users = 0;
  private discarded = false;

  constructor(store: Owner, { mode, links, uid, gid, rdev, size, atime, mtime, ctime }: Attributes) {
    super(store, isDirectory(mode));
    this.held = { mode, links, uid, gid, rdev, size, atime, mtime, ctime };
  }

  get type(): number {
    return fileType(this.held.mode);
  }

  attributes(): Attributes {
    return { ...this.held };
  }

  change({ mode, uid, gid, atime, mtime }: AttributeChange): void {
    const { held } = this;
    if (mode !== undefined) held.mode = fileType(held.mode) | (mode & CHMOD_BITS);
    held.uid = uid ?? held.uid;
    held.gid = gid ?? held.gid;
    held.atime = atime ?? held.atime;
    held.mtime = mtime ?? held.mtime;
    held.ctime = this.store.context.now();
  }

  stamp(time: Stamp): void {
    if (this.store.readOnly) return;
    this.held[time] = this.store.context.now();
    if (time === 'mtime') this.held.ctime = this.held.mtime;
  }

  retain(_access: 'none' | 'read' | 'write'): void {
    this.users++;
  }

  release(): void {
    if (--this.users === 0) this.onIdle();
    this.discardIfUnused();
  }

  addLinks(count: number): void {
    this.held.links = Math.max(0, this.held.links + count);
    this.held.ctime = this.store.context.now();
    this.discardIfUnused();
  }

  /** The last user has gone. */
  protected onIdle(): void {}

  /** The last name and the last user have gone. */
  protected onDiscard(): void {}

  private discardIfUnused(): void {
    if (this.held.links > 0 || this.users > 0 || this.discarded) return;
    this.discarded = true;
    this.giveBackNumber();
    this.onDiscard();
  }
}
