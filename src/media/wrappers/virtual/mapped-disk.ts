// The disks of virtual machines keep only the blocks that were written, and a table of where each one is. The file
// for each format reads its header and looks blocks up; this one makes a Medium of that. Nothing is unpacked ahead.
import { EIO } from '../../../abi/errno.js';
import { viewOf } from '../../../base/bytes.js';
import { InputError } from '../../../base/input-error.js';
import type { Disk } from '../../../host/disk.js';
import { MAX_VIRTUAL_DISK_BYTES, pastLimit } from '../../limits.js';
import { type Medium, readExactly, SECTOR_SIZE, tryRead, unlessDamaged } from '../../medium.js';

/** Where a block starts in the file, or how to unpack it. One that was never written is undefined, and holds zeros. */
export type BlockPlace = number | (() => Uint8Array) | undefined;

export interface BlockMap {
  readonly size: number;
  readonly blockSize: number;
  /** How many the table has room for. */
  readonly blocks: number;
  /** Throws EIO where the table is damaged. */
  place(block: number): BlockPlace;
}

/** So much of a range as lies in one block: at `start` in the file, in `bytes`, or nowhere. */
interface BlockPart {
  readonly offset: number;
  readonly length: number;
  readonly start?: number;
  readonly bytes?: Uint8Array;
}

const MAX_BLOCK_SIZE = 2 ** 28;
const TABLE_PAGE_SIZE = 4096;
const PAGES_KEPT = 64;
const BLOCKS_KEPT = 8;

export function damagedHeader(name: string, format: string): InputError {
  return new InputError(`${name}: the header of this ${format} disk is cut short or damaged`);
}

export function readHeader(file: Disk, at: number, length: number, name: string, format: string): DataView {
  const bytes = tryRead(file, at, length);
  if (!bytes) throw damagedHeader(name, format);
  return viewOf(bytes);
}

/** Inexact past 2^53, where no file reaches. */
export function uint64(view: DataView, at: number, littleEndian = false): number {
  return Number(view.getBigUint64(at, littleEndian));
}

function remembering<Value>(count: number): (key: number, make: () => Value) => Value {
  const kept = new Map<number, Value>();
  return (key, make) => {
    if (kept.has(key)) return kept.get(key)!;
    const value = make();
    if (kept.size === count) kept.delete(kept.keys().next().value!);
    kept.set(key, value);
    return value;
  };
}

/** Gives the entry of a table that is at some place in the file. Throws EIO if the file has no such place. */
export function tableReader(file: Disk, entrySize: number): (table: number, index: number) => DataView {
  const page = remembering<Uint8Array>(PAGES_KEPT);
  return (table, index) => {
    const offset = (index * entrySize) % TABLE_PAGE_SIZE;
    const start = table + index * entrySize - offset;
    if (start + offset + entrySize > file.size) throw EIO;
    const bytes = page(start, () => readExactly(file, start, Math.min(TABLE_PAGE_SIZE, file.size - start)));
    return viewOf(bytes.subarray(offset, offset + entrySize));
  };
}

/** Throws EIO unless the bytes can be decoded. What passes `size` is dropped. */
export function inflateBlock(
  inflate: (packed: Uint8Array, options: { out: Uint8Array }) => Uint8Array,
  packed: Uint8Array,
  size: number,
): Uint8Array {
  try {
    return inflate(packed, { out: new Uint8Array(size) });
  } catch {
    throw EIO;
  }
}

export function mappedDisk(file: Medium, name: string, format: string, map: BlockMap): Medium {
  const { size, blockSize } = map;
  if (blockSize === 0 || blockSize > MAX_BLOCK_SIZE || blockSize % SECTOR_SIZE !== 0)
    throw damagedHeader(name, format);
  if (size > MAX_VIRTUAL_DISK_BYTES) {
    const what = `a ${format} disk of more than ${MAX_VIRTUAL_DISK_BYTES / 2 ** 30} GiB`;
    throw pastLimit(name, what, 'make a plain image of it with qemu-img convert');
  }
  if (size > map.blocks * blockSize) throw damagedHeader(name, format);
  const unpacked = remembering<Uint8Array>(BLOCKS_KEPT);

  function* partsOf(position: number, count: number): Generator<BlockPart> {
    for (let offset = 0; offset < count;) {
      const [block, within] = [Math.floor((position + offset) / blockSize), (position + offset) % blockSize];
      const length = Math.min(count - offset, blockSize - within);
      const place = map.place(block);
      const start = typeof place === 'number' ? place + within : undefined;
      const bytes =
        typeof place === 'function' ? unpacked(block, place).subarray(within, within + length) : undefined;
      if ((start !== undefined && start + length > file.size) || (bytes && bytes.length < length)) throw EIO;
      yield { offset, length, start, bytes };
      offset += length;
    }
  }

  return {
    size,
    read(position, target) {
      const count = Math.max(0, Math.min(target.length, size - position));
      for (const { offset, length, start, bytes } of partsOf(position, count)) {
        if (start !== undefined) file.read(start, target.subarray(offset, offset + length));
        else if (bytes) target.set(bytes, offset);
        else target.fill(0, offset, offset + length);
      }
      return count;
    },
    unwrittenBytes(position, count) {
      const end = Math.min(position + count, size);
      let block = Math.floor(position / blockSize);
      unlessDamaged(() => {
        while (block * blockSize < end && map.place(block) === undefined) block++;
      });
      return Math.max(0, Math.min(block * blockSize, end) - position);
    },
    hasBadSector: (position, count) =>
      unlessDamaged(() => {
        for (const { start, length } of partsOf(position, Math.min(count, size - position))) {
          if (start !== undefined && file.hasBadSector?.(start, length)) return true;
        }
        return false;
      }) ?? true,
  };
}
