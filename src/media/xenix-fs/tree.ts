import { isDirectory, S_IFDIR } from '../../abi/file-modes.js';
import { type ByteString, printable } from '../../base/bytes.js';
import type { Attributes, DirectoryEntry } from '../../vfs/inode.js';
import { MAX_DIRECTORY_DEPTH, MAX_FLOPPY_BYTES } from '../limits.js';
import { type Medium, type Report, SECTOR_SIZE, tryRead, unlessDamaged } from '../medium.js';
import { type Contents, DirectoryNode, FileNode, type MediaNode } from '../nodes.js';
import { locatePieces } from './block-map.js';
import { decodeEntries, ENTRY_SIZE } from './directory.js';
import { attributesOf, type DiskInode, hasBlocks, isInUse, readInode } from './disk-inode.js';
import { type Geometry, geometryOf, ROOT_INODE } from './super-block.js';

/** Damage makes two files share a block, and nothing tells which is right. Many more means a trap. */
const MAX_CLAIMS_ON_A_BLOCK = 4;
const MAX_BLOCKS = 2 ** 24;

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

/** Reads a directory when it is first asked for, and an inode when its directory is. */
class TreeReader {
  private readonly files = new Map<number, FileNode>();
  private readonly placedDirectories = new Set<number>();
  private readonly directoryEntries = new Map<number, { entries: DirectoryEntry[]; fault?: string }>();
  private readonly claims: Uint8Array;

  constructor(
    private readonly medium: Medium,
    private readonly geometry: Geometry,
    private readonly report: Report,
  ) {
    this.claims = new Uint8Array(Math.min(geometry.blockCount, Math.ceil(medium.size / geometry.blockSize)));
  }

  root(): MediaNode {
    const inode = this.inode(ROOT_INODE);
    if (!inode) {
      this.report('/: the root directory is unreadable');
      const empty = { mode: S_IFDIR | 0o755, links: 2, uid: 0, gid: 0, rdev: 0, size: 0 };
      return new DiskDirectory({ ...empty, atime: 0, mtime: 0, ctime: 0 }, () => new Map());
    }
    if (!isDirectory(inode.mode)) this.report('/: the root is not marked as a directory');
    return this.directory(ROOT_INODE, { ...inode, mode: S_IFDIR | (inode.mode & 0o7777) }, []);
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
      found.fault ??= piece.lost;
      for (let at = 0; piece.lost === undefined && at < piece.length; at += SECTOR_SIZE) {
        const bytes = tryRead(this.medium, piece.position + at, Math.min(SECTOR_SIZE, piece.length - at));
        if (bytes) found.entries.push(...decodeEntries(bytes).filter((entry) => entry.ino !== 0));
        else found.fault ??= 'a sector is unreadable';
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
        if (entry.name === '.' || entry.name === '..') continue;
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
    if (!inode) return `inode ${ino} is unreadable`;
    if (!isInUse(inode)) return `inode ${ino} is ${inode.mode === 0 ? 'free' : 'damaged'}`;
    if (isDirectory(inode.mode)) {
      if (this.placedDirectories.has(ino) || this.belongsElsewhere(ino, inode, parent)) {
        return 'a directory loop, or a second name for a directory';
      }
      if (path.length > MAX_DIRECTORY_DEPTH) return `more than ${MAX_DIRECTORY_DEPTH} directories deep`;
      return this.directory(ino, inode, path);
    }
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
    return this.entries(up, other).entries.some(
      (entry) => entry.ino === ino && entry.name !== '.' && entry.name !== '..',
    );
  }
}

/** The inode numbers of "." and "..", if a block starts as a directory does. */
function dotEntries(medium: Medium, position: number): { self: number; up: number } | undefined {
  const [self, up] = decodeEntries(tryRead(medium, position, 2 * ENTRY_SIZE) ?? new Uint8Array(0));
  return self?.name === '.' && up.name === '..' ? { self: self.ino, up: up.ino } : undefined;
}

/**
 * A floppy that was swapped while mounted has another's super-block, with too small a size, and the kernel
 * reads it all the same. A directory that lies past the stated end tells that from a bad block number.
 */
function withTrueSize(medium: Medium, geometry: Geometry): Geometry {
  const { blockSize, inodeCount } = geometry;
  const blockCount = Math.floor(medium.size / blockSize);
  if (medium.size > MAX_FLOPPY_BYTES || blockCount <= geometry.blockCount) return geometry;
  for (let ino = ROOT_INODE; ino <= inodeCount; ino++) {
    const inode = unlessDamaged(() => readInode(medium, geometry, ino));
    if (!inode || !isDirectory(inode.mode) || inode.addresses[0] < geometry.blockCount) continue;
    if (dotEntries(medium, inode.addresses[0] * blockSize)?.self === ino) return { ...geometry, blockCount };
  }
  return geometry;
}

export function readFileSystemTree(medium: Medium, geometry: Geometry, report: Report): MediaNode {
  return new TreeReader(medium, withTrueSize(medium, geometry), report).root();
}

/** With no super-block to go by: finds a root directory, which lies just after the inodes. */
export function guessGeometry(medium: Medium): Geometry | undefined {
  for (const blockSize of [1024, 512]) {
    const root = unlessDamaged(() => readInode(medium, geometryOf(blockSize, 3, MAX_BLOCKS), ROOT_INODE));
    if (!root || !isDirectory(root.mode)) continue;
    if (dotEntries(medium, root.addresses[0] * blockSize)?.self !== ROOT_INODE) continue;
    // Interleaving may put data before the root's block, so inodes and data are allowed to overlap.
    return { ...geometryOf(blockSize, root.addresses[0], MAX_BLOCKS), firstDataBlock: 3 };
  }
  return undefined;
}
