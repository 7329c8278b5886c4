import { Errno } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { HostFile, HostFiles } from '../../host/files.js';
import type { StoreUsage } from '../inode.js';
import { BLOCK_SIZE, MAX_FREE_INODES } from './base-inode.js';

const MAX_FREE_BLOCKS = 0x7fffffff / BLOCK_SIZE;

export function joinPath(directory: ByteString, name: ByteString): ByteString {
  return directory.endsWith('/') ? directory + name : `${directory}/${name}`;
}

export function isWithin(path: ByteString, directory: ByteString): boolean {
  return path === directory || path.startsWith(joinPath(directory, ''));
}

/** Undefined if the host refuses. */
export function attempt<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch (error) {
    if (error instanceof Errno) return undefined;
    throw error;
  }
}

export function writeAll(file: HostFile, position: number, source: Uint8Array): void {
  for (let done = 0; done < source.length;) done += file.write(position + done, source.subarray(done));
}

export function closing<Result>(file: HostFile, use: (file: HostFile) => Result): Result {
  try {
    return use(file);
  } finally {
    file.close();
  }
}

/** Free space is capped at 2 GB, since programs turn it into bytes in a long. */
export function hostUsage(files: HostFiles, path: ByteString, name: ByteString): StoreUsage {
  const { freeBytes, freeFiles } = files.space(path);
  const freeBlocks = Math.floor(Math.min(freeBytes / BLOCK_SIZE, MAX_FREE_BLOCKS));
  return { freeBlocks, freeInodes: Math.min(freeFiles, MAX_FREE_INODES), name, pack: '' };
}
