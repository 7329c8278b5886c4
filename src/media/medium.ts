import { EIO } from '../abi/errno.js';
import type { Disk } from '../host/disk.js';

export const SECTOR_SIZE = 512;

/** Takes one line about damage. */
export type Report = (problem: string) => void;

/** A disk that may know of its bad spots without being read. */
export interface Medium extends Disk {
  hasBadSector?(position: number, length: number): boolean;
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

/** A stretch of another medium, cut short if that ends first. */
export function slice(whole: Medium, start: number, length: number): Medium {
  const size = Math.max(0, Math.min(length, whole.size - start));
  return {
    size,
    read: (position, target) =>
      whole.read(start + position, target.subarray(0, Math.max(0, size - position))),
    hasBadSector: (position, count) => whole.hasBadSector?.(start + position, count) ?? false,
  };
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

/** The bytes from a position to the end, a step at a time. */
export function* chunksOf(disk: Disk, start: number, step: number): Generator<Uint8Array> {
  for (let at = start; at < disk.size; at += step)
    yield readExactly(disk, at, Math.min(step, disk.size - at));
}

export function isZero(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== 0) return false;
  return true;
}
