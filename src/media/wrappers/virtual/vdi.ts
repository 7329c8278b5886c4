// VirtualBox's format, little-endian.
import type { Disk } from '../../../host/disk.js';
import type { Medium } from '../../medium.js';
import { notRead } from '../foreign.js';
import { hasSignature } from '../signature.js';
import { mappedDisk, readHeader, tableReader, uint64 } from './mapped-disk.js';

const SIGNATURE = { at: 64, bytes: '\x7f\x10\xda\xbe' };
const HEADER = {
  length: 388,
  majorVersion: 70,
  type: 76,
  table: 340,
  data: 344,
  size: 368,
  blockSize: 376,
  blockPrefix: 380,
  blocks: 384,
};
const DYNAMIC = 1;
const FIXED = 2;
/** This means zeros, and the next number that the block was never written. */
const DISCARDED = 0xfffffffe;
const CLONE = 'VBoxManage clonemedium FILE raw.img --format RAW';

export function isVdi(file: Disk): boolean {
  return hasSignature(file, SIGNATURE.at, SIGNATURE.bytes);
}

export function readVdi(file: Medium, name: string): Medium {
  const header = readHeader(file, 0, HEADER.length, name, 'VDI');
  const field = (at: number): number => header.getUint32(at, true);
  const version = header.getUint16(HEADER.majorVersion, true);
  if (version !== 1) throw notRead(name, `a VDI disk of version ${version}`, CLONE);
  if (![DYNAMIC, FIXED].includes(field(HEADER.type)))
    throw notRead(name, 'a VDI disk that needs its parent', CLONE);
  const [blockSize, prefix] = [field(HEADER.blockSize), field(HEADER.blockPrefix)];
  const entry = tableReader(file, 4);
  return mappedDisk(file, name, 'VDI', {
    size: uint64(header, HEADER.size, true),
    blockSize,
    blocks: field(HEADER.blocks),
    place(block) {
      const slot = entry(field(HEADER.table), block).getUint32(0, true);
      return slot >= DISCARDED ? undefined : field(HEADER.data) + slot * (prefix + blockSize) + prefix;
    },
  });
}
