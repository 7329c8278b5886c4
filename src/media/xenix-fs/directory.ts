import { MAX_NAME_LENGTH } from '../../abi/limits.js';
import { cString, fromByteString, viewOf } from '../../base/bytes.js';
import type { Disk } from '../../host/disk.js';
import type { DirectoryEntry } from '../../vfs/inode.js';
import { tryRead } from '../medium.js';

export const ENTRY_SIZE = 2 + MAX_NAME_LENGTH;

/** Every slot, the empty ones too. */
export function decodeEntries(bytes: Uint8Array): DirectoryEntry[] {
  const view = viewOf(bytes);
  return Array.from({ length: Math.floor(bytes.length / ENTRY_SIZE) }, (_, slot) => ({
    ino: view.getUint16(slot * ENTRY_SIZE, true),
    name: cString(bytes.subarray(slot * ENTRY_SIZE + 2, (slot + 1) * ENTRY_SIZE)),
  }));
}

/** The inode numbers of "." and "..", if a block starts as a directory does. */
export function dotEntries(disk: Disk, position: number): { self: number; up: number } | undefined {
  const [self, up] = decodeEntries(tryRead(disk, position, 2 * ENTRY_SIZE) ?? new Uint8Array(0));
  return self?.name === '.' && up.name === '..' ? { self: self.ino, up: up.ino } : undefined;
}

export function encodeEntry({ ino, name }: DirectoryEntry): Uint8Array {
  const bytes = new Uint8Array(ENTRY_SIZE);
  viewOf(bytes).setUint16(0, ino, true);
  bytes.set(fromByteString(name), 2);
  return bytes;
}
