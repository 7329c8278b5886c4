import { isDirectory } from '../../abi/file-modes.js';
import { type Medium, SECTOR_SIZE } from '../medium.js';
import { findSector } from '../sectors.js';
import { topBranches } from './block-map.js';
import { decodeInode, type DiskInode, hasBlocks } from './disk-inode.js';
import { type Geometry, INODE_SIZE, isDataBlock } from './super-block.js';

/** The most that XENIX allows. */
const MAX_LINKS = 1000;

/** A file or directory whose blocks agree with its size, as bytes that are no inode hardly ever do. */
function isCredible(geometry: Geometry, { mode, links, size, addresses }: DiskInode): boolean {
  if (links > MAX_LINKS || size <= 0 || !addresses.some(Boolean)) return false;
  if (isDirectory(mode) && addresses[0] === 0) return false;
  const branches = topBranches(geometry);
  const used = addresses.flatMap((block, index) => (block === 0 ? [] : [{ block, ...branches[index] }]));
  const sound = used.filter(
    ({ block, first }) => isDataBlock(geometry, block) && first * geometry.blockSize < size,
  );
  const last = used.at(-1)!;
  return 2 * sound.length > used.length && size <= (last.first + last.span) * geometry.blockSize;
}

/** The files and directories that hold data, by number, whether or not they have a name. */
export function inodesWithData(medium: Medium, geometry: Geometry): Map<number, DiskInode> {
  const inodes = new Map<number, DiskInode>();
  const { inodeTable, inodeCount, blockSize } = geometry;
  const onMedium = { ...geometry, blockCount: Math.min(geometry.blockCount, medium.size / blockSize + 1) };
  // A guessed table may be too long: it ends where the first data is.
  let end = inodeTable + Math.ceil((inodeCount * INODE_SIZE) / SECTOR_SIZE) * SECTOR_SIZE;
  findSector(medium, inodeTable, end, (bytes, offset, position) => {
    for (let at = 0; at < SECTOR_SIZE; at += INODE_SIZE) {
      const ino = (position + at - inodeTable) / INODE_SIZE + 1;
      if (ino > inodeCount || !hasBlocks(bytes[offset + at + 1] << 8)) continue;
      const inode = decodeInode(bytes.subarray(offset + at, offset + at + INODE_SIZE));
      if (!isCredible(onMedium, inode)) continue;
      inodes.set(ino, inode);
      const later = inode.addresses.filter(
        (block) => isDataBlock(geometry, block) && block * blockSize > position,
      );
      end = Math.min(end, ...later.map((block) => block * blockSize));
    }
    return position + SECTOR_SIZE >= end;
  });
  return inodes;
}
