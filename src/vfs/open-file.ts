import type { Channel } from '../base/channel.js';
import type { DirectoryEntry, Inode } from './inode.js';
import type { Pipe } from './pipe.js';
import type { RecordLocks } from './record-locks.js';

/** O_NDELAY, O_APPEND and O_SYNC, with the bits of their byte that are kept and mean nothing. */
export const STATUS_FLAGS = 0o374;

/** What the kernel knows of a file while anything holds it. */
export class ActiveFile {
  holders = 0;
  writers = 0;
  /** Processes that run it as pure text. */
  runners = 0;
  locks: RecordLocks | undefined;
  pipe: Pipe | undefined;
  /** As on XENIX, a pipe or device is stamped only when its times are wanted, which spares each transfer the clock. */
  wasRead = false;
  wasWritten = false;

  constructor(readonly inode: Inode) {}

  settleTimes(): void {
    if (this.wasRead) this.inode.stamp?.('atime');
    if (this.wasWritten) this.inode.stamp?.('mtime');
    this.wasRead = this.wasWritten = false;
  }
}

export interface Access {
  readonly reads: boolean;
  readonly writes: boolean;
}

/** One entry of the system's file table: what dup and fork share. */
export class OpenFile {
  references = 1;
  position = 0;
  /** Of STATUS_FLAGS. */
  status = 0;
  /** Where reads and writes go when not to the inode. */
  channel: Channel | undefined;
  /** A directory's entries, taken when a reader starts, so that reading all of it is linear. */
  listing: readonly DirectoryEntry[] | undefined;
  /** Told when the last reference goes. */
  onClose: ((file: OpenFile) => void) | undefined;
  /** The directory whose ".." this was opened as. */
  climbedFrom: Inode | undefined;
  /** Whether its listing has all the host's symbolic links, even those that lead nowhere. */
  listsLinks = false;

  constructor(
    readonly inode: Inode,
    readonly active: ActiveFile,
    readonly type: number,
    readonly access: Access,
  ) {}
}
