// A dumping program that skips an unreadable sector, as dd does without conv=sync, leaves all that follows too early.
// Directories and indirect blocks can be known by sight, so they show about where that happened, and by how much.

import { isDirectory } from '../../abi/file-modes.js';
import { counted } from '../../base/counted.js';
import {
  isZero,
  joinStretches,
  type Medium,
  type Report,
  SECTOR_SIZE,
  slice,
  type Stretch,
  tryRead,
} from '../medium.js';
import type { DoubtfulMedium } from '../nodes.js';
import { DIRECT_BLOCKS, POINTER_SIZE, readPointers } from './block-map.js';
import { dotEntries } from './directory.js';
import type { DiskInode } from './disk-inode.js';
import { inodesWithData } from './inode-table.js';
import { type Geometry, isDataBlock } from './super-block.js';

/** A track, on any disk. */
const MAX_DROPPED_AT_ONCE = 64 * SECTOR_SIZE;
const MAX_DROPS = 100;
/** After this many landmarks in a row that are nowhere, the damage is of another kind. */
const MAX_MISSES = 200;

interface Landmark {
  /** Where it belongs. */
  readonly position: number;
  isAt(position: number): boolean;
}

/** Somewhere in a range, the dump falls behind by `shift` bytes in all. */
interface Drop {
  readonly from: number;
  readonly to: number;
  readonly shift: number;
}

function landmarkOf(medium: Medium, geometry: Geometry, ino: number, inode: DiskInode): Landmark[] {
  const { blockSize } = geometry;
  if (isDirectory(inode.mode))
    return [{ position: inode.addresses[0] * blockSize, isAt: (at) => dotEntries(medium, at)?.self === ino }];
  const count = Math.min(Math.ceil(inode.size / blockSize) - DIRECT_BLOCKS, blockSize / POINTER_SIZE);
  if (count <= 0 || !inode.addresses.slice(0, DIRECT_BLOCKS + 1).every(Boolean)) return [];
  const isAt = (at: number): boolean =>
    readPointers(slice(medium, at, blockSize), geometry, 0)?.every((block, index) =>
      index < count ? isDataBlock(geometry, block) : block === 0,
    ) ?? false;
  return [{ position: inode.addresses[DIRECT_BLOCKS] * blockSize, isAt }];
}

/** The zeros after a small file's last byte are too weak a sign to show a drop, but they help to place one. */
function tailOf(medium: Medium, { blockSize }: Geometry, { size, addresses }: DiskInode): Landmark[] {
  const [index, used] = [Math.floor(size / blockSize), size % blockSize];
  if (index >= DIRECT_BLOCKS || used === 0 || addresses[index] === 0) return [];
  const isAt = (at: number): boolean => {
    const block = tryRead(medium, at, blockSize);
    return block !== undefined && block[used - 1] !== 0 && isZero(block.subarray(used));
  };
  return [{ position: addresses[index] * blockSize, isAt }];
}

function narrowed({ from, to, shift }: Drop, before: number, tails: readonly Landmark[]): Drop {
  const within = tails.filter(({ position }) => position >= from && position < to && position >= shift);
  const fitsOnly = (tail: Landmark, by: number, not: number): boolean =>
    tail.isAt(tail.position - by) && !tail.isAt(tail.position - not);
  const lastEarly = within.findLast((tail) => fitsOnly(tail, before, shift))?.position ?? from;
  const firstLate = within.find((tail) => fitsOnly(tail, shift, before))?.position ?? to;
  return lastEarly < firstLate ? { from: lastEarly, to: firstLate, shift } : { from, to, shift };
}

/** The file system with its blocks back in their places. Those between the two landmarks around a drop are in doubt. */
export function withDropsMended(medium: Medium, geometry: Geometry, report: Report): DoubtfulMedium {
  const inodes = [...inodesWithData(medium, geometry)];
  const inOrder = (list: Landmark[]): Landmark[] => list.sort((a, b) => a.position - b.position);
  const landmarks = inOrder(inodes.flatMap(([ino, inode]) => landmarkOf(medium, geometry, ino, inode)));
  let tails: Landmark[] | undefined;
  const drops: Drop[] = [];
  let [shift, soundTo, misses] = [0, geometry.firstDataBlock * geometry.blockSize, 0];
  const fits = (landmark: Landmark, by: number): boolean =>
    landmark.position >= by && landmark.isAt(landmark.position - by);

  const newShift = (index: number): number | undefined => {
    const next = landmarks.slice(index + 1, index + 3);
    if (next.some((landmark) => fits(landmark, shift))) return undefined;
    for (let by = shift + SECTOR_SIZE; by <= shift + MAX_DROPPED_AT_ONCE; by += SECTOR_SIZE) {
      // A whole number of blocks away, it may be an old copy or another file's, so it takes two to agree.
      const isSure = (by - shift) % geometry.blockSize > 0;
      if (fits(landmarks[index], by) && (isSure || next.some((landmark) => fits(landmark, by)))) return by;
    }
    return undefined;
  };

  for (let index = 0; index < landmarks.length && drops.length < MAX_DROPS; index++) {
    const { position } = landmarks[index];
    if (!fits(landmarks[index], shift)) {
      const by = misses++ < MAX_MISSES && position >= soundTo ? newShift(index) : undefined;
      if (by === undefined) continue;
      tails ??= inOrder(inodes.flatMap(([, inode]) => tailOf(medium, geometry, inode)));
      const drop = narrowed({ from: soundTo, to: position, shift: by }, shift, tails);
      const sectors = counted((by - shift) / SECTOR_SIZE, 'sector');
      report(
        `the dump lacks ${sectors} between bytes ${drop.from} and ${drop.to}; what follows was put back`,
      );
      drops.push(drop);
      shift = by;
    }
    [soundTo, misses] = [Math.max(soundTo, position + SECTOR_SIZE), 0];
  }
  if (drops.length === 0) return medium;
  const stretches = [{ to: 0, shift: 0 }, ...drops].map(({ to, shift: by }, index): Stretch => ({
    medium,
    start: to - by,
    length: (drops[index]?.to ?? medium.size + by) - to,
  }));
  return {
    ...joinStretches(stretches),
    doubtAbout: (position, length) =>
      drops.some(({ from, to }) => position < to && position + length > from)
        ? 'it lies near where the dump lacks a sector, so its data may be wrong'
        : undefined,
  };
}
