import { EFBIG, EIO } from '../../abi/errno.js';
import { viewOf } from '../../base/bytes.js';
import type { WritableDisk } from '../../host/disk.js';
import { readExactly } from '../medium.js';
import { type Allocator, writeExactly } from './allocator.js';
import { type Branch, POINTER_SIZE, readPointers, subBranch, topBranches } from './block-map.js';
import type { DiskInode } from './disk-inode.js';
import { type Geometry, isDataBlock } from './super-block.js';

/** The data of the files on a mounted disk. Changes an inode's addresses, and leaves saving it to the caller. */
export class FileBlocks {
  private readonly branches: readonly Branch[];
  private readonly zeros: Uint8Array;

  constructor(
    private readonly disk: WritableDisk,
    private readonly geometry: Geometry,
    private readonly allocator: Allocator,
  ) {
    this.branches = topBranches(geometry);
    this.zeros = new Uint8Array(geometry.blockSize);
  }

  /** Reads up to the end of a block, and answers how much that was. */
  readSome(inode: DiskInode, position: number, target: Uint8Array): number {
    const { blockSize } = this.geometry;
    const part = target.subarray(0, blockSize - (position % blockSize));
    const block = this.find(inode, position, false);
    if (block === 0) part.fill(0);
    else if (this.disk.read(block * blockSize + (position % blockSize), part) < part.length) throw EIO;
    return part.length;
  }

  /** Writes up to the end of a block, and answers how much that was. */
  writeSome(inode: DiskInode, position: number, source: Uint8Array): number {
    const { blockSize } = this.geometry;
    const part = source.subarray(0, blockSize - (position % blockSize));
    writeExactly(this.disk, this.find(inode, position, true) * blockSize + (position % blockSize), part);
    return part.length;
  }

  /** Clears the last block past the end of the file, before the file grows over what was left there. */
  clearTail(inode: DiskInode): void {
    const used = inode.size % this.geometry.blockSize;
    if (used > 0 && this.find(inode, inode.size, false) !== 0) {
      this.writeSome(inode, inode.size, this.zeros.subarray(used));
    }
  }

  /** Frees every block that lies past the size. */
  trim(inode: DiskInode): void {
    const kept = Math.ceil(inode.size / this.geometry.blockSize);
    const seen = new Set<number>();

    /** Answers whether the pointer to the block is to be cleared. */
    const prune = (block: number, branch: Branch): boolean => {
      if (block === 0 || branch.first + branch.span <= kept) return false;
      const goes = branch.first >= kept;
      if (!isDataBlock(this.geometry, block) || seen.has(block)) return goes;
      seen.add(block);
      const pointers = (branch.span > 1 && readPointers(this.disk, this.geometry, block)) || [];
      // From the end, so that the next file gets the blocks in ascending order.
      for (let index = pointers.length - 1; index >= 0; index--) {
        const cleared = prune(pointers[index], subBranch(this.geometry, branch, index));
        if (cleared && !goes) this.setPointer(block, index, 0);
      }
      if (goes) this.allocator.freeBlock(block);
      return goes;
    };

    for (let index = this.branches.length - 1; index >= 0; index--) {
      if (prune(inode.addresses[index], this.branches[index])) inode.addresses[index] = 0;
    }
  }

  /** The block that holds a position, or 0 for a hole that is not to be filled. */
  private find(inode: DiskInode, position: number, fill: boolean): number {
    const { blockSize } = this.geometry;
    const wanted = Math.floor(position / blockSize);
    const top = this.branches.findIndex(({ first, span }) => wanted < first + span);
    if (top < 0) throw fill ? EFBIG : EIO;
    let branch = this.branches[top];
    if (fill) inode.addresses[top] ||= this.newBlock();
    let block = inode.addresses[top];
    while (block !== 0) {
      // Like the real kernel, it reads past the stated end of a file system, as far as the disk goes.
      if (fill ? !isDataBlock(this.geometry, block) : block < this.geometry.firstDataBlock) throw EIO;
      if (branch.span === 1) break;
      const index = Math.floor((wanted - branch.first) / subBranch(this.geometry, branch, 0).span);
      const pointer = readExactly(this.disk, block * blockSize + index * POINTER_SIZE, POINTER_SIZE);
      let next = viewOf(pointer).getUint32(0, true);
      if (next === 0 && fill) this.setPointer(block, index, (next = this.newBlock()));
      branch = subBranch(this.geometry, branch, index);
      block = next;
    }
    return block;
  }

  private newBlock(): number {
    const block = this.allocator.takeBlock();
    writeExactly(this.disk, block * this.geometry.blockSize, this.zeros);
    return block;
  }

  private setPointer(block: number, index: number, value: number): void {
    const pointer = new Uint8Array(POINTER_SIZE);
    viewOf(pointer).setUint32(0, value, true);
    writeExactly(this.disk, block * this.geometry.blockSize + index * POINTER_SIZE, pointer);
  }
}
