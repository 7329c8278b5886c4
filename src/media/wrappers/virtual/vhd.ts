// Virtual PC's format, big-endian. A fixed disk is a plain image with a footer, and needs no reader.
import type { Disk } from '../../../host/disk.js';
import { EIO } from '../../../abi/errno.js';
import { viewOf } from '../../../base/bytes.js';
import { type Medium, SECTOR_SIZE, tryRead } from '../../medium.js';
import { notRead } from '../foreign.js';
import { hasSignature } from '../signature.js';
import { damagedHeader, mappedDisk, readHeader, tableReader, uint64 } from './mapped-disk.js';

const FOOTER = { signature: 'conectix', length: 64, header: 16, size: 48, type: 60 };
const HEADER = { signature: 'cxsparse', length: 36, table: 16, blocks: 28, blockSize: 32 };
const DYNAMIC = 3;
const DIFFERENCING = 4;
const UNUSED = 0xffffffff;

/** The file both starts and ends with it, so either copy may be lost. */
function footerOf(file: Disk): DataView | undefined {
  return [0, file.size - SECTOR_SIZE]
    .flatMap((at) => (hasSignature(file, at, FOOTER.signature) && tryRead(file, at, FOOTER.length)) || [])
    .map(viewOf)
    .find((footer) => [DYNAMIC, DIFFERENCING].includes(footer.getUint32(FOOTER.type)));
}

export function isVhd(file: Disk): boolean {
  // A tar file, or a disk, may end with a VHD file that it holds.
  const isAtStart =
    hasSignature(file, 0, FOOTER.signature) || hasSignature(file, SECTOR_SIZE, HEADER.signature);
  return isAtStart && footerOf(file) !== undefined;
}

export function readVhd(file: Medium, name: string): Medium {
  const footer = footerOf(file)!;
  if (footer.getUint32(FOOTER.type) === DIFFERENCING)
    throw notRead(
      name,
      'a VHD disk that needs its parent',
      'VBoxManage clonemedium FILE raw.img --format RAW',
    );
  const at = uint64(footer, FOOTER.header);
  if (!hasSignature(file, at, HEADER.signature)) throw damagedHeader(name, 'VHD');
  const header = readHeader(file, at, HEADER.length, name, 'VHD');
  const [table, blockSize] = [uint64(header, HEADER.table), header.getUint32(HEADER.blockSize)];
  // Before each block is a bit for each of its sectors.
  const bitmapSectors = Math.ceil(blockSize / SECTOR_SIZE / 8 / SECTOR_SIZE);
  const entry = tableReader(file, 4);
  return mappedDisk(file, name, 'VHD', {
    size: uint64(footer, FOOTER.size),
    blockSize,
    blocks: header.getUint32(HEADER.blocks),
    place(block) {
      const sector = entry(table, block).getUint32(0);
      // No block lies on the header: this is a sector of the table that was lost.
      if (sector === 0) throw EIO;
      return sector === UNUSED ? undefined : (sector + bitmapSectors) * SECTOR_SIZE;
    },
  });
}
