// Where a file system's inodes and blocks lie, when its super-block cannot be taken at its word.

import { isDirectory } from '../../abi/file-modes.js';
import { viewOf } from '../../base/bytes.js';
import { MAX_FLOPPY_BYTES } from '../limits.js';
import { type Medium, SECTOR_SIZE, tryRead, unlessDamaged } from '../medium.js';
import { dotEntries } from './directory.js';
import { readInode } from './disk-inode.js';
import { inodesWithData } from './inode-table.js';
import { type Geometry, geometryOf, INODE_SIZE, ROOT_INODE } from './super-block.js';

const MAX_BLOCKS = 2 ** 24;
const MAX_CACHED_BLOCKS = 100;
/** The size of a block, and where the inodes start. */
const SHAPES = [
  [1024, 2048],
  [512, 1024],
  [512, 2048],
] as const;
/** How many inodes to try for a directory, where the root is lost. */
const SAMPLED_INODES = 2048;

/**
 * A floppy that was swapped while mounted has another's super-block, with too small a size, and the kernel
 * reads it all the same. A directory that lies past the stated end tells that from a bad block number.
 */
export function withTrueSize(medium: Medium, geometry: Geometry): Geometry {
  const { blockSize, inodeCount } = geometry;
  const blockCount = Math.floor(medium.size / blockSize);
  if (medium.size > MAX_FLOPPY_BYTES || blockCount <= geometry.blockCount) return geometry;
  for (let ino = ROOT_INODE; ino <= inodeCount; ino++) {
    const inode = unlessDamaged(() => readInode(medium, geometry, ino));
    if (!inode || !isDirectory(inode.mode) || inode.addresses[0] < geometry.blockCount) continue;
    if (dotEntries(medium, inode.addresses[0] * blockSize)?.self === ino) return { ...geometry, blockCount };
  }
  return geometry;
}

/** Interleaving may put data before a directory's block, so inodes and data are allowed to overlap. */
function inodesUpTo(block: number, blockSize: number, inodeTable: number): Geometry {
  return { ...geometryOf(blockSize, block, MAX_BLOCKS, inodeTable), firstDataBlock: 3 };
}

/** With no super-block to go by: finds a root directory, which lies just after the inodes. */
export function guessGeometry(medium: Medium): Geometry | undefined {
  for (const [blockSize, inodeTable] of SHAPES) {
    const root = unlessDamaged(() => readInode(medium, inodesUpTo(5, blockSize, inodeTable), ROOT_INODE));
    if (!root || !isDirectory(root.mode) || root.addresses[0] * blockSize <= inodeTable) continue;
    if (dotEntries(medium, root.addresses[0] * blockSize)?.self === ROOT_INODE)
      return inodesUpTo(root.addresses[0], blockSize, inodeTable);
  }
  return undefined;
}

/** With the root gone too, as when a floppy loses its first track: any directory that knows its own number. */
export function guessGeometryWithoutRoot(medium: Medium): Geometry | undefined {
  for (const [blockSize, inodeTable] of SHAPES) {
    const sample = inodesUpTo((inodeTable + SAMPLED_INODES * INODE_SIZE) / blockSize, blockSize, inodeTable);
    const blocks = [...inodesWithData(medium, sample)]
      .filter(([, { mode, addresses }]) => isDirectory(mode) && addresses[0] * blockSize > inodeTable)
      .filter(([ino, { addresses }]) => dotEntries(medium, addresses[0] * blockSize)?.self === ino)
      .map(([, { addresses }]) => addresses[0]);
    if (blocks.length > 0) return inodesUpTo(Math.min(...blocks), blockSize, inodeTable);
  }
  return undefined;
}

/** Super-blocks had no magic number at first. Their sizes and list of free blocks must fit the root directory. */
export function earlyGeometry(medium: Medium): Geometry | undefined {
  const guessed = guessGeometry(medium);
  const bytes = guessed && tryRead(medium, guessed.inodeTable / 2, SECTOR_SIZE);
  if (!bytes) return undefined;
  const view = viewOf(bytes);
  const [firstData, blocks, cached] = [
    view.getUint16(0, true),
    view.getUint32(2, true),
    view.getUint16(6, true),
  ];
  const geometry = geometryOf(guessed.blockSize, firstData, blocks, guessed.inodeTable);
  if (geometry.inodeCount < ROOT_INODE || blocks > MAX_BLOCKS || cached > MAX_CACHED_BLOCKS) return undefined;
  const free = Array.from({ length: cached }, (_, index) => view.getUint32(8 + 4 * index, true));
  const [root] = readInode(medium, guessed, ROOT_INODE).addresses;
  const fits = [root, ...free].every((block) => block === 0 || (block >= firstData && block < blocks));
  return fits ? geometry : undefined;
}
