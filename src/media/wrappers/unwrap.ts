// A wrapper is a format that holds other bytes: a compressor, an archive of a PC, a floppy dump, or the disk of a
// virtual machine (virtual/). Each has a file here, with a test for its signature and a reader. They may nest, so
// `unwrap` opens them until none matches. It is asynchronous because the libraries that unpack are loaded
// when one is needed. floppy.ts puts a dump's sectors in order; deflate.ts, lzw.ts and lzhuf.ts are decompressors.

import { InputError } from '../../base/input-error.js';
import type { Disk } from '../../host/disk.js';
import { type Allowance, MAX_WRAPPER_DEPTH, PastLimit, pastLimit } from '../limits.js';
import type { Medium, Report } from '../medium.js';
import { bunzip2, isBzip2 } from './bzip2.js';
import { isCompressed, uncompress } from './compress.js';
import type { Inflaters } from './deflate.js';
import { foreignFormat, notRead } from './foreign.js';
import { gunzip, isGzip } from './gzip.js';
import { isImageDisk, readImageDisk } from './imagedisk.js';
import { isSevenZip, unSevenZip } from './seven-zip.js';
import { isTeledisk, readTeledisk } from './teledisk.js';
import type { Member, Unwrapped } from './unpacked.js';
import { isQcow2, readQcow2 } from './virtual/qcow2.js';
import { isVdi, readVdi } from './virtual/vdi.js';
import { isVhd, readVhd } from './virtual/vhd.js';
import { isVmdk, readVmdk } from './virtual/vmdk.js';
import { isXz, unxz } from './xz.js';
import { isZip, unzip } from './zip.js';

/** Raw sectors, or the bytes of an archive. */
export interface Image {
  /** The user's name for the file, then that of each member of an archive that leads here. */
  readonly name: string;
  readonly medium: Medium;
  /** From the outside in. */
  readonly wrappers: readonly string[];
}

/** One file among several, which may not be an image at all. So it is no failure yet if it cannot be opened. */
export interface Candidate extends Image {
  readonly refusal?: InputError;
}

type Opened = Unwrapped | readonly Member[];

interface Wrapper {
  readonly name: string;
  /** A virtual disk's size is not charged to the allowance, so nothing more is unpacked from it. */
  readonly holds?: 'floppy' | 'virtual disk';
  matches(disk: Disk): boolean;
  open(disk: Medium, name: string, allowance: Allowance): Opened | Promise<Opened>;
}

const inflaters = (): Promise<Inflaters> => import('./inflaters.js');

function virtualDisk(name: string, matches: Wrapper['matches'], read: typeof readVmdk): Wrapper {
  return {
    name,
    holds: 'virtual disk',
    matches,
    open: async (disk, file) => ({ medium: read(disk, file, await inflaters()) }),
  };
}

const WRAPPERS: readonly Wrapper[] = [
  {
    name: 'gzip',
    matches: isGzip,
    open: async (disk, _, allowance) => gunzip(disk, allowance, await inflaters()),
  },
  { name: 'compress', matches: isCompressed, open: (disk, _, allowance) => uncompress(disk, allowance) },
  { name: 'bzip2', matches: isBzip2, open: (disk, _, allowance) => bunzip2(disk, allowance) },
  { name: 'xz', matches: isXz, open: unxz },
  { name: 'zip', matches: isZip, open: async (...given) => unzip(...given, await inflaters()) },
  { name: '7z', matches: isSevenZip, open: unSevenZip },
  { name: 'ImageDisk', holds: 'floppy', matches: isImageDisk, open: readImageDisk },
  { name: 'Teledisk', holds: 'floppy', matches: isTeledisk, open: readTeledisk },
  virtualDisk('VHD', isVhd, readVhd),
  virtualDisk('VDI', isVdi, readVdi),
  virtualDisk('VMDK', isVmdk, readVmdk),
  virtualDisk('qcow2', isQcow2, readQcow2),
];

export function wrapperName(disk: Disk): string | undefined {
  return WRAPPERS.find((wrapper) => wrapper.matches(disk))?.name;
}

/** Whether its last wrapper is one that only disks come in. */
export function cameAsDisk({ wrappers }: Image): boolean {
  return WRAPPERS.some(({ name, holds }) => holds && name === wrappers.at(-1));
}

export function requireShallow({ name, wrappers }: Image): void {
  if (wrappers.length >= MAX_WRAPPER_DEPTH)
    throw pastLimit(name, `wrapped more than ${MAX_WRAPPER_DEPTH} deep`, 'unpack it first');
}

export function requireReadableFormat(name: string, disk: Disk): void {
  const foreign = foreignFormat(disk);
  if (foreign) throw notRead(name, foreign.what, foreign.command);
}

async function unwrapMember(member: Candidate, allowance: Allowance, report: Report): Promise<Candidate[]> {
  try {
    return member.refusal ? [member] : await unwrap(member, allowance, report);
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof PastLimit) throw error;
    return [{ ...member, refusal: error }];
  }
}

/** What is inside all the wrappers of a file: one image, or any number of files from a zip or 7z archive. */
export async function unwrap(image: Image, allowance: Allowance, report: Report): Promise<Candidate[]> {
  const { name } = image;
  const wrapper = WRAPPERS.find((candidate) => candidate.matches(image.medium));
  if (!wrapper) {
    requireReadableFormat(name, image.medium);
    return [image];
  }
  requireShallow(image);
  const wrappers = [...image.wrappers, wrapper.name];
  const opened = await wrapper.open(image.medium, name, allowance);
  if ('medium' in opened) {
    if (opened.fault) report(`${name}: ${opened.fault}`);
    const inner = { name, medium: opened.medium, wrappers };
    return wrapper.holds === 'virtual disk' ? [inner] : unwrap(inner, allowance, report);
  }
  const found: Candidate[] = [];
  for (const { name: member, medium, fault, refusal } of opened) {
    const inner = { name: `${name}(${member})`, medium, wrappers, refusal };
    if (fault) report(`${inner.name}: ${fault}`);
    found.push(...(await unwrapMember(inner, allowance, report)));
  }
  return found;
}
