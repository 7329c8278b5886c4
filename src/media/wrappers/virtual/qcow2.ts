// QEMU's format, big-endian. A first table leads to second ones, and those to blocks, which it calls clusters.
import { EIO } from '../../../abi/errno.js';
import type { Disk } from '../../../host/disk.js';
import { type Medium, readExactly, SECTOR_SIZE } from '../../medium.js';
import type { Inflaters } from '../deflate.js';
import { notRead, QEMU_IMG } from '../foreign.js';
import { hasSignature } from '../signature.js';
import { damagedHeader, inflateBlock, mappedDisk, readHeader, tableReader, uint64 } from './mapped-disk.js';

const HEADER = {
  length: 80,
  version: 4,
  parentName: 8,
  clusterBits: 20,
  size: 24,
  encryption: 32,
  tableLength: 36,
  table: 40,
  features: 72,
};
const CLUSTER_BITS = { least: 9, most: 21 };
/** Two bits say that the counts of references may be wrong, and only a writer needs those. */
const HARMLESS_FEATURES = 3;
const FEATURES = [
  [4, 'whose data is in another file'],
  [8, 'compressed with Zstandard'],
  [16, 'with subclusters'],
] as const;
const ENTRY_SIZE = 8;
const ENTRY = { compressed: 1n << 62n, zeros: 1n, offset: 0x00ff_ffff_ffff_fe00n };
const DECRYPT =
  'qemu-img convert --object secret,id=key,data=PASSWORD --image-opts driver=qcow2,encrypt.key-secret=key,file.filename=FILE -O raw raw.img';

export function isQcow2(file: Disk): boolean {
  return hasSignature(file, 0, 'QFI\xfb');
}

function requireReadable(name: string, header: DataView): void {
  const version = header.getUint32(HEADER.version);
  if (version !== 2 && version !== 3) throw notRead(name, `a qcow disk of version ${version}`, QEMU_IMG);
  if (uint64(header, HEADER.parentName) !== 0)
    throw notRead(name, 'a qcow2 disk that needs its parent', QEMU_IMG);
  if (header.getUint32(HEADER.encryption) !== 0) throw notRead(name, 'an encrypted qcow2 disk', DECRYPT);
  const features = version === 2 ? 0 : uint64(header, HEADER.features);
  if (features <= HARMLESS_FEATURES) return;
  const what = FEATURES.find(([bit]) => features & bit)?.[1] ?? 'with a later feature';
  throw notRead(name, `a qcow2 disk ${what}`, QEMU_IMG);
}

export function readQcow2(file: Medium, name: string, { inflateSync }: Inflaters): Medium {
  const header = readHeader(file, 0, HEADER.length, name, 'qcow2');
  requireReadable(name, header);
  const bits = header.getUint32(HEADER.clusterBits);
  if (bits < CLUSTER_BITS.least || bits > CLUSTER_BITS.most) throw damagedHeader(name, 'qcow2');
  const blockSize = 2 ** bits;
  const inTable = blockSize / ENTRY_SIZE;

  /** The entry has the place, and above that the number of further sectors. The last of the file may be short. */
  const unpack = (cluster: bigint): Uint8Array => {
    const placeBits = 70 - bits;
    const at = Number(BigInt.asUintN(placeBits, cluster));
    const sectors = 1 + Number(BigInt.asUintN(bits - 8, cluster >> BigInt(placeBits)));
    const length = Math.min(sectors * SECTOR_SIZE - (at % SECTOR_SIZE), file.size - at);
    if (length <= 0) throw EIO;
    return inflateBlock(inflateSync, readExactly(file, at, length), blockSize);
  };
  const offsetIn = (entry: bigint): number | undefined => {
    const offset = Number(entry & ENTRY.offset);
    if (offset % blockSize !== 0) throw EIO;
    return offset || undefined;
  };
  const entry = tableReader(file, ENTRY_SIZE);
  return mappedDisk(file, name, 'qcow2', {
    size: uint64(header, HEADER.size),
    blockSize,
    blocks: header.getUint32(HEADER.tableLength) * inTable,
    place(block) {
      const index = Math.floor(block / inTable);
      const table = offsetIn(entry(uint64(header, HEADER.table), index).getBigUint64(0));
      if (table === undefined) return undefined;
      const cluster = entry(table, block % inTable).getBigUint64(0);
      if (cluster & ENTRY.compressed) return () => unpack(cluster);
      return cluster & ENTRY.zeros ? undefined : offsetIn(cluster);
    },
  });
}
