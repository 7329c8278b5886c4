import { MAX_NAME_LENGTH } from '../../abi/limits.js';
import { cString, fromByteString, viewOf } from '../../base/bytes.js';
import type { DirectoryEntry } from '../../vfs/inode.js';

export const ENTRY_SIZE = 2 + MAX_NAME_LENGTH;

/** Every slot, the empty ones too. */
export function decodeEntries(bytes: Uint8Array): DirectoryEntry[] {
  const view = viewOf(bytes);
  return Array.from({ length: Math.floor(bytes.length / ENTRY_SIZE) }, (_, slot) => ({
    ino: view.getUint16(slot * ENTRY_SIZE, true),
    name: cString(bytes.subarray(slot * ENTRY_SIZE + 2, (slot + 1) * ENTRY_SIZE)),
  }));
}

export function encodeEntry({ ino, name }: DirectoryEntry): Uint8Array {
  const bytes = new Uint8Array(ENTRY_SIZE);
  viewOf(bytes).setUint16(0, ino, true);
  bytes.set(fromByteString(name), 2);
  return bytes;
}
