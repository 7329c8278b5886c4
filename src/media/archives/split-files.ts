import type { Contents, Piece } from '../nodes.js';
import type { Archive, Member } from './member.js';

interface Extent {
  readonly archive: Archive;
  readonly member: Member;
}

/** The pieces of the files that tar split over volumes, gathered from all the volumes in any order. */
export class SplitFiles {
  private readonly files = new Map<string, Map<number, Extent>>();

  constructor(archives: readonly Archive[]) {
    for (const archive of archives) {
      for (const member of archive.members) {
        if (!member.extent) continue;
        const key = SplitFiles.identity(member);
        const extents = this.files.get(key) ?? new Map<number, Extent>();
        this.files.set(key, extents.set(member.extent.number, { archive, member }));
      }
    }
  }

  /** The same for all the pieces of one file, and not for another version of it. */
  static identity({ path, mtime, extent }: Member): string {
    return [extent?.count, extent?.fileSize, mtime, ...path].join('/');
  }

  /** Pieces are placed from both ends of the file; what lies between two missing ones cannot be placed. */
  contents(member: Member): Contents {
    const { count, fileSize: size } = member.extent!;
    const extents = this.files.get(SplitFiles.identity(member))!;
    const pieceAt = (start: number, { archive, member: { size: length, position } }: Extent): Piece => ({
      start,
      length,
      medium: archive.medium,
      position,
    });
    const front: Piece[] = [];
    const back: Piece[] = [];
    let [start, end, first, last] = [0, size, 1, count];
    for (let extent; (extent = extents.get(first)); first++, start += extent.member.size) {
      front.push(pieceAt(start, extent));
    }
    for (let extent; last > first && (extent = extents.get(last)); last--) {
      back.unshift(pieceAt((end -= extent.member.size), extent));
    }
    if (first > count && start === size) return { size, pieces: front };
    if (first > count || start >= end) {
      return {
        size,
        pieces: [{ start: 0, length: size, lost: 'the pieces of this split file do not add up' }],
      };
    }
    const missing = Array.from({ length: count }, (_, index) => index + 1).filter((at) => !extents.has(at));
    const lost = `a volume is missing: it has piece ${missing.join(', ')} of the ${count} of this file`;
    return { size, pieces: [...front, { start, length: end - start, lost }, ...back] };
  }
}
