import { type ByteString, printable } from '../../base/bytes.js';
import type { Attributes } from '../../vfs/inode.js';
import type { Medium, Report } from '../medium.js';
import type { Contents } from '../nodes.js';

export type Path = readonly ByteString[];

/** One entry of a tar or cpio archive. */
export interface Member extends Pick<Attributes, 'mode' | 'uid' | 'gid' | 'rdev' | 'size' | 'mtime'> {
  readonly path: Path;
  /** Of its data in the archive. */
  readonly position: number;
  /** Makes it another name for that file, which may be on another volume. */
  readonly linkTo?: Path;
  /** Present when this is one piece of a file that is split over volumes. Pieces count from 1. */
  readonly extent?: { readonly number: number; readonly count: number; readonly fileSize: number };
  /** SCO's tar marks the files that it runs through compress. */
  readonly compressed?: boolean;
  /** Where its data is not simply `size` bytes at `position`. */
  readonly contents?: Contents;
  /** It lies, or may lie, past the end of the archive, so it must not replace another file. */
  readonly mayBeStale?: boolean;
}

/** What follows the mark that ends an archive. */
export interface PastEnd {
  /** Of the mark. */
  readonly position: number;
  readonly members: readonly Member[];
  /** Of interest only to one who takes those members. */
  readonly problems: readonly string[];
  /** Headers that only repeat earlier ones, and are not among the members. */
  readonly echoes: number;
  /** The archive is surely whole, and the rest older. */
  readonly isStale: boolean;
}

export interface Listing {
  readonly members: readonly Member[];
  readonly pastEnd?: PastEnd;
}

export interface Archive {
  readonly name: string;
  readonly medium: Medium;
  readonly members: readonly Member[];
  readonly pastEnd?: PastEnd;
  readonly report: Report;
  readonly note?: Report;
}

/** Every name is taken from the archive's root, and ".." cannot climb out of that. */
export function parsePath(name: ByteString, from: Path = []): Path {
  const path = name.startsWith('/') ? [] : [...from];
  for (const part of name.split('/')) {
    if (part === '..') path.pop();
    else if (part !== '' && part !== '.') path.push(part);
  }
  return path;
}

export function showPath(path: Path): string {
  return `/${printable(path.join('/'))}`;
}

export function reportGap(report: Report, position: number, before: Member | undefined): void {
  const where = before ? `after ${showPath(before.path)}` : 'at the start';
  report(`the header at byte ${position} is damaged, so a file ${where} is lost`);
}
