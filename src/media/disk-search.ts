// Finds file systems with no table to go by, in one pass over a disk. At any sector, a super-block shows by its magic
// number, and the start of the inodes by the second of them being a directory. Each such sign is then checked in place.

import { isDirectory } from '../abi/file-modes.js';
import { type Replacement, replacementsAt, throughSpares } from './bad-tracks.js';
import { joinStretches, type Medium, SECTOR_SIZE, slice } from './medium.js';
import { findSector } from './sectors.js';
import { ENTRY_SIZE } from './xenix-fs/directory.js';
import { earlyGeometry, guessGeometry } from './xenix-fs/geometry.js';
import { inodesWithData } from './xenix-fs/inode-table.js';
import { INODE_SIZE, readSuperBlock, startsByMagic } from './xenix-fs/super-block.js';

export const MAX_FINDS = 100;
/** One for each partition. */
const MAX_BAD_TRACK_TABLES = 4;
const INODE_TABLE_OFFSETS = [2048, 1024];
/** Inodes to look at, for a super-block with no root directory: it may be a mere copy, as in the swap area. */
const SAMPLED_INODES = 256;
const BYTES_BETWEEN_UPDATES = 1 << 20;

export interface Find {
  readonly start: number;
  /** Unknown if the super-block is lost. */
  readonly length?: number;
}

export interface Findings {
  /** In order. */
  readonly finds: readonly Find[];
  readonly replacements: readonly Replacement[];
  /** Where there is a bad-track table whose tracks could not be located. */
  readonly unusableTable?: number;
}

function mayHoldRootInode(bytes: Uint8Array, sector: number): boolean {
  const at = sector + INODE_SIZE;
  return isDirectory(bytes[at + 1] << 8) && bytes[at + 8] % ENTRY_SIZE === 0 && bytes[at + 11] === 0;
}

function fileSystemAt(disk: Medium, start: number, needsRoot: boolean): Find | undefined {
  if (start < 0) return undefined;
  const medium = slice(disk, start, disk.size - start);
  if (needsRoot && !guessGeometry(medium)) return undefined;
  const geometry = readSuperBlock(medium)?.geometry ?? earlyGeometry(medium);
  if (!geometry) return needsRoot ? { start } : undefined;
  const sample = { ...geometry, inodeCount: Math.min(geometry.inodeCount, SAMPLED_INODES) };
  if (!needsRoot && inodesWithData(medium, sample).size === 0) return undefined;
  return { start, length: geometry.blockCount * geometry.blockSize };
}

/** The file systems whose signs lie in a range of a disk. Stops at MAX_FINDS. */
export function searchDisk(
  disk: Medium,
  from: number,
  to: number,
  progress?: (done: number, total: number) => void,
): Findings {
  const finds = new Map<number, Find>();
  const tables: { position: number; replacements: Replacement[] }[] = [];
  let replacements: Replacement[] = [];
  let medium = disk;

  const tryStarts = (starts: readonly number[], needsRoot: boolean): boolean =>
    starts.some((start) => {
      const find = finds.get(start) ?? fileSystemAt(medium, start, needsRoot);
      return find && finds.set(start, find);
    });
  const isWithinFind = (position: number): boolean =>
    [...finds.values()].some(({ start, length = 0 }) => position >= start && position < start + length);

  /** True to stop, which it does at a bad-track table, since what follows must be read through that. */
  const look = (bytes: Uint8Array, offset: number, position: number): boolean => {
    if ((position - from) % BYTES_BETWEEN_UPDATES === 0) progress?.(position - from, to - from);
    const starts = startsByMagic(bytes, offset, position);
    if (starts && !tryStarts(starts, true)) tryStarts(starts, false);
    if (mayHoldRootInode(bytes, offset))
      tryStarts(
        INODE_TABLE_OFFSETS.map((inodes) => position - inodes),
        true,
      );
    if (finds.size >= MAX_FINDS) return true;
    const table = tables.length < MAX_BAD_TRACK_TABLES && replacementsAt(disk, bytes, offset, position);
    if (!table || isWithinFind(position)) return false;
    tables.push({ position, replacements: table });
    return true;
  };

  for (let at: number | undefined = from; at !== undefined && finds.size < MAX_FINDS;) {
    at = findSector(medium, at, to, look);
    if (at === undefined) break;
    replacements = tables.flatMap((table) => table.replacements);
    medium = joinStretches(throughSpares(disk, 0, disk.size, replacements));
    at += SECTOR_SIZE;
  }
  const isInSpare = ({ start }: Find): boolean =>
    replacements.some(({ spare, length }) => start + 1024 >= spare && start + 1024 < spare + length);
  const sorted = [...finds.values()].filter((find) => !isInSpare(find)).sort((a, b) => a.start - b.start);
  // Divisions start on a track. If they do not, sectors have been dropped, and the tracks are not where they seem.
  const usable = tables.filter(({ position, replacements: [first] }) => {
    const start = sorted.find((find) => find.start > position)?.start ?? 0;
    return first && start % first.length === 0;
  });
  return {
    finds: sorted,
    replacements: usable.flatMap((table) => table.replacements),
    unusableTable: tables.find((table) => !usable.includes(table))?.position,
  };
}
