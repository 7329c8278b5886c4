import { EIO } from '../abi/errno.js';
import type { Disk } from '../host/disk.js';

export const SECTOR_SIZE = 512;

/** Takes one line about damage. */
export type Report = (problem: string) => void;

/** A disk that may know of its bad spots without being read. */
export interface Medium extends Disk {
  hasBadSector?(position: number, length: number): boolean;
  /** How many of the first bytes of a range it knows to be zeros without reading them. */
  unwrittenBytes?(position: number, length: number): number;
}

export function mediumOf(bytes: Uint8Array): Medium {
  return {
    size: bytes.length,
    read(position, target) {
      const part = bytes.subarray(position, position + target.length);
      target.set(part);
      return part.length;
    },
  };
}

export interface Stretch {
  readonly medium: Medium;
  readonly start: number;
  readonly length: number;
}

/** The parts of stretches, laid end to end, that a range covers. `offset` counts from the start of the range. */
export function* overlaps(
  stretches: readonly Stretch[],
  position: number,
  length: number,
): Generator<Stretch & { readonly offset: number }> {
  let at = 0;
  for (const stretch of stretches) {
    const from = Math.max(at, position);
    const to = Math.min(at + stretch.length, position + length);
    if (from < to)
      yield { ...stretch, start: stretch.start + from - at, length: to - from, offset: from - position };
    at += stretch.length;
  }
}

/** Stretches of other media as one, which ends early if one of them does. */
export function joinStretches(stretches: readonly Stretch[]): Medium {
  let size = 0;
  for (const { medium, start, length } of stretches) {
    size += Math.max(0, Math.min(length, medium.size - start));
    if (start + length > medium.size) break;
  }
  return {
    size,
    read(position, target) {
      const count = Math.max(0, Math.min(target.length, size - position));
      for (const { medium, start, length, offset } of overlaps(stretches, position, count)) {
        medium.read(start, target.subarray(offset, offset + length));
      }
      return count;
    },
    unwrittenBytes(position, count) {
      const [first] = overlaps(stretches, position, count);
      return first?.medium.unwrittenBytes?.(first.start, first.length) ?? 0;
    },
    hasBadSector: (position, count) =>
      [...overlaps(stretches, position, count)].some(({ medium, start, length }) =>
        medium.hasBadSector?.(start, length),
      ),
  };
}

export function slice(medium: Medium, start: number, length: number): Medium {
  return joinStretches([{ medium, start, length }]);
}

/** Throws EIO unless all the bytes are there. */
export function readExactly(disk: Disk, position: number, length: number): Uint8Array {
  if (position < 0 || position + length > disk.size) throw EIO;
  const bytes = new Uint8Array(length);
  disk.read(position, bytes);
  return bytes;
}

/** The result of something that reads a medium, or undefined if it met damage. */
export function unlessDamaged<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error === EIO) return undefined;
    throw error;
  }
}

export function tryRead(disk: Disk, position: number, length: number): Uint8Array | undefined {
  return unlessDamaged(() => readExactly(disk, position, length));
}

/** The bytes from a position, a step at a time, to the end or to the first step that is unreadable. */
export function* chunksOf(disk: Disk, start: number, step: number): Generator<Uint8Array> {
  for (let at = start; at < disk.size; at += step) {
    const chunk = tryRead(disk, at, Math.min(step, disk.size - at));
    if (!chunk) return;
    yield chunk;
  }
}

export function isZero(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== 0) return false;
  return true;
}
