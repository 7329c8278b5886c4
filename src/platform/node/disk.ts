import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  fsyncSync,
  openSync,
  readSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { EIO, ENOSPC, EROFS } from '../../abi/errno.js';
import { encodeUtf8 } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import type { ImageFile, WritableDisk } from '../../host/disk.js';
import { nodeFiles } from './files.js';
import { lockAgainstWriters } from './locks.js';

const SECTOR_SIZE = 512;
const LARGEST_DEVICE_SECTORS = 2 ** 32;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'it is on a read-only file system',
  EISDIR: 'it is a folder, not an image file',
};

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? String(error);
}

/** A host's block device reports no size, so its last sector is found by bisection. */
function measureDevice(descriptor: number): number {
  const sector = new Uint8Array(SECTOR_SIZE);
  const exists = (index: number): boolean => {
    try {
      return readSync(descriptor, sector, 0, SECTOR_SIZE, index * SECTOR_SIZE) > 0;
    } catch (error) {
      return codeOf(error) === 'EIO';
    }
  };
  let count = 0;
  for (let step = LARGEST_DEVICE_SECTORS / 2; step >= 1; step /= 2) {
    if (exists(count + step - 1)) count += step;
  }
  return count * SECTOR_SIZE;
}

function openSeekable(path: string, writable: boolean): { descriptor: number; size: number } {
  const refusal = (reason: string): InputError =>
    new InputError(`cannot open ${path}${writable ? ' for writing' : ''}: ${reason}`);
  let descriptor: number;
  try {
    // Without O_NONBLOCK, a named pipe would hang here instead of being refused below.
    descriptor = openSync(path, (writable ? constants.O_RDWR : constants.O_RDONLY) | constants.O_NONBLOCK);
  } catch (error) {
    throw refusal(REASONS[codeOf(error)] ?? codeOf(error));
  }
  const status = fstatSync(descriptor);
  if (status.isFile()) return { descriptor, size: status.size };
  if (status.isBlockDevice()) return { descriptor, size: measureDevice(descriptor) };
  closeSync(descriptor);
  throw refusal(status.isDirectory() ? REASONS.EISDIR : 'it is not a plain file; copy it to one first');
}

function withGuestErrors<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw ['ENOSPC', 'EDQUOT'].includes(codeOf(error)) ? ENOSPC : EIO;
  }
}

/** Undefined if another command has the file. Where the host has no locks, a lock file stands for it. */
function claimForWriting(descriptor: number): (() => void) | undefined {
  const locked = lockAgainstWriters(descriptor);
  if (locked !== undefined) return locked ? (): void => {} : undefined;
  const { dev, ino } = fstatSync(descriptor, { bigint: true });
  return nodeFiles.claim!(encodeUtf8(`${tmpdir()}/xrun-device-${dev}-${ino}.lock`));
}

/** A host file as a disk of the size it has now, read on demand. */
export function openDiskFile(
  path: string,
  { writable }: { writable: boolean },
): WritableDisk & { close(): void } {
  const { descriptor, size } = openSeekable(path, writable);
  const release = writable ? claimForWriting(descriptor) : (): void => {};
  if (!release) {
    closeSync(descriptor);
    throw new InputError(
      `cannot open ${path} for writing: another command has it as a device; wait for that to end, or add :ro`,
    );
  }
  let isOpen = true;

  type Transfer = (descriptor: number, bytes: Uint8Array, at: number, length: number, to: number) => number;
  const transfer = (move: Transfer, position: number, bytes: Uint8Array): number => {
    if (!isOpen) throw EIO;
    const length = Math.min(bytes.length, size - position);
    let done = 0;
    while (done < length) {
      const moved = withGuestErrors(() => move(descriptor, bytes, done, length - done, position + done));
      if (moved === 0) throw EIO;
      done += moved;
    }
    return done;
  };

  return {
    size,
    read: (position, target) => transfer(readSync, position, target),
    write(position, source) {
      if (!writable) throw EROFS;
      return transfer(writeSync, position, source);
    },
    sync() {
      if (writable && isOpen) withGuestErrors(() => fsyncSync(descriptor));
    },
    close() {
      if (!isOpen) return;
      isOpen = false;
      release();
      closeSync(descriptor);
    },
  };
}

/** Splits `disk.img@N`, unless a file has that very name. */
export function parseImageName(text: string): { name: string; part?: string } {
  const match = /^(.+)@(\d+(?:\.\d+)?)$/s.exec(text);
  return match && !existsSync(text) ? { name: match[1], part: match[2] } : { name: text };
}

export function openImageFile(path: string, writable: boolean): ImageFile {
  const image = parseImageName(path);
  return { ...image, disk: openDiskFile(image.name, { writable }) };
}
