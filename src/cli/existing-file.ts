import { type BigIntStats, closeSync, fstatSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { type ByteString, toByteString } from '../base/bytes.js';

const SAMPLE_SIZE = 4096;

/** What writing to a path would spoil. */
export interface ExistingFile {
  /** Empty for a disk device, and for a file that cannot be read. */
  readonly start: ByteString;
  readonly end: ByteString;
  readonly isDevice: boolean;
}

function statusOf(file: string | number): BigIntStats | undefined {
  try {
    return typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Through any links, and however the paths are spelt. `other` may be a descriptor. */
export function isSameFile(path: string, other: string | number): boolean {
  const [one, two] = [statusOf(path), statusOf(other)];
  if (!one || !two) return false;
  if (one.ino !== 0n) return one.ino === two.ino && one.dev === two.dev;
  return typeof other === 'string' && realpathSync.native(path) === realpathSync.native(other);
}

function sample(path: string, position: number): ByteString {
  const bytes = new Uint8Array(SAMPLE_SIZE);
  let descriptor;
  try {
    descriptor = openSync(path, 'r');
    return toByteString(bytes.subarray(0, readSync(descriptor, bytes, 0, SAMPLE_SIZE, position)));
  } catch {
    return '';
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Undefined where there is nothing to lose: no file, an empty one, a pipe or a terminal. */
export function existingFile(path: string): ExistingFile | undefined {
  const status = statusOf(path);
  if (status?.isBlockDevice()) return { start: '', end: '', isDevice: true };
  if (!status?.isFile() || status.size === 0n) return undefined;
  const lastPart = Math.max(0, Number(status.size) - SAMPLE_SIZE);
  return { start: sample(path, 0), end: sample(path, lastPart), isDevice: false };
}
