import { type ByteString, cString, viewOf } from '../../base/bytes.js';
import type { Disk } from '../../host/disk.js';
import { SECTOR_SIZE, tryRead } from '../medium.js';

export const INODE_SIZE = 64;
export const ROOT_INODE = 2;
export const CACHED_INODES = 100;
const MAX_INODES = 0xffff;
const MAGIC = 0x2b5544;
const CLEAN = 0o106;
const BLOCK_SIZES = [undefined, 512, 1024];

/** Offsets of the fields after the list of free blocks, from its end. */
const TAIL = {
  inodeList: 0,
  time: 0xce,
  freeBlocks: 0xd2,
  freeInodes: 0xd6,
  name: 0xe0,
  pack: 0xe6,
  clean: 0xec,
};
const FREE_LIST_OFFSET = 6;
const LABEL_LENGTH = 6;

/** The two layouts differ in the length of the list of free blocks, and so in their own. */
const LAYOUTS = [
  { name: 'System V', length: 1024, cachedBlocks: 100, magicOffset: 0x3f8 },
  { name: 'XENIX 3', length: 512, cachedBlocks: 50, magicOffset: 0x1f0 },
] as const;
/** Block 1, for either size of block. */
const POSITIONS = [1024, 512];

export interface Geometry {
  readonly blockSize: number;
  /** In bytes. */
  readonly inodeTable: number;
  readonly inodeCount: number;
  readonly firstDataBlock: number;
  readonly blockCount: number;
}

export function geometryOf(
  blockSize: number,
  firstDataBlock: number,
  blockCount: number,
  inodeTable = 2 * blockSize,
): Geometry {
  const inodeCount = Math.min(MAX_INODES, (firstDataBlock * blockSize - inodeTable) / INODE_SIZE);
  return { blockSize, inodeTable, inodeCount, firstDataBlock, blockCount };
}

export function isDataBlock({ firstDataBlock, blockCount }: Geometry, block: number): boolean {
  return block >= firstDataBlock && block < blockCount;
}

/** A view of the super-block's bytes: what it does not name is written back as it was. */
export class SuperBlock {
  readonly geometry: Geometry;
  /** A count and then block numbers, in the form that the blocks of the free chain have too. */
  readonly freeList: Uint8Array;
  /** A count and then inode numbers. */
  readonly inodeList: Uint8Array;
  private readonly tail: Uint8Array;
  private readonly fields: DataView;

  constructor(
    readonly bytes: Uint8Array,
    readonly position: number,
    readonly layout: (typeof LAYOUTS)[number],
    blockSize: number,
  ) {
    const view = viewOf(bytes);
    const inodeTable = Math.max(2 * blockSize, position + layout.length);
    this.geometry = geometryOf(blockSize, view.getUint16(0, true), view.getUint32(2, true), inodeTable);
    const tailOffset = FREE_LIST_OFFSET + 2 + 4 * layout.cachedBlocks;
    this.freeList = bytes.subarray(FREE_LIST_OFFSET, tailOffset);
    this.tail = bytes.subarray(tailOffset);
    this.fields = viewOf(this.tail);
    this.inodeList = this.tail.subarray(TAIL.inodeList, TAIL.inodeList + 2 + 2 * CACHED_INODES);
  }

  get time(): number {
    return this.fields.getInt32(TAIL.time, true);
  }

  set time(seconds: number) {
    this.fields.setInt32(TAIL.time, seconds, true);
  }

  get freeBlocks(): number {
    return this.fields.getInt32(TAIL.freeBlocks, true);
  }

  set freeBlocks(count: number) {
    this.fields.setInt32(TAIL.freeBlocks, Math.max(0, count), true);
  }

  get freeInodes(): number {
    return this.fields.getUint16(TAIL.freeInodes, true);
  }

  set freeInodes(count: number) {
    this.fields.setUint16(TAIL.freeInodes, Math.max(0, count), true);
  }

  get clean(): boolean {
    return this.tail[TAIL.clean] === CLEAN;
  }

  set clean(clean: boolean) {
    this.tail[TAIL.clean] = clean ? CLEAN : 0;
  }

  label(which: 'name' | 'pack'): ByteString {
    return cString(this.tail.subarray(TAIL[which], TAIL[which] + LABEL_LENGTH));
  }
}

/** A quick test, for the one layout that SCO's hard disks have. */
export function hasSystemVMagic(disk: Disk, start: number): boolean {
  const bytes = tryRead(disk, start + POSITIONS[0] + LAYOUTS[0].magicOffset, 4);
  return bytes !== undefined && viewOf(bytes).getUint32(0, true) === MAGIC;
}

/** For a search: where a file system may start, if the sector at `position` has a super-block's magic number. */
export function startsByMagic(bytes: Uint8Array, offset: number, position: number): number[] | undefined {
  for (const { magicOffset } of LAYOUTS) {
    const within = magicOffset % SECTOR_SIZE;
    if (bytes[offset + within] !== (MAGIC & 0xff)) continue;
    if (viewOf(bytes).getUint32(offset + within, true) !== MAGIC) continue;
    return POSITIONS.map((superBlock) => position + within - magicOffset - superBlock);
  }
  return undefined;
}

export function readSuperBlock(disk: Disk): SuperBlock | undefined {
  for (const position of POSITIONS) {
    for (const layout of LAYOUTS) {
      const bytes = tryRead(disk, position, layout.length);
      if (!bytes || viewOf(bytes).getUint32(layout.magicOffset, true) !== MAGIC) continue;
      const blockSize = BLOCK_SIZES[viewOf(bytes).getUint32(layout.magicOffset + 4, true)];
      // Further in than block 1, it belongs to something else: a file in an archive, say.
      if (!blockSize || position > Math.max(blockSize, layout.length)) continue;
      const superBlock = new SuperBlock(bytes, position, layout, blockSize);
      const { inodeCount, firstDataBlock, blockCount } = superBlock.geometry;
      if (inodeCount >= ROOT_INODE && firstDataBlock < blockCount) return superBlock;
    }
  }
  return undefined;
}
