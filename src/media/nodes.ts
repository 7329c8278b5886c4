import { EIO } from '../abi/errno.js';
import type { ByteString } from '../base/bytes.js';
import type { Attributes } from '../vfs/inode.js';
import type { TreeNode } from '../vfs/tree.js';
import { type Medium, type Report, unlessDamaged } from './medium.js';

/** A medium that gives some bytes without being sure of them. */
export interface DoubtfulMedium extends Medium {
  doubtAbout?(position: number, length: number): string | undefined;
}

/** A run of a file's bytes: where they are, or why they are lost. What no piece covers is a hole. */
export type Piece = { readonly start: number; readonly length: number } & (
  | { readonly medium: DoubtfulMedium; readonly position: number; readonly lost?: undefined }
  | { readonly lost: string }
);

export interface Contents {
  readonly size: number;
  /** In order, and within the size. */
  readonly pieces: readonly Piece[];
}

export interface MediaNode extends TreeNode {
  children(): ReadonlyMap<ByteString, MediaNode>;
  /** The stretches that are not holes. */
  pieces(): readonly Piece[];
  /** Looks for damage without reading the data, and reports it. */
  isIntact(): boolean;
}

const NO_CHILDREN: ReadonlyMap<ByteString, MediaNode> = new Map();
const BAD_SECTOR = 'a sector is unreadable';

export function contentsOf(medium: Medium, position: number, size: number): Contents {
  return { size, pieces: size > 0 ? [{ start: 0, length: size, medium, position }] : [] };
}

function faultOf(piece: Piece): string | undefined {
  if (piece.lost !== undefined) return piece.lost;
  if (piece.position + piece.length > piece.medium.size) return 'the image ends before the file does';
  if (piece.medium.hasBadSector?.(piece.position, piece.length)) return BAD_SECTOR;
  return piece.medium.doubtAbout?.(piece.position, piece.length);
}

function firstEndingAfter(pieces: readonly Piece[], position: number): number {
  let low = 0;
  for (let high = pieces.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (pieces[middle].start + pieces[middle].length > position) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Anything but a directory. Its contents are located at first use, and its damage is reported once. */
export class FileNode implements MediaNode {
  /** Names that archives give it, beyond the link count in `stored`. */
  extraLinks = 0;
  private located: Contents | undefined;
  private reported = false;

  constructor(
    /** With no size where only the contents can tell. */
    private readonly stored: Omit<Attributes, 'size'> & { readonly size?: number },
    private readonly locate: () => Contents,
    private readonly report: Report,
  ) {}

  get attributes(): Attributes {
    const { size = this.contents.size, links } = this.stored;
    return { ...this.stored, size, links: links + this.extraLinks };
  }

  get size(): number {
    return this.contents.size;
  }

  private get contents(): Contents {
    return (this.located ??= this.locate());
  }

  children(): ReadonlyMap<ByteString, MediaNode> {
    return NO_CHILDREN;
  }

  pieces(): readonly Piece[] {
    return this.contents.pieces;
  }

  isIntact(): boolean {
    const damaged = this.pieces().find(faultOf);
    if (damaged) this.reportDamage(damaged);
    return !damaged;
  }

  read(position: number, target: Uint8Array): number {
    const { size, pieces } = this.contents;
    const end = Math.min(size, position + target.length);
    if (end <= position) return 0;
    target.fill(0, 0, end - position);
    for (let index = firstEndingAfter(pieces, position); pieces[index]?.start < end; index++) {
      const piece = pieces[index];
      const from = Math.max(position, piece.start);
      const part = target.subarray(from - position, Math.min(end, piece.start + piece.length) - position);
      const count =
        piece.lost === undefined &&
        unlessDamaged(() => piece.medium.read(piece.position + from - piece.start, part));
      if (count !== part.length) {
        this.reportDamage(piece);
        throw EIO;
      }
    }
    return end - position;
  }

  private reportDamage(piece: Piece): void {
    if (!this.reported) this.report(faultOf(piece) ?? BAD_SECTOR);
    this.reported = true;
  }
}

export abstract class DirectoryNode implements MediaNode {
  abstract readonly attributes: Attributes;
  /** An archive may never name a directory that holds its files: such a one has made-up attributes. */
  abstract readonly implied: boolean;
  abstract children(): ReadonlyMap<ByteString, MediaNode>;

  read(): number {
    return 0;
  }

  pieces(): readonly Piece[] {
    return [];
  }

  isIntact(): boolean {
    return true;
  }
}

const DIRECTORY_ENTRY_SIZE = 16;

/** The link count and size that a directory with these children would have on a disk. */
export function directoryShape(
  children: ReadonlyMap<ByteString, MediaNode>,
): Pick<Attributes, 'links' | 'size'> {
  let links = 2;
  for (const child of children.values()) if (child instanceof DirectoryNode) links++;
  return { links, size: (children.size + 2) * DIRECTORY_ENTRY_SIZE };
}
