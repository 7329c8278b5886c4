import { EIO } from '../../abi/errno.js';
import { fileType, S_IFBLK, S_IFCHR, S_IFDIR, S_IFIFO, S_IFNAM, S_IFREG } from '../../abi/file-modes.js';
import { viewOf } from '../../base/bytes.js';
import type { Disk } from '../../host/disk.js';
import type { Attributes } from '../../vfs/inode.js';
import { readExactly } from '../medium.js';
import { type Geometry, INODE_SIZE } from './super-block.js';

export const ADDRESS_COUNT = 13;
const ADDRESSES_OFFSET = 12;
const ADDRESS_SIZE = 3;

export interface DiskInode {
  mode: number;
  links: number;
  uid: number;
  gid: number;
  size: number;
  /** Ten blocks, then a single, a double and a triple indirect block. A device keeps its number in the first. */
  readonly addresses: number[];
  atime: number;
  mtime: number;
  ctime: number;
}

const WORDS = Object.entries({ mode: 0, links: 2, uid: 4, gid: 6 }) as [NumberField, number][];
const LONGS = Object.entries({ size: 8, atime: 52, mtime: 56, ctime: 60 }) as [NumberField, number][];
type NumberField = Exclude<keyof DiskInode, 'addresses'>;

export function inodePosition(geometry: Geometry, ino: number): number {
  if (ino < 1 || ino > geometry.inodeCount) throw EIO;
  return geometry.inodeTable + (ino - 1) * INODE_SIZE;
}

export function readInode(disk: Disk, geometry: Geometry, ino: number): DiskInode {
  return decodeInode(readExactly(disk, inodePosition(geometry, ino), INODE_SIZE));
}

export function decodeInode(bytes: Uint8Array): DiskInode {
  const view = viewOf(bytes);
  const addresses = Array.from(
    { length: ADDRESS_COUNT },
    (_, index) => view.getUint32(ADDRESSES_OFFSET + index * ADDRESS_SIZE, true) & 0xffffff,
  );
  const inode = { addresses } as DiskInode;
  for (const [field, offset] of WORDS) inode[field] = view.getUint16(offset, true);
  for (const [field, offset] of LONGS) inode[field] = view.getInt32(offset, true);
  return inode;
}

export function encodeInode(inode: DiskInode): Uint8Array {
  const bytes = new Uint8Array(INODE_SIZE);
  const view = viewOf(bytes);
  // In ascending order, each address overwrites the fourth byte of the one before.
  inode.addresses.forEach((block, index) =>
    view.setUint32(ADDRESSES_OFFSET + index * ADDRESS_SIZE, block, true),
  );
  for (const [field, offset] of WORDS) view.setUint16(offset, inode[field], true);
  for (const [field, offset] of LONGS) view.setInt32(offset, inode[field], true);
  return bytes;
}

export function hasBlocks(mode: number): boolean {
  return fileType(mode) === S_IFREG || fileType(mode) === S_IFDIR;
}

export function hasDeviceNumber(mode: number): boolean {
  return fileType(mode) === S_IFCHR || fileType(mode) === S_IFBLK || fileType(mode) === S_IFNAM;
}

/** False for a free inode, and for one that damage has made meaningless. */
export function isInUse({ mode, size }: DiskInode): boolean {
  return hasBlocks(mode) ? size >= 0 : hasDeviceNumber(mode) || fileType(mode) === S_IFIFO;
}

export function attributesOf({ addresses, ...inode }: DiskInode): Attributes {
  return {
    ...inode,
    size: hasBlocks(inode.mode) ? inode.size : 0,
    rdev: hasDeviceNumber(inode.mode) ? addresses[0] & 0xffff : 0,
  };
}
