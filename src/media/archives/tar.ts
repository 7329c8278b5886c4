// Walks from header to header (tar-header.ts) up to the end mark, and then looks at what lies beyond it. That may be
// the rest of an archive with a zeroed track, another archive joined on, or what the floppy held before.

import type { ByteString } from '../../base/bytes.js';
import { MAX_ARCHIVE_FILES } from '../limits.js';
import { isZero, type Medium, type Report, tryRead } from '../medium.js';
import { findSector } from '../sectors.js';
import { type Listing, type Member, reportGap, showPath } from './member.js';
import { readExtended } from './tar-extended.js';
import { BLOCK, inWholeBlocks, isHeader, numberIn, parseMember, storedSize, text } from './tar-header.js';
import { isEcho, isLeftOver, leadsOn, liesInZeroedTrack } from './tar-leftovers.js';
import { readSparse } from './tar-sparse.js';

/** Long names from GNU tar, POSIX's and Sun's extended headers, and a volume label. */
const TYPES_ABOUT_OTHERS = /[LKxXgV]/;
const UNSUPPORTED_TYPES = /[A-RT-Z]/;

export function findTarHeader(medium: Medium, from = 0, to = medium.size): number | undefined {
  return findSector(
    medium,
    from,
    to,
    (bytes, at) => bytes[at] > 0 && isHeader(bytes.subarray(at, at + BLOCK)),
  );
}

function hasZeroBlock(medium: Medium, from: number, to: number): boolean {
  return findSector(medium, from, to, (bytes, at) => isZero(bytes.subarray(at, at + BLOCK))) !== undefined;
}

/** The end mark is two blocks of zeros. One alone is what a dumping program leaves for a header that it could not read. */
function endsAfterZeros(medium: Medium, at: number): boolean {
  const second = tryRead(medium, at, BLOCK);
  return !second || isZero(second);
}

export function startsAsTar(medium: Medium): boolean {
  return findTarHeader(medium, 0, BLOCK) !== undefined;
}

class TarReader {
  private readonly members: Member[] = [];
  private readonly beyond: Member[] = [];
  private readonly problemsBeyond: string[] = [];
  private readonly byPath = new Map<string, Member>();
  private extended = new Map<string, ByteString>();
  private isExtendedWhole = true;
  private endMark: number | undefined;
  /** A damaged header may have hidden the end mark. */
  private mayBePastEnd = false;
  private echoes = 0;
  private last: Member | undefined;

  constructor(
    private readonly medium: Medium,
    private readonly reportLive: Report,
  ) {}

  read(): Listing {
    const { medium, members, beyond } = this;
    for (let at = 0; at < medium.size && members.length + beyond.length <= MAX_ARCHIVE_FILES;) {
      const header = tryRead(medium, at, Math.min(BLOCK, medium.size - at));
      if (header && isHeader(header)) {
        at = this.readMember(header, at + BLOCK);
        continue;
      }
      this.forgetExtended();
      if (at > 0 && header && isZero(header) && endsAfterZeros(medium, at + BLOCK)) {
        this.endMark ??= at;
        at = this.nextHeader(at);
      } else {
        at = this.passGap(header, at);
      }
    }
    const { endMark: position, echoes, problemsBeyond: problems } = this;
    if (position !== undefined && beyond.length === 0 && this.last && liesInZeroedTrack(medium, position)) {
      const lost = `the end of ${showPath(this.last.path)} and any file after it may be lost`;
      this.reportLive(`the end mark at byte ${position} looks like zeroed sectors, so ${lost}`);
    }
    if (position === undefined || beyond.length + echoes === 0) return { members };
    const isStale = isLeftOver(medium, position, members, beyond);
    return { members, pastEnd: { position, members: beyond, problems, echoes, isStale } };
  }

  private readonly report: Report = (problem) => {
    if (this.endMark === undefined) this.reportLive(problem);
    else this.problemsBeyond.push(problem);
  };

  private nextHeader(after: number): number {
    return findTarHeader(this.medium, after + BLOCK) ?? this.medium.size;
  }

  private forgetExtended(): void {
    if (this.extended.size > 0) this.extended = new Map();
    this.isExtendedWhole = true;
  }

  private passGap(block: Uint8Array | undefined, at: number): number {
    const next = this.nextHeader(at);
    const passedZeros = hasZeroBlock(this.medium, at + BLOCK, next);
    const isOnlyGarbage =
      block &&
      next === this.medium.size &&
      !passedZeros &&
      (numberIn(block, 'mode') ?? numberIn(block, 'mtime')) === undefined;
    if (!isOnlyGarbage) reportGap(this.report, at, this.last);
    this.mayBePastEnd ||= passedZeros;
    return next;
  }

  /** Answers where the next header should be. */
  private readMember(header: Uint8Array, position: number): number {
    const { medium, extended, isExtendedWhole } = this;
    const type = text(header, 'type');
    if (TYPES_ABOUT_OTHERS.test(type)) {
      const size = storedSize(header);
      if (!readExtended(medium, { type, position, size }, extended)) this.isExtendedWhole = false;
      return this.endMark === undefined ? position + inWholeBlocks(size) : this.trueEnd(position, size);
    }
    this.forgetExtended();
    let member = parseMember(header, position, extended);
    const sparse = readSparse(medium, header, member, extended);
    const stored = sparse ? sparse.end - position : member.size;
    if (sparse) member = { ...member, size: sparse.contents.size, contents: sparse.contents };
    const shown = showPath(member.path);
    const earlier = this.byPath.get(shown);
    const isPastEnd = this.endMark !== undefined;
    if ((isPastEnd || this.mayBePastEnd) && earlier && isEcho(medium, earlier, member)) {
      this.echoes++;
      return this.nextHeader(position - BLOCK);
    }
    const next = isPastEnd ? this.trueEnd(position, stored) : position + inWholeBlocks(stored);
    if (next < position + stored) member = overwrittenFrom(medium, member, sparse ? 0 : next - position);
    if (isPastEnd || (this.mayBePastEnd && earlier && member.mtime <= earlier.mtime))
      member = { ...member, mayBeStale: true };
    if (!isExtendedWhole) this.report(`${shown}: its extended header is damaged, so its name may be wrong`);
    if (UNSUPPORTED_TYPES.test(type)) {
      this.report(`${shown}: tar type ${type} is not supported`);
      return next;
    }
    (isPastEnd ? this.beyond : this.members).push(member);
    this.byPath.set(shown, member);
    this.last = member;
    return next;
  }

  /** An old header may have outlived its data, and its size must not carry us over the headers that are there now. */
  private trueEnd(position: number, size: number): number {
    const end = position + inWholeBlocks(size);
    if (leadsOn(this.medium, end)) return end;
    return findTarHeader(this.medium, position, end) ?? end;
  }
}

function overwrittenFrom(medium: Medium, member: Member, kept: number): Member {
  const { position, size } = member;
  const pieces = [
    { start: 0, length: kept, medium, position },
    { start: kept, length: size - kept, lost: 'other files have been written over its data' },
  ];
  return { ...member, contents: { size, pieces: pieces.filter(({ length }) => length > 0) } };
}

/** After a damaged header, goes on from the next. */
export function readTar(medium: Medium, report: Report): Listing {
  return new TarReader(medium, report).read();
}
