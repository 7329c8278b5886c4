import { fileType, isDirectory, S_IFMT, S_IFREG } from '../../abi/file-modes.js';
import { cString, toByteString, viewOf } from '../../base/bytes.js';
import { MAX_ARCHIVE_FILES } from '../limits.js';
import { type Medium, type Report, SECTOR_SIZE, tryRead } from '../medium.js';
import { hasDeviceNumber } from '../xenix-fs/disk-inode.js';
import { type Listing, type Member, parsePath, type PastEnd, reportGap, showPath } from './member.js';

const TRAILER = 'TRAILER!!!';
const MAX_NAME_SIZE = 1024;
/** Without and with -B. */
const BLOCK_SIZES = [512, 5120];
const SYMBOLIC_LINK = 0o120000;
const KNOWN_TYPES = [0o010000, 0o020000, 0o040000, 0o050000, 0o060000, S_IFREG, SYMBOLIC_LINK];

type Field = 'dev' | 'ino' | 'mode' | 'uid' | 'gid' | 'links' | 'rdev' | 'mtime' | 'nameSize' | 'size';
type Header = Record<Field, number>;

export interface CpioFormat {
  readonly name: string;
  readonly magic: RegExp;
  readonly length: number;
  /** Of the data and of the next header. */
  readonly alignment: number;
  parse(bytes: Uint8Array): Header;
}

function oldHeader(values: readonly number[]): Header {
  const [, dev, ino, mode, uid, gid, links, rdev, mtime, nameSize, size] = values;
  return { dev, ino, mode, uid, gid, links, rdev, mtime, nameSize, size };
}

function binaryHeader(bytes: Uint8Array, littleEndian: boolean): Header {
  const word = (index: number): number => viewOf(bytes).getUint16(2 * index, littleEndian);
  const long = (index: number): number => word(index) * 0x10000 + word(index + 1);
  return oldHeader([...[0, 1, 2, 3, 4, 5, 6, 7].map(word), long(8), word(10), long(11)]);
}

/** NaN for a field that is not all digits. */
function textFields(bytes: Uint8Array, widths: readonly number[], radix: '0o' | '0x'): number[] {
  let at = 0;
  return widths.map((width) => Number(radix + toByteString(bytes.subarray(at, (at += width)))));
}

function newHeader(bytes: Uint8Array): Header {
  const fields = textFields(bytes, [6, ...Array<number>(12).fill(8)], '0x');
  const [, ino, mode, uid, gid, links, mtime, size, major, minor, rmajor, rminor, nameSize] = fields;
  const rdev = ((rmajor & 0xff) << 8) | (rminor & 0xff);
  return { dev: major * 0x100000 + minor, ino, mode, uid, gid, links, rdev, mtime, nameSize, size };
}

const FORMATS: readonly CpioFormat[] = [
  {
    name: 'binary',
    magic: /\xc7\x71/,
    length: 26,
    alignment: 2,
    parse: (bytes) => binaryHeader(bytes, true),
  },
  {
    name: 'swapped',
    magic: /\x71\xc7/,
    length: 26,
    alignment: 2,
    parse: (bytes) => binaryHeader(bytes, false),
  },
  {
    name: 'character',
    magic: /070707/,
    length: 76,
    alignment: 1,
    parse: (bytes) => oldHeader(textFields(bytes, [6, 6, 6, 6, 6, 6, 6, 6, 11, 6, 11], '0o')),
  },
  { name: 'new character', magic: /07070[12]/, length: 110, alignment: 4, parse: newHeader },
];
const LONGEST_MAGIC = 6;

interface Entry extends Header {
  readonly name: string;
  readonly start: number;
  /** Of its data. */
  readonly position: number;
  readonly next: number;
}

function readEntry(medium: Medium, format: CpioFormat, at: number): Entry | undefined {
  const bytes = tryRead(medium, at, format.length);
  if (!bytes || toByteString(bytes.subarray(0, LONGEST_MAGIC)).search(format.magic) !== 0) return undefined;
  const header = format.parse(bytes);
  if (Object.values(header).some(Number.isNaN) || header.nameSize > MAX_NAME_SIZE) return undefined;
  const nameBytes = tryRead(medium, at + format.length, header.nameSize);
  const name = nameBytes ? cString(nameBytes) : '';
  if (name === '' || name.length !== header.nameSize - 1) return undefined;
  if (name !== TRAILER && !KNOWN_TYPES.includes(fileType(header.mode))) return undefined;
  const align = (offset: number): number => Math.ceil(offset / format.alignment) * format.alignment;
  const position = align(at + format.length + header.nameSize);
  return { ...header, name, start: at, position, next: align(position + header.size) };
}

function findEntry(medium: Medium, format: CpioFormat, from: number): Entry | undefined {
  const magic = new RegExp(`(?=${format.magic.source})`, 'g');
  for (let start = from; start < medium.size; start += SECTOR_SIZE - (start % SECTOR_SIZE)) {
    const length = Math.min(SECTOR_SIZE - (start % SECTOR_SIZE), medium.size - start);
    const bytes = tryRead(medium, start, length + LONGEST_MAGIC) ?? tryRead(medium, start, length);
    for (const { index } of bytes ? toByteString(bytes).matchAll(magic) : []) {
      const entry = readEntry(medium, format, start + index);
      if (entry) return entry;
    }
  }
  return undefined;
}

export function cpioFormat(medium: Medium): CpioFormat | undefined {
  return FORMATS.find((format) => readEntry(medium, format, 0));
}

/** The names of one file share an inode number. Old formats repeat the data for each; the new one has it last. */
function joinLinks(entries: readonly Entry[], members: readonly Member[]): Member[] {
  const identity = ({ dev, ino, mode, mtime, links }: Entry): string | undefined =>
    links > 1 && !isDirectory(mode) ? [dev, ino, mode, mtime].join() : undefined;
  const holders = new Map<string | undefined, Member>();
  entries.forEach((entry, index) => {
    const key = identity(entry);
    if (key && entry.size > (holders.get(key)?.size ?? -1)) holders.set(key, members[index]);
  });
  return members.map((member, index) => {
    const holder = holders.get(identity(entries[index])) ?? member;
    const isCopy = member.size === 0 || member.size === holder.size;
    return isCopy && showPath(holder.path) !== showPath(member.path)
      ? { ...member, linkTo: holder.path }
      : member;
  });
}

function memberOf(medium: Medium, { name, position, size, mode, uid, gid, rdev, mtime }: Entry): Member {
  const path = parsePath(name);
  const target = fileType(mode) === SYMBOLIC_LINK && tryRead(medium, position, Math.min(size, MAX_NAME_SIZE));
  return {
    path,
    position,
    size,
    mode: fileType(mode) === SYMBOLIC_LINK ? S_IFREG | (mode & 0o777) : mode & (S_IFMT | 0o7777),
    uid: uid & 0xffff,
    gid: gid & 0xffff,
    rdev: hasDeviceNumber(mode) ? rdev & 0xffff : 0,
    mtime: mtime | 0,
    linkTo: target ? parsePath(cString(target), path.slice(0, -1)) : undefined,
  };
}

/** From an entry up to the trailer, if there is one. */
function readEntries(
  medium: Medium,
  format: CpioFormat,
  first: Entry | undefined,
  report: Report,
): { entries: Entry[]; trailer?: Entry } {
  const entries: Entry[] = [];
  let entry = first;
  while (entry && entry.name !== TRAILER && entries.length <= MAX_ARCHIVE_FILES) {
    entries.push(entry);
    const { next } = entry;
    entry = readEntry(medium, format, next);
    if (entry) continue;
    entry = findEntry(medium, format, next + 1);
    if (entry) reportGap(report, next, memberOf(medium, entries.at(-1)!));
  }
  return { entries, trailer: entry };
}

function membersOf(medium: Medium, entries: readonly Entry[]): Member[] {
  const times = new Map<string, number>();
  let isPastGap = false;
  const members = entries.map((entry, index): Member => {
    // A gap may have hidden the trailer.
    isPastGap ||= index > 0 && entry.start !== entries[index - 1].next;
    const mayBeStale = isPastGap && entry.mtime <= (times.get(entry.name) ?? -1);
    if (!mayBeStale) times.set(entry.name, entry.mtime);
    return { ...memberOf(medium, entry), mayBeStale };
  });
  return joinLinks(entries, members);
}

/** cpio pads its last block with what its buffer held, so headers that only repeat others are passed over. */
function readPastEnd(medium: Medium, format: CpioFormat, live: readonly Entry[], trailer: Entry): PastEnd {
  const keyOf = ({ dev, ino, mtime, size, name }: Entry): string => [dev, ino, mtime, size, name].join();
  const places = new Map(live.map((entry) => [keyOf(entry), entry.position]));
  const isEcho = (entry: Entry): boolean =>
    BLOCK_SIZES.some(
      (size) =>
        places.get(keyOf(entry)) === entry.position - size &&
        entry.position <= Math.ceil(trailer.next / size) * size,
    );
  const members: Member[] = [];
  const problems: string[] = [];
  let echoes = 0;
  let entry = findEntry(medium, format, trailer.position);
  while (entry && members.length <= MAX_ARCHIVE_FILES) {
    let last: Entry | undefined = entry;
    if (isEcho(entry)) {
      echoes++;
    } else {
      const archive = readEntries(medium, format, entry, (problem) => problems.push(problem));
      for (const member of membersOf(medium, archive.entries)) members.push({ ...member, mayBeStale: true });
      last = archive.trailer;
    }
    entry = last && findEntry(medium, format, last.position);
  }
  return { position: trailer.next, members, problems, echoes, isStale: members.length === 0 };
}

/** `ended` is false when the trailer was not found: the archive is cut short, or goes on in another volume. */
export function readCpio(medium: Medium, format: CpioFormat, report: Report): Listing & { ended: boolean } {
  const { entries, trailer } = readEntries(medium, format, readEntry(medium, format, 0), report);
  const pastEnd = trailer?.name === TRAILER ? readPastEnd(medium, format, entries, trailer) : undefined;
  return { members: membersOf(medium, entries), ended: trailer !== undefined, pastEnd };
}
