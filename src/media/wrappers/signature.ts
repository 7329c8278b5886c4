import { type ByteString, toByteString } from '../../base/bytes.js';
import type { Disk } from '../../host/disk.js';
import { tryRead } from '../medium.js';

export function hasSignature(disk: Disk, at: number, signature: ByteString): boolean {
  const bytes = tryRead(disk, at, signature.length);
  return bytes !== undefined && toByteString(bytes) === signature;
}

/** The first bytes, or as many as there are. */
export function openingOf(disk: Disk, length: number): ByteString {
  return toByteString(tryRead(disk, 0, Math.min(length, disk.size)) ?? new Uint8Array());
}
