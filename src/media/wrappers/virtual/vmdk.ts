// VMware's sparse format, little-endian and counted in sectors. A directory leads to tables, and those to blocks,
// which it calls grains. The stream-optimised kind, as in an .ova file, compresses them and puts the directory last.
import { EIO } from '../../../abi/errno.js';
import { toByteString, viewOf } from '../../../base/bytes.js';
import { InputError } from '../../../base/input-error.js';
import type { Disk } from '../../../host/disk.js';
import { type Medium, readExactly, SECTOR_SIZE, tryRead } from '../../medium.js';
import type { Inflaters } from '../deflate.js';
import { adler32 } from '../checksums.js';
import { notRead, QEMU_IMG } from '../foreign.js';
import { hasSignature } from '../signature.js';
import { damagedHeader, inflateBlock, mappedDisk, readHeader, tableReader, uint64 } from './mapped-disk.js';

const SIGNATURE = 'KDMV';
const HEADER = {
  length: 64,
  flags: 8,
  size: 12,
  grainSize: 20,
  descriptor: 28,
  descriptorSize: 36,
  grainsInTable: 44,
  directory: 56,
};
const COMPRESSED = 1 << 16;
const HAS_MARKERS = 1 << 17;
const DIRECTORY_AT_END = 2n ** 64n - 1n;
const GRAIN_MARKER = { length: 12, packedSize: 8 };
/** The other number for zeros is 0. */
const ZEROED = 1;
const MAX_DESCRIPTOR = 0x10000;
const MAX_PACKED_GRAIN = 2 ** 21;

export function isVmdk(file: Disk): boolean {
  return [1, 2, 3].some((version) =>
    hasSignature(file, 0, `${SIGNATURE}${String.fromCharCode(version)}\0\0\0`),
  );
}

function requireWholeDisk(file: Disk, name: string, header: DataView): void {
  const length = Math.min(uint64(header, HEADER.descriptorSize, true) * SECTOR_SIZE, MAX_DESCRIPTOR);
  const bytes = tryRead(file, uint64(header, HEADER.descriptor, true) * SECTOR_SIZE, length);
  if (!bytes) throw damagedHeader(name, 'VMDK');
  const descriptor = toByteString(bytes);
  if (/^parentCID\s*=\s*(?!f{8})\w/im.test(descriptor))
    throw notRead(name, 'a VMDK disk that needs its parent', QEMU_IMG);
  // A piece has no descriptor, and so does not say whether it is the first, or part of a snapshot.
  if (!/\w/.test(descriptor)) {
    const whole = name.replace(/-s\d+(?=\.vmdk\)*$)/i, '');
    const command = QEMU_IMG.replace('FILE', () => (whole === name ? 'DESCRIPTOR.vmdk' : whole));
    throw notRead(name, 'one piece of a VMDK disk in several files', command);
  }
}

export function readVmdk(file: Medium, name: string, { unzlibSync }: Inflaters): Medium {
  let header = readHeader(file, 0, HEADER.length, name, 'VMDK');
  requireWholeDisk(file, name, header);
  if (header.getBigUint64(HEADER.directory, true) === DIRECTORY_AT_END) {
    const footer = file.size - 2 * SECTOR_SIZE;
    if (!hasSignature(file, footer, SIGNATURE))
      throw new InputError(`${name}: this VMDK disk is cut short, and its tables were at the end`);
    header = readHeader(file, footer, HEADER.length, name, 'VMDK');
  }
  const bytesAt = (field: number): number => uint64(header, field, true) * SECTOR_SIZE;
  const [size, blockSize, directory] = [HEADER.size, HEADER.grainSize, HEADER.directory].map(bytesAt);
  const grainsInTable = header.getUint32(HEADER.grainsInTable, true);
  const isCompressed = (header.getUint32(HEADER.flags, true) & (COMPRESSED | HAS_MARKERS)) !== 0;
  if (grainsInTable === 0 || (isCompressed && blockSize > MAX_PACKED_GRAIN))
    throw damagedHeader(name, 'VMDK');

  const unpack = (at: number): Uint8Array => {
    const length = viewOf(readExactly(file, at, GRAIN_MARKER.length)).getUint32(
      GRAIN_MARKER.packedSize,
      true,
    );
    if (length > 2 * blockSize) throw EIO;
    const packed = readExactly(file, at + GRAIN_MARKER.length, length);
    const bytes = inflateBlock(unzlibSync, packed, blockSize);
    if (adler32(bytes) !== viewOf(packed).getUint32(length - 4)) throw EIO;
    return bytes;
  };
  const entry = tableReader(file, 4);
  return mappedDisk(file, name, 'VMDK', {
    size,
    blockSize,
    // The header does not say how long the directory is.
    blocks: Math.max(1, Math.floor((file.size - directory) / 4)) * grainsInTable,
    place(block) {
      const table = entry(directory, Math.floor(block / grainsInTable)).getUint32(0, true);
      const sector =
        table <= ZEROED ? 0 : entry(table * SECTOR_SIZE, block % grainsInTable).getUint32(0, true);
      if (sector <= ZEROED) return undefined;
      return isCompressed ? () => unpack(sector * SECTOR_SIZE) : sector * SECTOR_SIZE;
    },
  });
}
