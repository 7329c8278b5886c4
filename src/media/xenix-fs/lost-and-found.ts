import { isDirectory, S_IFDIR } from '../../abi/file-modes.js';
import type { ByteString } from '../../base/bytes.js';
import { counted } from '../../base/counted.js';
import type { Medium, Report } from '../medium.js';
import { mergeLayers } from '../merge.js';
import { DirectoryNode, type MediaNode } from '../nodes.js';
import { LOST_AND_FOUND } from '../rescue.js';
import { findSector } from '../sectors.js';
import { walk } from '../walk.js';
import { dotEntries } from './directory.js';
import { ADDRESS_COUNT, type DiskInode } from './disk-inode.js';
import { inodesWithData } from './inode-table.js';
import { type Geometry, ROOT_INODE } from './super-block.js';
import { madeUpDirectory, TreeReader } from './tree.js';

const DOT = '.'.charCodeAt(0);

/** A directory's first block names its own inode, so it can stand in for one that is lost. */
function standIns(medium: Medium, geometry: Geometry): (ino: number) => DiskInode | undefined {
  const { blockSize, blockCount, firstDataBlock } = geometry;
  let blocks: Map<number, number> | undefined;
  const search = (): Map<number, number> => {
    const found = new Map<number, number>();
    findSector(medium, firstDataBlock * blockSize, blockCount * blockSize, (bytes, at, position) => {
      const isLikely = position % blockSize === 0 && bytes[at + 2] === DOT && bytes[at + 3] === 0;
      const self = isLikely && dotEntries(medium, position)?.self;
      if (self && !found.has(self)) found.set(self, position / blockSize);
      return false;
    });
    return found;
  };
  return (ino) => {
    const block = (blocks ??= search()).get(ino);
    if (block === undefined) return undefined;
    const addresses = [block, ...Array<number>(ADDRESS_COUNT - 1).fill(0)];
    const unknown = { uid: 0, gid: 0, atime: 0, mtime: 0, ctime: 0 };
    return { ...unknown, mode: S_IFDIR | 0o755, links: 2, size: blockSize, addresses };
  };
}

/** Inode 1 holds the bad blocks, and one with no links was removed while it was open. */
function unreached(reader: TreeReader, medium: Medium, geometry: Geometry): [number, DiskInode][] {
  return [...inodesWithData(medium, geometry)].filter(
    ([ino, { links }]) => ino > ROOT_INODE && links > 0 && !reader.hasReached(ino),
  );
}

/** Reads the whole tree, and says how many files it leaves out. */
export function readCheckedTree(medium: Medium, geometry: Geometry, report: Report): MediaNode {
  const reader = new TreeReader(medium, geometry, report);
  const root = reader.root();
  walk(root);
  const { length } = unreached(reader, medium, geometry);
  if (length > 0)
    report(
      `no directory reaches ${counted(length, 'file')}; xtool extract --salvage fills ${LOST_AND_FOUND}`,
    );
  return root;
}

/** The whole tree, with what it does not reach in lost+found, under `prefix` and the inode's number. */
export function readSalvagedTree(
  medium: Medium,
  geometry: Geometry,
  report: Report,
  prefix: string,
): MediaNode {
  const reader = new TreeReader(medium, geometry, report, standIns(medium, geometry));
  const root = reader.root();
  walk(root);
  const orphans = unreached(reader, medium, geometry);
  if (orphans.length === 0) return root;
  let folder = LOST_AND_FOUND;
  const isFile = (node?: MediaNode): boolean => node !== undefined && !(node instanceof DirectoryNode);
  while (isFile(root.children().get(folder))) folder += '+';
  const taken = root.children().get(folder)?.children();
  const directories = orphans.filter(([, { mode }]) => isDirectory(mode));
  const named = new Set(directories.flatMap(([ino, inode]) => reader.numbersIn(ino, inode)));
  const found = new Map<ByteString, MediaNode>();
  // The tops of lost trees come first, so that what is within them keeps its name.
  for (const [ino] of [...directories.filter(([ino]) => !named.has(ino)), ...directories, ...orphans]) {
    let name = `${prefix}${ino}`;
    while (taken?.has(name)) name += '+';
    const node = reader.adopt(ino, [folder, name]);
    if (!node) continue;
    walk(node);
    found.set(name, node);
  }
  report(`no directory reaches ${counted(orphans.length, 'file')}: see /${folder}`);
  const extra = madeUpDirectory(new Map([[folder, madeUpDirectory(found)]]));
  return mergeLayers([extra, root]);
}
