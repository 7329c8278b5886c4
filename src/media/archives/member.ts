import { type ByteString, printable } from '../../base/bytes.js';
import type { Attributes } from '../../vfs/inode.js';
import type { Medium, Report } from '../medium.js';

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
}

export interface Archive {
  readonly name: string;
  readonly medium: Medium;
  readonly members: readonly Member[];
  readonly report: Report;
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
