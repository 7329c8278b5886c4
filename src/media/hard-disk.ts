import { viewOf } from '../base/bytes.js';
import { type Medium, SECTOR_SIZE, slice, tryRead } from './medium.js';

/** A partition, or a division of one. */
export interface Part {
  /** The N of `disk.img@N`. */
  readonly id: string;
  readonly description: string;
  /** In bytes, from the start of the image. */
  readonly start: number;
  readonly medium: Medium;
}

export function findParts(medium: Medium): Part[] {
  const boot = tryRead(medium, 0, SECTOR_SIZE);
  if (!boot || viewOf(boot).getUint16(510, true) !== 0xaa55) return [];
  return [0, 1, 2, 3].flatMap((index) => {
    const start = viewOf(boot).getUint32(446 + 16 * index + 8, true) * SECTOR_SIZE;
    const size = viewOf(boot).getUint32(446 + 16 * index + 12, true) * SECTOR_SIZE;
    const id = String(index + 1);
    return size > 0
      ? [{ id, description: `partition ${id}`, start, medium: slice(medium, start, size) }]
      : [];
  });
}
