import { isDirectory, S_IFDIR } from '../../abi/file-modes.js';
import { type ByteString, printable } from '../../base/bytes.js';
import type { Attributes, DirectoryEntry } from '../../vfs/inode.js';
import { MAX_DIRECTORY_DEPTH } from '../limits.js';
import { type Medium, type Report, SECTOR_SIZE, tryRead, unlessDamaged } from '../medium.js';
import { type Contents, DirectoryNode, directoryShape, FileNode, type MediaNode } from '../nodes.js';
import { locatePieces } from './block-map.js';
import { decodeEntries, dotEntries } from './directory.js';
import { attributesOf, type DiskInode, hasBlocks, isInUse, readInode } from './disk-inode.js';
import { type Geometry, ROOT_INODE } from './super-block.js';

/** Damage makes two files share a block, and nothing tells which is right. Many more means a trap. */
const MAX_CLAIMS_ON_A_BLOCK = 4;

const isDots = ({ name }: DirectoryEntry): boolean => name === '.' || name === '..';

/** Zeros and other files' data would give no names, or wild ones. Damage to the dots alone spares the rest. */
function isStartOfDirectory(slots: readonly DirectoryEntry[]): boolean {
  const named = slots.slice(2).filter(({ name }) => name !== '');
  const plain = named.filter(({ name }) => /^[!-.0-~]{1,13}$/.test(name));
  return slots.slice(0, 2).some(isDots) || plain.length > 0.75 * named.length;
}

class DiskDirectory extends DirectoryNode {
  readonly implied = false;
  private listed: ReadonlyMap<ByteString, MediaNode> | undefined;

  constructor(
    readonly attributes: Attributes,
    private readonly list: () => ReadonlyMap<ByteString, MediaNode>,
  ) {
    super();
  }

  children(): ReadonlyMap<ByteString, MediaNode> {
    return (this.listed ??= this.list());
  }
}

export function madeUpDirectory(children: ReadonlyMap<ByteString, MediaNode>): MediaNode {
  const unknown = { uid: 0, gid: 0, rdev: 0, atime: 0, mtime: 0, ctime: 0 };
  return new DiskDirectory(
    { ...unknown, mode: S_IFDIR | 0o755, ...directoryShape(children) },
    () => children,
  );
}

/** Reads a directory when it is first asked for, and an inode when its directory is. */
export class TreeReader {
  private readonly files = new Map<number, FileNode>();
  private readonly placedDirectories = new Set<number>();
  private readonly directoryEntries = new Map<number, { entries: DirectoryEntry[]; fault?: string }>();
  private readonly claims: Uint8Array;

  constructor(
    private readonly medium: Medium,
    private readonly geometry: Geometry,
    private readonly report: Report,
    /** Gives what can be made out of a directory whose inode is lost. */
    private readonly standIn?: (ino: number) => DiskInode | undefined,
  ) {
    this.claims = new Uint8Array(Math.min(geometry.blockCount, Math.ceil(medium.size / geometry.blockSize)));
  }

  root(): MediaNode {
    const inode = this.inode(ROOT_INODE);
    const rebuilt = (!inode || !isDirectory(inode.mode)) && this.rebuilt(ROOT_INODE, ROOT_INODE, []);
    if (rebuilt) return rebuilt;
    if (!inode || inode.size === 0) {
      this.report(`/: the root directory is ${inode ? 'lost' : 'unreadable'}`);
      return madeUpDirectory(new Map());
    }
    if (!isDirectory(inode.mode)) this.report('/: the root is not marked as a directory');
    return this.directory(ROOT_INODE, { ...inode, mode: S_IFDIR | (inode.mode & 0o7777) }, []);
  }

  hasReached(ino: number): boolean {
    return this.files.has(ino) || this.placedDirectories.has(ino);
  }

  /** The inodes that a directory names. */
  numbersIn(ino: number, inode: DiskInode): number[] {
    return this.entries(ino, inode).entries.flatMap((entry) => (isDots(entry) ? [] : entry.ino));
  }

  /** Gives a place to a file that has none yet. */
  adopt(ino: number, path: readonly ByteString[]): MediaNode | undefined {
    const inode = this.hasReached(ino) ? undefined : this.inode(ino);
    if (!inode) return undefined;
    return isDirectory(inode.mode) ? this.directory(ino, inode, path) : this.file(ino, inode, path);
  }

  private rebuilt(ino: number, parent: number, path: readonly ByteString[]): MediaNode | undefined {
    const inode = this.hasReached(ino) || path.length > MAX_DIRECTORY_DEPTH ? undefined : this.standIn?.(ino);
    if (!inode || dotEntries(this.medium, inode.addresses[0] * this.geometry.blockSize)?.up !== parent)
      return undefined;
    this.reportOn(path, `inode ${ino} is lost, so this directory was read from its first block alone`);
    return this.directory(ino, inode, path);
  }

  private inode(ino: number): DiskInode | undefined {
    return unlessDamaged(() => readInode(this.medium, this.geometry, ino));
  }

  private reportOn(path: readonly ByteString[], problem: string): void {
    this.report(`/${printable(path.join('/'))}: ${problem}`);
  }

  private contents(inode: DiskInode): Contents {
    if (!hasBlocks(inode.mode)) return { size: 0, pieces: [] };
    const claim = (block: number): string | undefined => {
      if (this.claims[block] === MAX_CLAIMS_ON_A_BLOCK) return `block ${block} belongs to other files`;
      this.claims[block]++;
      return undefined;
    };
    return { size: inode.size, pieces: locatePieces(this.medium, this.geometry, inode, claim) };
  }

  /** The entries in use, from each sector that can be read. */
  private entries(ino: number, inode: DiskInode): { entries: DirectoryEntry[]; fault?: string } {
    let found = this.directoryEntries.get(ino);
    if (found) return found;
    this.directoryEntries.set(ino, (found = { entries: [] }));
    for (const piece of this.contents(inode).pieces) {
      found.fault ??= piece.lost ?? piece.medium.doubtAbout?.(piece.position, piece.length);
      for (let at = 0; piece.lost === undefined && at < piece.length; at += SECTOR_SIZE) {
        const bytes = tryRead(this.medium, piece.position + at, Math.min(SECTOR_SIZE, piece.length - at));
        const slots = bytes ? decodeEntries(bytes) : [];
        if (!bytes) found.fault ??= 'a sector is unreadable';
        else if (piece.start + at === 0 && !isStartOfDirectory(slots))
          found.fault ??= 'its first sector is lost';
        else found.entries.push(...slots.filter((entry) => entry.ino !== 0));
      }
    }
    if (found.entries.length === 0 && inode.size <= 0) found.fault ??= 'the directory has no size';
    return found;
  }

  private directory(ino: number, inode: DiskInode, path: readonly ByteString[]): DiskDirectory {
    this.placedDirectories.add(ino);
    return new DiskDirectory(attributesOf(inode), () => {
      const { entries, fault } = this.entries(ino, inode);
      if (fault) this.reportOn(path, `${fault}, so files of this directory may be missing`);
      const children = new Map<ByteString, MediaNode>();
      for (const entry of entries) {
        if (isDots(entry)) continue;
        const childPath = [...path, entry.name];
        const child = children.has(entry.name) ? 'the name is used twice' : this.child(ino, entry, childPath);
        if (typeof child === 'string') this.reportOn(childPath, child);
        else children.set(entry.name, child);
      }
      return children;
    });
  }

  /** The node, or why there is none. */
  private child(
    parent: number,
    { ino, name }: DirectoryEntry,
    path: readonly ByteString[],
  ): MediaNode | string {
    if (name === '' || name.includes('/')) return 'not a possible name';
    const known = this.files.get(ino);
    if (known) return known;
    if (ino > this.geometry.inodeCount) return `bad inode number ${ino}`;
    const inode = this.inode(ino);
    if (!inode || !isInUse(inode)) {
      const state = inode ? (inode.mode === 0 ? 'free' : 'damaged') : 'unreadable';
      return this.rebuilt(ino, parent, path) ?? `inode ${ino} is ${state}`;
    }
    if (isDirectory(inode.mode)) {
      if (this.placedDirectories.has(ino) || this.belongsElsewhere(ino, inode, parent)) {
        return 'a directory loop, or a second name for a directory';
      }
      if (path.length > MAX_DIRECTORY_DEPTH) return `more than ${MAX_DIRECTORY_DEPTH} directories deep`;
      return this.directory(ino, inode, path);
    }
    return this.file(ino, inode, path);
  }

  private file(ino: number, inode: DiskInode, path: readonly ByteString[]): FileNode {
    const report: Report = (problem) => this.reportOn(path, problem);
    const file = new FileNode(attributesOf(inode), () => this.contents(inode), report);
    this.files.set(ino, file);
    return file;
  }

  /** A stray entry must not take a directory from its true parent, whichever of them is read first. */
  private belongsElsewhere(ino: number, inode: DiskInode, parent: number): boolean {
    const up = dotEntries(this.medium, inode.addresses[0] * this.geometry.blockSize)?.up;
    if (up === undefined || up === parent) return false;
    const other = this.inode(up);
    if (!other || !isDirectory(other.mode)) return false;
    return this.numbersIn(up, other).includes(ino);
  }
}
