// A wrapper is a format that holds other bytes: gzip, compress, zip, or a floppy dump by ImageDisk or Teledisk. Each
// has a file here, with a test for its signature and a reader. They may nest, so `unwrap` opens them until none
// matches. floppy.ts puts a dump's sectors in order; deflate.ts, lzw.ts and lzhuf.ts are the decompressors.

import type { Disk } from '../../host/disk.js';
import { Allowance, MAX_WRAPPER_DEPTH, pastLimit } from '../limits.js';
import type { Medium, Report } from '../medium.js';
import { isCompressed, uncompress } from './compress.js';
import { gunzip, isGzip } from './gzip.js';
import { isImageDisk, readImageDisk } from './imagedisk.js';
import { isTeledisk, readTeledisk } from './teledisk.js';
import type { Unwrapped } from './unpacked.js';
import { isZip, unzip } from './zip.js';

/** Raw sectors, or the bytes of an archive. */
export interface Image {
  /** The user's name for the file, then that of each zip member that leads here. */
  readonly name: string;
  readonly medium: Medium;
  /** From the outside in. */
  readonly wrappers: readonly string[];
}

interface Wrapper {
  readonly name: string;
  matches(disk: Disk): boolean;
  open(disk: Disk, name: string, allowance: Allowance): readonly (Unwrapped & { readonly name?: string })[];
}

const WRAPPERS: readonly Wrapper[] = [
  { name: 'gzip', matches: isGzip, open: (disk, _, allowance) => [gunzip(disk, allowance)] },
  { name: 'compress', matches: isCompressed, open: (disk, _, allowance) => [uncompress(disk, allowance)] },
  { name: 'zip', matches: isZip, open: unzip },
  { name: 'ImageDisk', matches: isImageDisk, open: (...file) => [readImageDisk(...file)] },
  { name: 'Teledisk', matches: isTeledisk, open: (...file) => [readTeledisk(...file)] },
];

export function wrapperName(disk: Disk): string | undefined {
  return WRAPPERS.find((wrapper) => wrapper.matches(disk))?.name;
}

/** What is inside all the wrappers of a file: one image, or any number from a zip file. */
export function unwrap(name: string, disk: Disk, report: Report): Image[] {
  const allowance = new Allowance(name);
  const open = (image: Image): Image[] => {
    const wrapper = WRAPPERS.find((candidate) => candidate.matches(image.medium));
    if (!wrapper) return [image];
    if (image.wrappers.length === MAX_WRAPPER_DEPTH) {
      throw pastLimit(name, `wrapped more than ${MAX_WRAPPER_DEPTH} deep`, 'unpack it first');
    }
    return wrapper.open(image.medium, image.name, allowance).flatMap(({ name: member, medium, fault }) => {
      const innerName = member === undefined ? image.name : `${image.name}(${member})`;
      if (fault) report(`${innerName}: ${fault}`);
      return open({ name: innerName, medium, wrappers: [...image.wrappers, wrapper.name] });
    });
  };
  return open({ name, medium: disk, wrappers: [] });
}
