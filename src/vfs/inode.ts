import type { ByteString } from '../base/bytes.js';
import type { HostLocks } from '../host/locks.js';

/** Times are seconds since 1970. */
export interface Attributes {
  readonly mode: number;
  readonly links: number;
  readonly uid: number;
  readonly gid: number;
  readonly rdev: number;
  readonly size: number;
  readonly atime: number;
  readonly mtime: number;
  readonly ctime: number;
}

export type NewFile = Pick<Attributes, 'mode' | 'uid' | 'gid' | 'rdev'>;

/** A change of mode leaves the file's type as it is. */
export type AttributeChange = Partial<Pick<Attributes, 'mode' | 'uid' | 'gid' | 'atime' | 'mtime'>>;

/** A modification is also a change of status. */
export type Stamp = 'atime' | 'mtime' | 'ctime';

export interface DirectoryEntry {
  /** At most 14 bytes. */
  readonly name: ByteString;
  readonly ino: number;
}

/**
 * A file of any type in a store. While anything refers to it, one file is one object.
 *
 * The VFS above has already decided permissions, types, limits, EEXIST and EROFS. A store keeps
 * times and link counts, and throws only what it alone can know: ENOSPC, EIO, EXDEV, a host's refusal.
 * Names arrive as typed, and the store cuts them to 14 bytes.
 */
export interface Inode {
  readonly store: Store;
  /** 16 bits each, and unique as a pair. */
  readonly dev: number;
  readonly ino: number;
  /** Present where this is another view of a file: see stores/bind. Locks and links go to the original. */
  readonly original?: Inode;
  /** Whether this directory sees to names of over 14 bytes itself, as one on the host does. */
  readonly keepsLongNames?: boolean;

  attributes(): Attributes;
  change(change: AttributeChange): void;
  /** Sets a time to now, for a use that passes the store by, such as of a FIFO. It is no change to be saved. */
  stamp?(time: Stamp): void;

  /** Keeps the file alive, even once unlinked, until the matching `release`. Precedes read, write and resize. */
  retain(access: 'none' | 'read' | 'write'): void;
  release(): void;

  read(position: number, target: Uint8Array): number;
  /** May be short when space runs out; throws ENOSPC when nothing fits. */
  write(position: number, source: Uint8Array): number;
  /** Writes at the end in one step, even against other commands, and answers the new size. */
  append?(source: Uint8Array): number;
  resize(size: number): void;
  /** Present on a retained file that other commands can reach. */
  hostLocks?(): HostLocks | undefined;

  /** "." and ".." are entries like any other; ".." of a store's root is the root. */
  lookup(name: ByteString): Inode | undefined;
  /** In slot order. A removed entry leaves a slot with ino 0, so that a reader's offset stays good. */
  entries(): readonly DirectoryEntry[];
  /** A new directory starts without "." and "..": mkdir links them, and rmdir unlinks them. */
  create(name: ByteString, file: NewFile): Inode;
  /** The target may be a directory: mv renames one by link and unlink, and then relinks its "..". */
  link(name: ByteString, target: Inode): void;
  unlink(name: ByteString): void;
  /** The host's symbolic link of this name as an empty file, which can be linked and unlinked but not opened. */
  symbolicLink?(name: ByteString): Inode | undefined;
  /** The symbolic links that `entries` leaves out, since they lead outside, nowhere or round. */
  unlistedLinks?(): readonly DirectoryEntry[];
  /** The name is being used for a semaphore or shared data, which other commands that reach this directory cannot share. */
  announceUse?(name: ByteString): void;
}

export interface StoreUsage {
  /** Of 512 bytes. */
  readonly freeBlocks: number;
  readonly freeInodes: number;
  readonly name: ByteString;
  readonly pack: ByteString;
}

export interface Store {
  readonly root: Inode;
  readonly readOnly: boolean;
  usage(): StoreUsage;
  /** Makes all that was written durable. */
  sync(): void;
  /** Syncs, and gives back what it holds of the host. */
  close(): void;
}
