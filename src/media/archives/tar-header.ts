import { S_IFBLK, S_IFCHR, S_IFDIR, S_IFIFO, S_IFREG } from '../../abi/file-modes.js';
import type { ByteString } from '../../base/bytes.js';
import { type Member, parsePath } from './member.js';

export const BLOCK = 512;

/** Offset and length. XENIX keeps the facts of a split file where POSIX later put its magic. */
const FIELDS = {
  name: [0, 100],
  mode: [100, 8],
  uid: [108, 8],
  gid: [116, 8],
  size: [124, 12],
  mtime: [136, 12],
  checksum: [148, 8],
  type: [156, 1],
  linkName: [157, 100],
  extentNumber: [257, 4],
  extentCount: [261, 4],
  fileSize: [265, 12],
  compressed: [277, 1],
  magic: [257, 6],
  major: [329, 8],
  minor: [337, 8],
  prefix: [345, 155],
} as const;
type Field = keyof typeof FIELDS;

const FILE_TYPES: Record<string, number> = { 3: S_IFCHR, 4: S_IFBLK, 5: S_IFDIR, 6: S_IFIFO };
const TYPES_WITHOUT_DATA = /[1-6]/;
/** GNU's mark for a number too large for octal. */
const IN_BINARY = 0x80;
const MAX_EXTENTS = 0o7777;

/** What the headers before a member say of it, under POSIX's keywords. */
export type Extended = ReadonlyMap<string, ByteString>;

/** Sets of floppies are indexed at every start, and most fields are empty or short. */
function textAt(block: Uint8Array, start: number, length: number): ByteString {
  let value = '';
  for (let at = start; at < start + length && block[at]; at++) value += String.fromCharCode(block[at]);
  return value;
}

export function text(header: Uint8Array, field: Field): ByteString {
  return textAt(header, FIELDS[field][0], FIELDS[field][1]);
}

export function numberAt(block: Uint8Array, start: number, length: number): number | undefined {
  if (block[start] === IN_BINARY)
    return block.subarray(start + 1, start + length).reduce((value, byte) => value * 256 + byte, 0);
  const digits = /^ *([0-7]+) *$/.exec(textAt(block, start, length));
  return digits ? parseInt(digits[1], 8) : undefined;
}

export function numberIn(header: Uint8Array, field: Field): number | undefined {
  return numberAt(header, FIELDS[field][0], FIELDS[field][1]);
}

export function isHeader(block: Uint8Array): boolean {
  const checksum = block.length < BLOCK || block[0] === 0 ? undefined : numberIn(block, 'checksum');
  if (checksum === undefined) return false;
  const [start, length] = FIELDS.checksum;
  let sum = ' '.charCodeAt(0) * length;
  let highBytes = 0;
  for (let at = 0; at < BLOCK; at++) {
    if (at === start) at += length;
    sum += block[at];
    highBytes += block[at] >> 7;
  }
  // Old versions of tar summed signed characters.
  return checksum === sum || checksum === sum - 256 * highBytes;
}

function overridden(header: Uint8Array, field: Field, extended?: Extended): number {
  const value = extended?.get(field);
  return value && /^\d{1,15}(\.\d*)?$/.test(value) ? parseInt(value, 10) : (numberIn(header, field) ?? 0);
}

/** Of the data that follows a header. */
export function storedSize(header: Uint8Array, extended?: Extended): number {
  return TYPES_WITHOUT_DATA.test(text(header, 'type')) ? 0 : overridden(header, 'size', extended);
}

export function inWholeBlocks(size: number): number {
  return Math.ceil(size / BLOCK) * BLOCK;
}

export function parseMember(header: Uint8Array, position: number, extended: Extended): Member {
  const number = (field: Field): number => numberIn(header, field) ?? 0;
  const type = text(header, 'type');
  const magic = text(header, 'magic');
  const prefix = magic === 'ustar' ? text(header, 'prefix') : '';
  const name = extended.get('GNU.sparse.name') ?? extended.get('path') ?? `${prefix}/${text(header, 'name')}`;
  const path = parsePath(name);
  const linkName = extended.get('linkpath') ?? text(header, 'linkName');
  const extent = {
    number: number('extentNumber'),
    count: number('extentCount'),
    fileSize: number('fileSize'),
  };
  const fileType = FILE_TYPES[type] ?? (name.endsWith('/') ? S_IFDIR : S_IFREG);
  const isDevice = fileType === S_IFCHR || fileType === S_IFBLK;
  return {
    path,
    position,
    size: storedSize(header, extended),
    mode: fileType | (number('mode') & 0o7777),
    uid: overridden(header, 'uid', extended) & 0xffff,
    gid: overridden(header, 'gid', extended) & 0xffff,
    rdev: isDevice ? ((number('major') & 0xff) << 8) | (number('minor') & 0xff) : 0,
    mtime: overridden(header, 'mtime', extended) | 0,
    // XENIX has no symbolic links: one that names a file becomes a hard link.
    linkTo:
      type === '1' || type === '2' ? parsePath(linkName, type === '2' ? path.slice(0, -1) : []) : undefined,
    extent:
      extent.count <= MAX_EXTENTS && extent.number >= 1 && extent.number <= extent.count ? extent : undefined,
    compressed: !magic.startsWith('ustar') && text(header, 'compressed') === '1',
  };
}
