import { EIO, ENOSPC } from '../../abi/errno.js';
import { viewOf } from '../../base/bytes.js';
import type { WritableDisk } from '../../host/disk.js';
import { readExactly } from '../medium.js';
import { inodePosition, readInode } from './disk-inode.js';
import { CACHED_INODES, INODE_SIZE, isDataBlock, ROOT_INODE, type SuperBlock } from './super-block.js';

export function writeExactly(disk: WritableDisk, position: number, bytes: Uint8Array): void {
  if (disk.write(position, bytes) !== bytes.length) throw EIO;
}

/** A 16-bit count followed by that many numbers, used from the end. */
class NumberStack {
  private readonly view: DataView;
  private readonly capacity: number;

  constructor(
    readonly bytes: Uint8Array,
    private readonly width: 2 | 4,
  ) {
    this.view = viewOf(bytes);
    this.capacity = (bytes.length - 2) / width;
  }

  /** An impossible count reads as none. */
  get count(): number {
    const count = this.view.getUint16(0, true);
    return count > this.capacity ? 0 : count;
  }

  set count(count: number) {
    this.view.setUint16(0, count, true);
  }

  get isFull(): boolean {
    return this.count === this.capacity;
  }

  get top(): number {
    const at = 2 + (this.count - 1) * this.width;
    return this.width === 2 ? this.view.getUint16(at, true) : this.view.getUint32(at, true);
  }

  push(value: number): void {
    const at = 2 + this.count++ * this.width;
    if (this.width === 2) this.view.setUint16(at, value, true);
    else this.view.setUint32(at, value, true);
  }
}

/**
 * The free blocks form a chain of lists: the bottom entry of each is the block that holds the next, or 0.
 * The free inodes are those with no mode; the super-block only remembers some of them.
 */
export class Allocator {
  private readonly blocks: NumberStack;
  private readonly inodes: NumberStack;
  /** No inode below this is free, but for those in `inodes`. */
  private searchFrom = ROOT_INODE + 1;

  constructor(
    private readonly disk: WritableDisk,
    private readonly superBlock: SuperBlock,
  ) {
    this.blocks = new NumberStack(superBlock.freeList, 4);
    this.inodes = new NumberStack(superBlock.inodeList, 2);
  }

  /** The block holds whatever it held before. */
  takeBlock(): number {
    const { blocks, superBlock } = this;
    while (blocks.count > 0 && blocks.top !== 0) {
      const block = blocks.top;
      const usable = isDataBlock(superBlock.geometry, block);
      if (usable && blocks.count === 1) {
        blocks.bytes.set(readExactly(this.disk, block * superBlock.geometry.blockSize, blocks.bytes.length));
      } else {
        blocks.count--;
      }
      if (usable) {
        superBlock.freeBlocks--;
        return block;
      }
    }
    throw ENOSPC;
  }

  freeBlock(block: number): void {
    const { blocks, superBlock } = this;
    if (blocks.count === 0) blocks.push(0);
    if (blocks.isFull) {
      writeExactly(this.disk, block * superBlock.geometry.blockSize, blocks.bytes);
      blocks.count = 0;
    }
    blocks.push(block);
    superBlock.freeBlocks++;
  }

  takeInode(): number {
    const { inodes, superBlock } = this;
    const { geometry } = superBlock;
    for (;;) {
      if (inodes.count === 0) this.findFreeInodes();
      const ino = inodes.top;
      inodes.count--;
      if (ino > ROOT_INODE && ino <= geometry.inodeCount && readInode(this.disk, geometry, ino).mode === 0) {
        superBlock.freeInodes--;
        return ino;
      }
    }
  }

  freeInode(ino: number): void {
    writeExactly(this.disk, inodePosition(this.superBlock.geometry, ino), new Uint8Array(INODE_SIZE));
    this.superBlock.freeInodes++;
    if (this.inodes.isFull) this.searchFrom = Math.max(ROOT_INODE + 1, Math.min(this.searchFrom, ino));
    else this.inodes.push(ino);
  }

  private findFreeInodes(): void {
    const { geometry } = this.superBlock;
    const found: number[] = [];
    let ino = this.searchFrom;
    for (; ino <= geometry.inodeCount && found.length < CACHED_INODES; ino++) {
      if (readInode(this.disk, geometry, ino).mode === 0) found.push(ino);
    }
    this.searchFrom = ino;
    if (found.length === 0) throw ENOSPC;
    for (const free of found.reverse()) this.inodes.push(free);
  }
}
