import { EIO } from '../../abi/errno.js';
import { concatBytes, toByteString, viewOf } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import type { Disk } from '../../host/disk.js';
import { type Allowance, MAX_FLOPPY_BYTES } from '../limits.js';
import { tryRead, unlessDamaged } from '../medium.js';
import { telediskCrc } from './checksums.js';
import { Cursor, FloppyBuilder, MAX_SIZE_CODE, SECTOR_UNIT } from './floppy.js';
import { expandLzhuf } from './lzhuf.js';
import { LzwDecoder } from './lzw.js';
import type { Unwrapped } from './unpacked.js';

const HEADER = { length: 12, sequence: 2, version: 4, stepping: 7, crc: 10 };
const PLAIN = 'TD';
const ADVANCED = 'td';
const FIRST_LZHUF_VERSION = 20;
const LZW_FIRST_CODE = 256;
const LZW_CODES = 4096;
const LZW_NIBBLES = 3;
const HAS_COMMENT = 0x80;
const COMMENT_DATE_LENGTH = 6;
const END_OF_TRACKS = 0xff;

const READ_WITH_ERROR = 0x02;
/** Skipped as unused by DOS, or with no data field. */
const WITHOUT_DATA = 0x30;
const WITHOUT_ID = 0x40;

const RAW = 0;
const REPEATED_WORD = 1;
const RUNS = 2;

export function isTeledisk(disk: Disk): boolean {
  const header = tryRead(disk, 0, HEADER.length);
  if (!header || ![PLAIN, ADVANCED].includes(toByteString(header.subarray(0, 2)))) return false;
  return telediskCrc(header.subarray(0, HEADER.crc)) === viewOf(header).getUint16(HEADER.crc, true);
}

/** Teledisk 1 has blocks of 12-bit codes, each with a fresh table, and led by its length in half bytes. */
function expandLzw(input: Uint8Array, limit: number): Uint8Array {
  const parts: Uint8Array[] = [];

  const decoder = new LzwDecoder(LZW_FIRST_CODE, LZW_CODES, (bytes) => parts.push(bytes.slice()));
  const cursor = new Cursor(input);
  unlessDamaged(() => {
    for (; !cursor.atEnd; decoder.reset()) {
      const nibbles = cursor.word();
      const block = viewOf(cursor.bytes(Math.ceil(nibbles / 2)));
      for (let at = 0; at + LZW_NIBBLES <= nibbles; at += LZW_NIBBLES) {
        const code = (block.getUint16(at >> 1, true) >> (4 * (at & 1))) % LZW_CODES;
        if (decoder.size > limit || !decoder.take(code)) return;
      }
    }
  });
  decoder.flush();
  return concatBytes(parts);
}

function decodeSector(cursor: Cursor, size: number): Uint8Array {
  const encoding = cursor.byte();
  if (encoding === RAW) return cursor.bytes(size);
  if (encoding !== REPEATED_WORD && encoding !== RUNS) throw EIO;
  const data = new Uint8Array(size);
  let at = 0;
  const repeat = (count: number, pattern: Uint8Array): void => {
    if (at + count * pattern.length > size) throw EIO;
    for (let done = 0; done < count; done++, at += pattern.length) data.set(pattern, at);
  };
  while (at < size) {
    if (encoding === REPEATED_WORD) {
      repeat(cursor.word(), cursor.bytes(2));
      continue;
    }
    const [lengthCode, count] = cursor.bytes(2);
    if (lengthCode === 0) repeat(1, cursor.bytes(count));
    else repeat(count, cursor.bytes(2 ** lengthCode));
  }
  return data;
}

function readTrack(cursor: Cursor, floppy: FloppyBuilder, count: number): void {
  const [cylinder, head, trackCrc] = cursor.bytes(3);
  if ((telediskCrc(Uint8Array.of(count, cylinder, head)) & 0xff) !== trackCrc) throw EIO;
  for (let index = 0; index < count; index++) {
    const [, , id, sizeCode, flags, crc] = cursor.bytes(6);
    if (sizeCode > MAX_SIZE_CODE) continue;
    const size = SECTOR_UNIT << sizeCode;
    const block = flags & WITHOUT_DATA ? undefined : new Cursor(cursor.bytes(cursor.word()));
    const data = block && unlessDamaged(() => decodeSector(block, size));
    const sound = data && !(flags & READ_WITH_ERROR) && (telediskCrc(data) & 0xff) === crc;
    if (!(flags & WITHOUT_ID)) floppy.add(cylinder, head & 1, { id, size, data: sound ? data : undefined });
  }
}

/** Sydex's .td0: a header, and then, perhaps compressed as a whole, a comment and the tracks. */
export function readTeledisk(disk: Disk, name: string, allowance: Allowance): Unwrapped {
  const floppy = new FloppyBuilder(name, allowance);
  const bytes = floppy.readWhole(disk);
  if (bytes[HEADER.sequence] > 0) {
    throw new InputError(
      `${name}: a later part of a Teledisk set, which is not supported; join it with Teledisk`,
    );
  }
  let body = bytes.subarray(HEADER.length);
  if (toByteString(bytes.subarray(0, 2)) === ADVANCED) {
    body = (bytes[HEADER.version] < FIRST_LZHUF_VERSION ? expandLzw : expandLzhuf)(body, MAX_FLOPPY_BYTES);
  }
  const cursor = new Cursor(body);
  return floppy.build('Teledisk', () => {
    if (bytes[HEADER.stepping] & HAS_COMMENT) {
      cursor.word();
      cursor.bytes(cursor.word() + COMMENT_DATE_LENGTH);
    }
    for (let count; (count = cursor.byte()) !== END_OF_TRACKS;) readTrack(cursor, floppy, count);
  });
}
