// The limit that ulimit sets holds for every write to a disk, and so for directories and pipes too.
import { EFBIG } from '../abi/errno.js';
import { DIRECTORY_ENTRY } from '../abi/structures.js';
import type { ByteString } from '../base/bytes.js';
import type { Inode } from './inode.js';
import type { Identity } from './permissions.js';
import { cutName } from './stores/names.js';

const BLOCK_SIZE = 1024;
/** No XENIX directory is larger, since an inode number has 16 bits. */
const LARGEST_DIRECTORY = 0x10000 * DIRECTORY_ENTRY.size;

export interface Writer extends Identity {
  readonly fileSizeLimit?: number;
}

/** Only for a plain file is the limit exact. For the others it is checked at each block. */
export const limitInWholeBlocks = (limit: number): number => Math.ceil(limit / BLOCK_SIZE) * BLOCK_SIZE;

/** For the entry of that name, or else the gap that a new one would take. */
export function requireEntryWithinLimit(directory: Inode, name: ByteString, writer: Writer): void {
  const { fileSizeLimit = Infinity } = writer;
  if (fileSizeLimit >= LARGEST_DIRECTORY) return;
  const entries = directory.entries();
  const allowed = entries.slice(0, limitInWholeBlocks(fileSizeLimit) / DIRECTORY_ENTRY.size);
  if (allowed.length * DIRECTORY_ENTRY.size < limitInWholeBlocks(fileSizeLimit)) return;
  const exists = directory.lookup(name) !== undefined;
  if (!allowed.some((entry) => (exists ? entry.ino !== 0 && entry.name === cutName(name) : entry.ino === 0)))
    throw EFBIG;
}
