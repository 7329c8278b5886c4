import { Inflate } from 'fflate';
import { printable, toByteString, viewOf } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import type { Disk } from '../../host/disk.js';
import type { Allowance } from '../limits.js';
import { slice, tryRead } from '../medium.js';
import { crc32 } from './checksums.js';
import { feed } from './deflate.js';
import { UnpackedBytes, type Unwrapped } from './unpacked.js';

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
const END = { signature: 'PK\x05\x06', length: 22, count: 10, offset: 16 };
const MAX_COMMENT = 0xffff;
const ENCRYPTED = 1;
const STORED = 0;
const DEFLATED = 8;

export interface ZipMember extends Unwrapped {
  /** Safe to print. */
  readonly name: string;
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
  return readRecord(disk, 0, LOCAL) !== undefined;
}

function readDirectory(disk: Disk, allowance: Allowance): { name: string; entry: DataView }[] | undefined {
  const tailStart = Math.max(0, disk.size - END.length - MAX_COMMENT);
  const tail = tryRead(disk, tailStart, disk.size - tailStart);
  const endOffset = tail ? toByteString(tail).lastIndexOf(END.signature) : -1;
  const end = endOffset >= 0 && readRecord(disk, tailStart + endOffset, END);
  if (!end) return undefined;
  const count = end.getUint16(END.count, true);
  allowance.spendZipMembers(count);
  const entries = [];
  for (let at = end.getUint32(END.offset, true); entries.length < count;) {
    const entry = readRecord(disk, at, CENTRAL);
    const name = entry && tryRead(disk, at + CENTRAL.length, entry.getUint16(CENTRAL.nameLength, true));
    if (!entry || !name) return undefined;
    entries.push({ name: printable(toByteString(name)), entry });
    at += CENTRAL.length + name.length;
    at += entry.getUint16(CENTRAL.extraLength, true) + entry.getUint16(CENTRAL.commentLength, true);
  }
  return entries;
}

function unpackMember(disk: Disk, entry: DataView, allowance: Allowance): Unwrapped {
  const medium = new UnpackedBytes(allowance);
  const offset = entry.getUint32(CENTRAL.offset, true);
  const local = readRecord(disk, offset, LOCAL);
  if (!local) return { medium, fault: 'its zip header is damaged' };
  const start =
    offset +
    LOCAL.length +
    local.getUint16(LOCAL.nameLength, true) +
    local.getUint16(LOCAL.extraLength, true);
  const size = entry.getUint32(CENTRAL.size, true);
  let crc = 0;
  const push = (bytes: Uint8Array): void => {
    crc = crc32(bytes, crc);
    medium.append(bytes);
    if (medium.size > size) throw new RangeError('longer than the directory says');
  };
  const packed = slice(disk, start, entry.getUint32(CENTRAL.packedSize, true));
  feed(packed, entry.getUint16(CENTRAL.method, true) === STORED ? { push } : new Inflate(push));
  const sound = medium.size === size && crc === entry.getUint32(CENTRAL.crc, true);
  return sound
    ? { medium }
    : { medium, fault: `the zip data is damaged: its ${medium.size} bytes fail their checksum` };
}

export function unzip(disk: Disk, name: string, allowance: Allowance): ZipMember[] {
  const entries = readDirectory(disk, allowance)?.filter((member) => !member.name.endsWith('/'));
  if (!entries) throw new InputError(`${name}: the zip file is cut short or damaged; try zip -FF on it`);
  allowance.expectBytes(entries.reduce((total, { entry }) => total + entry.getUint32(CENTRAL.size, true), 0));
  return entries.map(({ name: memberName, entry }) => {
    const method = entry.getUint16(CENTRAL.method, true);
    const encrypted = entry.getUint16(CENTRAL.flags, true) & ENCRYPTED;
    if (encrypted || (method !== STORED && method !== DEFLATED)) {
      const how = encrypted ? 'is encrypted' : `is packed by zip method ${method}`;
      throw new InputError(`${name}: ${memberName} ${how}, which is not supported; unzip it first`);
    }
    return { name: memberName, ...unpackMember(disk, entry, allowance) };
  });
}
