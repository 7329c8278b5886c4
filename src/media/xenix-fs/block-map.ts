import { viewOf } from '../../base/bytes.js';
import type { Disk } from '../../host/disk.js';
import { tryRead } from '../medium.js';
import type { Piece } from '../nodes.js';
import { ADDRESS_COUNT, type DiskInode } from './disk-inode.js';
import { type Geometry, isDataBlock } from './super-block.js';

export const DIRECT_BLOCKS = 10;
export const POINTER_SIZE = 4;

/** The blocks of a file that one address leads to. With a span of 1 it is a data block, else an indirect one. */
export interface Branch {
  readonly first: number;
  readonly span: number;
}

/** What each address of an inode covers. */
export function topBranches({ blockSize }: Geometry): Branch[] {
  let next = 0;
  return Array.from({ length: ADDRESS_COUNT }, (_, index) => {
    const branch = {
      first: next,
      span: (blockSize / POINTER_SIZE) ** Math.max(0, index + 1 - DIRECT_BLOCKS),
    };
    next += branch.span;
    return branch;
  });
}

export function subBranch({ blockSize }: Geometry, { first, span }: Branch, index: number): Branch {
  const subSpan = span / (blockSize / POINTER_SIZE);
  return { first: first + index * subSpan, span: subSpan };
}

export function readPointers(disk: Disk, { blockSize }: Geometry, block: number): number[] | undefined {
  const bytes = tryRead(disk, block * blockSize, blockSize);
  if (!bytes) return undefined;
  const view = viewOf(bytes);
  const pointers: number[] = [];
  for (let at = 0; at < blockSize; at += POINTER_SIZE) pointers.push(view.getUint32(at, true));
  return pointers;
}

/**
 * Where a file's bytes lie. `claim` is asked for each block, and may give a reason to count it as lost.
 * A file cannot use a block twice, which bounds the work by the size of the disk.
 */
export function locatePieces(
  disk: Disk,
  geometry: Geometry,
  inode: DiskInode,
  claim?: (block: number) => string | undefined,
): Piece[] {
  const { blockSize } = geometry;
  const pieces: Piece[] = [];
  const seen = new Set<number>();

  const add = (piece: Piece): void => {
    const last = pieces.at(-1);
    const continues =
      last &&
      last.start + last.length === piece.start &&
      (last.lost === undefined && piece.lost === undefined
        ? last.position + last.length === piece.position
        : last.lost !== undefined && piece.lost !== undefined);
    if (continues) pieces[pieces.length - 1] = { ...last, length: last.length + piece.length };
    else pieces.push(piece);
  };

  const faultOf = (block: number): string | undefined => {
    if (!isDataBlock(geometry, block)) return `bad block number ${block}`;
    if (block * blockSize >= disk.size) return 'the image ends before the file does';
    if (seen.has(block)) return `block ${block} is used twice`;
    seen.add(block);
    return claim?.(block);
  };

  const visit = (block: number, branch: Branch): void => {
    const start = branch.first * blockSize;
    if (block === 0 || start >= inode.size) return;
    const length = Math.min(branch.span * blockSize, inode.size - start);
    const lost = faultOf(block);
    if (lost) return add({ start, length, lost });
    if (branch.span === 1) return add({ start, length, medium: disk, position: block * blockSize });
    const pointers = readPointers(disk, geometry, block);
    if (!pointers) return add({ start, length, lost: `indirect block ${block} is unreadable` });
    pointers.forEach((pointer, index) => visit(pointer, subBranch(geometry, branch, index)));
  };

  topBranches(geometry).forEach((branch, index) => visit(inode.addresses[index], branch));
  return pieces;
}
