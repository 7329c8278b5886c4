import { InputError } from '../base/input-error.js';

export const MEBIBYTE = 1024 * 1024;

/** For one image file, over all its wrappers. The largest disk that a PC's BIOS could address is 504 MiB. */
export const MAX_UNPACKED_BYTES = 512 * MEBIBYTE;
export const MAX_FLOPPY_BYTES = 8 * MEBIBYTE;
export const MAX_WRAPPER_DEPTH = 4;
/** For one image file, over all the zip and 7z files within it; and for a folder or a tar file of images. */
export const MAX_MEMBERS = 1000;
/** It is read in place, but a small file could otherwise ask for a search without end. No IDE disk of the time was larger. */
export const MAX_VIRTUAL_DISK_BYTES = 128 * 1024 * MEBIBYTE;
export const MAX_DIRECTORY_DEPTH = 100;
export const MAX_ARCHIVE_FILES = 200_000;

export class PastLimit extends InputError {}

export function pastLimit(name: string, what: string, advice: string): InputError {
  return new PastLimit(`${name}: ${what}, which is the limit; ${advice}`);
}

export function tooManyFiles(name: string): InputError {
  return pastLimit(
    name,
    `holds more than ${MAX_ARCHIVE_FILES} files`,
    'unpack it to a folder with tar or cpio',
  );
}

/** What is left of the limits on one image file. */
export class Allowance {
  private bytes = MAX_UNPACKED_BYTES;
  private members = MAX_MEMBERS;

  constructor(private readonly name: string) {}

  /** Refuses at once what would not fit. */
  expectBytes(count: number): void {
    if (count <= this.bytes) return;
    const what = `unpacks to more than ${MAX_UNPACKED_BYTES / MEBIBYTE} MiB`;
    throw pastLimit(this.name, what, 'unpack it first, as a plain image may have any size');
  }

  spendBytes(count: number): void {
    this.expectBytes(count);
    this.bytes -= count;
  }

  spendMembers(count: number): void {
    this.members -= count;
    if (this.members >= 0) return;
    throw pastLimit(this.name, `has more than ${MAX_MEMBERS} members`, 'unpack it first');
  }
}
