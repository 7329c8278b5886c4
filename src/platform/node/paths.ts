import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError } from '../../base/input-error.js';

export function hostPathKind(path: string): 'folder' | 'file' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

export function readHostFile(path: string, limit: number): Uint8Array {
  let descriptor;
  try {
    const status = statSync(path);
    const bytes = new Uint8Array(status.isFile() ? Math.min(status.size, limit) : 0);
    if (bytes.length === 0) return bytes;
    descriptor = openSync(path, 'r');
    return bytes.subarray(0, readSync(descriptor, bytes));
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${(error as NodeJS.ErrnoException).code}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
