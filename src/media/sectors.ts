import { type Medium, SECTOR_SIZE, unlessDamaged } from './medium.js';

const FIRST_STEP = 8 * SECTOR_SIZE;
const LARGEST_STEP = 2048 * SECTOR_SIZE;

/** `bytes` holds the sector from `offset` on, and only until this returns. True ends the scan. */
export type SectorTest = (bytes: Uint8Array, offset: number, position: number) => boolean;

/**
 * The position of the first whole, readable sector in a range that passes a test. The steps grow, so that a find
 * close by costs little, and a whole disk takes few reads and little memory.
 */
export function findSector(medium: Medium, from: number, to: number, test: SectorTest): number | undefined {
  const end = Math.min(to, medium.size);
  let buffer = new Uint8Array(FIRST_STEP);
  const fill = (position: number, target: Uint8Array): boolean =>
    !medium.hasBadSector?.(position, target.length) &&
    unlessDamaged(() => medium.read(position, target)) === target.length;
  for (let start = from; start + SECTOR_SIZE <= end;) {
    // One sector of zeros stands for all those of a virtual disk's empty stretch.
    const unwritten = Math.floor((medium.unwrittenBytes?.(start, end - start) ?? 0) / SECTOR_SIZE);
    if (unwritten > 0) {
      if (test(new Uint8Array(SECTOR_SIZE), 0, start)) return start;
      start += unwritten * SECTOR_SIZE;
      continue;
    }
    const bytes = buffer.subarray(0, Math.min(buffer.length, end - start));
    const isWhole = fill(start, bytes);
    for (let offset = 0; offset + SECTOR_SIZE <= bytes.length; offset += SECTOR_SIZE) {
      const isThere = isWhole || fill(start + offset, bytes.subarray(offset, offset + SECTOR_SIZE));
      if (isThere && test(bytes, offset, start + offset)) return start + offset;
    }
    start += buffer.length;
    if (buffer.length < LARGEST_STEP) buffer = new Uint8Array(2 * buffer.length);
  }
  return undefined;
}
