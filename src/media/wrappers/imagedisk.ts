import { EIO } from '../../abi/errno.js';
import { toByteString } from '../../base/bytes.js';
import type { Disk } from '../../host/disk.js';
import type { Allowance } from '../limits.js';
import { tryRead } from '../medium.js';
import { Cursor, FloppyBuilder, MAX_SIZE_CODE, SECTOR_UNIT } from './floppy.js';
import type { Unwrapped } from './unpacked.js';

const SIGNATURE = 'IMD ';
const END_OF_COMMENT = 0x1a;
/** The data rate and encoding. LibDsk adds up to 9 to the six that ImageDisk has. */
const MAX_MODE = 9;
const HAS_CYLINDER_MAP = 0x80;
const HAS_HEAD_MAP = 0x40;
const HAS_SIZE_TABLE = 0xff;

/** A sector's record type is 0 for no data, or else 1 more than these flags and "deleted", which is 2. */
const ONE_BYTE_REPEATED = 1;
const READ_WITH_ERROR = 4;
const MAX_RECORD_TYPE = 8;

export function isImageDisk(disk: Disk): boolean {
  const start = tryRead(disk, 0, SIGNATURE.length);
  return start !== undefined && toByteString(start) === SIGNATURE;
}

function readSectorData(cursor: Cursor, size: number): Uint8Array | undefined {
  const type = cursor.byte();
  if (type > MAX_RECORD_TYPE || size === 0 || size % SECTOR_UNIT !== 0) throw EIO;
  if (type === 0) return undefined;
  const data = (type - 1) & ONE_BYTE_REPEATED ? new Uint8Array(size).fill(cursor.byte()) : cursor.bytes(size);
  return (type - 1) & READ_WITH_ERROR ? undefined : data;
}

function readTrack(cursor: Cursor, floppy: FloppyBuilder): void {
  const [mode, cylinder, headAndFlags, count, sizeCode] = cursor.bytes(5);
  const head = headAndFlags & ~(HAS_CYLINDER_MAP | HAS_HEAD_MAP);
  if (mode > MAX_MODE || head > 1) throw EIO;
  if (count > 0 && sizeCode > MAX_SIZE_CODE && sizeCode !== HAS_SIZE_TABLE) throw EIO;
  const ids = cursor.bytes(count);
  if (headAndFlags & HAS_CYLINDER_MAP) cursor.bytes(count);
  if (headAndFlags & HAS_HEAD_MAP) cursor.bytes(count);
  const sizes = Array.from(ids, () =>
    sizeCode === HAS_SIZE_TABLE ? cursor.word() : SECTOR_UNIT << sizeCode,
  );
  sizes.forEach((size, at) =>
    floppy.add(cylinder, head, { id: ids[at], size, data: readSectorData(cursor, size) }),
  );
}

/** Dave Dunfield's .imd: a comment, and then the tracks. */
export function readImageDisk(disk: Disk, name: string, allowance: Allowance): Unwrapped {
  const floppy = new FloppyBuilder(name, allowance);
  const bytes = floppy.readWhole(disk);
  const cursor = new Cursor(bytes, bytes.indexOf(END_OF_COMMENT) + 1);
  const isPadding = (): boolean => bytes.subarray(cursor.at).every((byte) => byte === END_OF_COMMENT);
  return floppy.build('ImageDisk', () => {
    while (!isPadding()) readTrack(cursor, floppy);
  });
}
