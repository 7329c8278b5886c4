import { S_IFBLK, S_IFCHR, S_IFDIR, S_IFIFO, S_IFREG } from '../../abi/file-modes.js';
import { type ByteString, cString, toByteString } from '../../base/bytes.js';
import { MAX_ARCHIVE_FILES, MAX_FLOPPY_BYTES } from '../limits.js';
import { isZero, type Medium, type Report, tryRead } from '../medium.js';
import { type Member, parsePath, reportGap, showPath } from './member.js';

const BLOCK = 512;
const MAX_EXTENDED_HEADER = 8192;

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
/** Long names from GNU tar, POSIX's extended headers, and a volume label. */
const TYPES_ABOUT_OTHERS = /[LKxgV]/;
const UNSUPPORTED_TYPES = /[A-Z]/;

interface LongNames {
  path?: ByteString;
  linkpath?: ByteString;
}

/** Sets of floppies are indexed at every start, and most fields are empty or short. */
function text(header: Uint8Array, field: Field): ByteString {
  const place = FIELDS[field];
  let value = '';
  for (let at = place[0]; at < place[0] + place[1] && header[at]; at++)
    value += String.fromCharCode(header[at]);
  return value;
}

function octal(header: Uint8Array, field: Field): number | undefined {
  const digits = /^ *([0-7]+) *$/.exec(text(header, field));
  return digits ? parseInt(digits[1], 8) : undefined;
}

function isHeader(block: Uint8Array): boolean {
  const checksum = block[0] === 0 ? undefined : octal(block, 'checksum');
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

function findHeader(medium: Medium, from: number, to: number): { next?: number; passedEndMark: boolean } {
  let passedEndMark = false;
  for (let at = from; at + BLOCK <= Math.min(to, medium.size); at += BLOCK) {
    const block = tryRead(medium, at, BLOCK);
    if (block && isHeader(block)) return { next: at, passedEndMark };
    passedEndMark ||= block !== undefined && isZero(block);
  }
  return { passedEndMark };
}

/** The end mark is two blocks of zeros. One alone is what a dumping program leaves for a header that it could not read. */
function endsAfterZeros(medium: Medium, at: number): boolean {
  const second = tryRead(medium, at, BLOCK);
  return !second || isZero(second);
}

export function startsAsTar(medium: Medium): boolean {
  return findHeader(medium, 0, BLOCK).next !== undefined;
}

/** For a floppy whose first header is lost. */
export function holdsTarHeader(medium: Medium): boolean {
  return medium.size <= MAX_FLOPPY_BYTES && findHeader(medium, 0, medium.size).next !== undefined;
}

function parseLongNames(type: string, data: Uint8Array): LongNames {
  if (type === 'L') return { path: cString(data) };
  if (type === 'K') return { linkpath: cString(data) };
  const records = type === 'x' ? toByteString(data).matchAll(/^\d+ (path|linkpath)=([^\0\n]*)$/gm) : [];
  return Object.fromEntries(Array.from(records, ([, key, value]) => [key, value]));
}

function parseMember(header: Uint8Array, position: number, size: number, long: LongNames): Member {
  const number = (field: Field): number => octal(header, field) ?? 0;
  const type = text(header, 'type');
  const magic = text(header, 'magic');
  const prefix = magic === 'ustar' ? text(header, 'prefix') : '';
  const name = long.path ?? `${prefix}/${text(header, 'name')}`;
  const path = parsePath(name);
  const linkName = long.linkpath ?? text(header, 'linkName');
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
    size,
    mode: fileType | (number('mode') & 0o7777),
    uid: number('uid') & 0xffff,
    gid: number('gid') & 0xffff,
    rdev: isDevice ? ((number('major') & 0xff) << 8) | (number('minor') & 0xff) : 0,
    mtime: number('mtime') | 0,
    // XENIX has no symbolic links: one that names a file becomes a hard link.
    linkTo:
      type === '1' || type === '2' ? parsePath(linkName, type === '2' ? path.slice(0, -1) : []) : undefined,
    extent: extent.number >= 1 && extent.number <= extent.count ? extent : undefined,
    compressed: !magic.startsWith('ustar') && text(header, 'compressed') === '1',
  };
}

/** Reads to the end mark, as old headers may lie beyond it. After a damaged header, goes on from the next. */
export function readTar(medium: Medium, report: Report): Member[] {
  const members: Member[] = [];
  let long: LongNames = {};
  let at = 0;
  while (at < medium.size && members.length <= MAX_ARCHIVE_FILES) {
    const header = tryRead(medium, at, Math.min(BLOCK, medium.size - at));
    if (at > 0 && header && isZero(header) && endsAfterZeros(medium, at + BLOCK)) break;
    if (header?.length !== BLOCK || !isHeader(header)) {
      const { next, passedEndMark } = findHeader(medium, at + BLOCK, Infinity);
      const isOnlyGarbage =
        header &&
        next === undefined &&
        !passedEndMark &&
        (octal(header, 'mode') ?? octal(header, 'mtime')) === undefined;
      if (!isOnlyGarbage) reportGap(report, at, members.at(-1));
      at = next ?? medium.size;
      long = {};
      continue;
    }
    const type = text(header, 'type');
    const size = TYPES_WITHOUT_DATA.test(type) ? 0 : (octal(header, 'size') ?? 0);
    const position = at + BLOCK;
    at = position + Math.ceil(size / BLOCK) * BLOCK;
    if (TYPES_ABOUT_OTHERS.test(type)) {
      const data = tryRead(medium, position, Math.min(size, MAX_EXTENDED_HEADER));
      if (data) long = { ...long, ...parseLongNames(type, data) };
      continue;
    }
    const member = parseMember(header, position, size, long);
    long = {};
    if (UNSUPPORTED_TYPES.test(type)) report(`${showPath(member.path)}: tar type ${type} is not supported`);
    else members.push(member);
  }
  return members;
}
