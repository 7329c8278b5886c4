import { EIO } from '../../abi/errno.js';
import { printable, toByteString, viewOf } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import type { Disk } from '../../host/disk.js';
import type { Allowance } from '../limits.js';
import { slice, tryRead } from '../medium.js';
import { crc32 } from './checksums.js';
import { feed, type Inflaters } from './deflate.js';
import { notRead } from './foreign.js';
import { hasSignature } from './signature.js';
import { type Member, UnpackedBytes, type Unwrapped } from './unpacked.js';

const LOCAL = { signature: 'PK\x03\x04', length: 30, nameLength: 26, extraLength: 28 };
const CENTRAL = {
  signature: 'PK\x01\x02',
  length: 46,
  flags: 8,
  method: 10,
  crc: 16,
  packedSize: 20,
  size: 24,
  nameLength: 28,
  extraLength: 30,
  commentLength: 32,
  offset: 42,
};
const END = { signature: 'PK\x05\x06', length: 22, piece: 4, count: 10, offset: 16 };
const ZIP64_LOCATOR = { signature: 'PK\x06\x07', length: 20, offset: 8 };
const ZIP64_END = { signature: 'PK\x06\x06', length: 56, piece: 16, count: 32, offset: 48 };
const ZIP64_EXTRA = 1;
/** In a field, says that the number is in zip64's extra field. */
const IN_EXTRA = 0xffffffff;
/** These open the first piece of a split file, or a file that was to be split and fitted in one. */
const SPLIT_MARKS = ['PK\x07\x08', 'PK00'];
const MAX_COMMENT = 0xffff;
const ENCRYPTED = 1;
const STORED = 0;
const DEFLATED = 8;

interface Entry {
  readonly name: string;
  readonly record: DataView;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

function readRecord(
  disk: Disk,
  at: number,
  { signature, length }: { signature: string; length: number },
): DataView | undefined {
  const bytes = tryRead(disk, at, length);
  return bytes && toByteString(bytes.subarray(0, signature.length)) === signature ? viewOf(bytes) : undefined;
}

export function isZip(disk: Disk): boolean {
  return ['', ...SPLIT_MARKS].some((mark) => hasSignature(disk, 0, mark + LOCAL.signature));
}

function readEnd(disk: Disk): { piece: number; count: number; offset: number } | undefined {
  const tailStart = Math.max(0, disk.size - END.length - MAX_COMMENT);
  const tail = tryRead(disk, tailStart, disk.size - tailStart);
  const endOffset = tail ? toByteString(tail).lastIndexOf(END.signature) : -1;
  const end = endOffset >= 0 && readRecord(disk, tailStart + endOffset, END);
  if (!end) return undefined;
  const locator = readRecord(disk, tailStart + endOffset - ZIP64_LOCATOR.length, ZIP64_LOCATOR);
  const wide =
    locator && readRecord(disk, Number(locator.getBigUint64(ZIP64_LOCATOR.offset, true)), ZIP64_END);
  return wide
    ? {
        piece: wide.getUint32(ZIP64_END.piece, true),
        count: Number(wide.getBigUint64(ZIP64_END.count, true)),
        offset: Number(wide.getBigUint64(ZIP64_END.offset, true)),
      }
    : {
        piece: end.getUint16(END.piece, true),
        count: end.getUint16(END.count, true),
        offset: end.getUint32(END.offset, true),
      };
}

/** The numbers of the zip64 field, among extra fields that each start with a tag and a length. */
function wideNumbers(extra: DataView): number[] {
  for (let at = 0; at + 4 <= extra.byteLength; at += 4 + extra.getUint16(at + 2, true)) {
    if (extra.getUint16(at, true) !== ZIP64_EXTRA) continue;
    const length = Math.min(extra.getUint16(at + 2, true), extra.byteLength - at - 4) >> 3;
    return Array.from({ length }, (_, index) => Number(extra.getBigUint64(at + 4 + 8 * index, true)));
  }
  return [];
}

function readDirectory(disk: Disk, start: number, count: number): Entry[] | undefined {
  const entries: Entry[] = [];
  for (let at = start; entries.length < count;) {
    const record = readRecord(disk, at, CENTRAL);
    if (!record) return undefined;
    const [nameLength, extraLength, commentLength] = [
      CENTRAL.nameLength,
      CENTRAL.extraLength,
      CENTRAL.commentLength,
    ].map((field) => record.getUint16(field, true));
    const rest = tryRead(disk, at + CENTRAL.length, nameLength + extraLength);
    if (!rest) return undefined;
    const wide = wideNumbers(viewOf(rest.subarray(nameLength)));
    const [size, packedSize, offset] = [CENTRAL.size, CENTRAL.packedSize, CENTRAL.offset]
      .map((field) => record.getUint32(field, true))
      .map((number) => (number === IN_EXTRA ? (wide.shift() ?? number) : number));
    entries.push({
      name: printable(toByteString(rest.subarray(0, nameLength))),
      record,
      size,
      packedSize,
      offset,
    });
    at += CENTRAL.length + rest.length + commentLength;
  }
  return entries;
}

function unpackMember(
  disk: Disk,
  { record, size, packedSize, offset }: Entry,
  allowance: Allowance,
  { Inflate }: Inflaters,
): Unwrapped {
  const medium = new UnpackedBytes(allowance);
  const local = readRecord(disk, offset, LOCAL);
  if (!local) return { medium, fault: 'its zip header is damaged' };
  const start =
    offset +
    LOCAL.length +
    local.getUint16(LOCAL.nameLength, true) +
    local.getUint16(LOCAL.extraLength, true);
  let crc = 0;
  const push = (bytes: Uint8Array): void => {
    crc = crc32(bytes, crc);
    medium.append(bytes);
    if (medium.size > size) throw new RangeError('longer than the directory says');
  };
  const packed = slice(disk, start, packedSize);
  feed(packed, record.getUint16(CENTRAL.method, true) === STORED ? { push } : new Inflate(push));
  const sound = medium.size === size && crc === record.getUint32(CENTRAL.crc, true);
  return sound
    ? { medium }
    : { medium, fault: `the zip data is damaged: its ${medium.size} bytes fail their checksum` };
}

function whyNotUnpacked({ record }: Entry): string | undefined {
  const method = record.getUint16(CENTRAL.method, true);
  if (record.getUint16(CENTRAL.flags, true) & ENCRYPTED) return 'is encrypted';
  return method === STORED || method === DEFLATED ? undefined : `is packed by zip method ${method}`;
}

function unreadable(): never {
  throw EIO;
}

export function unzip(disk: Disk, name: string, allowance: Allowance, inflaters: Inflaters): Member[] {
  const end = readEnd(disk);
  if (end ? end.piece > 0 : hasSignature(disk, 0, SPLIT_MARKS[0]))
    throw notRead(name, 'one piece of a split zip file', 'zip -s 0 LAST-PIECE.zip --out whole.zip');
  allowance.spendMembers(end?.count ?? 0);
  const entries =
    end && readDirectory(disk, end.offset, end.count)?.filter((entry) => !entry.name.endsWith('/'));
  if (!entries) throw new InputError(`${name}: the zip file is cut short or damaged; try zip -FF on it`);
  allowance.expectBytes(
    entries.reduce((total, entry) => total + (whyNotUnpacked(entry) ? 0 : entry.size), 0),
  );
  return entries.map((entry) => {
    const why = whyNotUnpacked(entry);
    if (!why) return { name: entry.name, ...unpackMember(disk, entry, allowance, inflaters) };
    const problem = `${name}: ${entry.name} ${why}, which is not supported; unzip it first, with unzip or 7z x`;
    return {
      name: entry.name,
      medium: { size: entry.size, read: unreadable },
      refusal: new InputError(problem),
    };
  });
}
