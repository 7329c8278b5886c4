import type { Report } from './medium.js';

export const LOST_AND_FOUND = 'lost+found';

/** How hard to look for what damage has hidden. With none of these, only what is reached is read. */
export interface Rescue {
  /** Reads all of a file system's inodes, to report the files that no directory reaches. */
  readonly thorough?: boolean;
  /** Takes those files too, and those past the end of an archive. */
  readonly salvage?: boolean;
  /** Takes a line that is worth knowing, but is no damage. */
  readonly note?: Report;
  /** Told how far the search of a disk has got. */
  readonly searching?: (name: string, done: number, total: number) => void;
}
