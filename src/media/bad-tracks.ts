import { viewOf } from '../base/bytes.js';
import { type Medium, SECTOR_SIZE, type Stretch, tryRead } from './medium.js';

const MAGIC = 0x4321;
const TABLE_SIZE = 4096;
const END_OF_TABLE = 0xffff;
const MAX_SPARES = 1023;
const TRACK_SIZES = Array.from({ length: 63 }, (_, index) => index + 1);
export const SPARES_UNUSED = 'no bad track was read from its spare, so files that lie on one are wrong';

/** The sectors of a partition that hold its tables: since SCO's release 2.2, and before. */
export const TABLE_PLACES = [
  {
    divisions: 42,
    badTracks: 44,
    systemTracks: (sectorsPerTrack: number) => Math.ceil(52 / sectorsPerTrack),
  },
  { divisions: 4, badTracks: 2, systemTracks: () => 4 },
];

export interface BadTrackTable {
  readonly spareCount: number;
  /** By their numbers on the whole disk. */
  readonly pairs: readonly (readonly [bad: number, spare: number])[];
}

/** Where a bad track starts on the disk, and where the spare that stands in for it does. */
export interface Replacement {
  readonly bad: number;
  readonly spare: number;
  readonly length: number;
}

/** A table is read up to its end mark only, so that a bad sector after that costs nothing. */
export function readBadTracks(disk: Medium, position: number): BadTrackTable | undefined {
  const words: number[] = [];
  const isEnded = (): boolean => words.some((word, at) => word === END_OF_TABLE && at >= 2 && at % 2 === 0);
  for (let at = 0; at < TABLE_SIZE && !isEnded(); at += SECTOR_SIZE) {
    const bytes = tryRead(disk, position + at, SECTOR_SIZE);
    if (!bytes) return undefined;
    for (let offset = 0; offset < SECTOR_SIZE; offset += 2) words.push(viewOf(bytes).getUint16(offset, true));
    if (words[0] !== MAGIC) return undefined;
  }
  const pairs: [number, number][] = [];
  for (let at = 2; at < words.length && words[at] !== END_OF_TABLE; at += 2)
    pairs.push([words[at], words[at + 1]]);
  return { spareCount: words[1], pairs };
}

export function replacementsOf({ pairs }: BadTrackTable, sectorsPerTrack: number): Replacement[] {
  const length = sectorsPerTrack * SECTOR_SIZE;
  return pairs.map(([bad, spare]) => ({ bad: bad * length, spare: spare * length, length }));
}

/**
 * For a search: the replacements of a table in this sector, if it is one and has any. The size of a track follows
 * from the partition starting on one, and from the spares coming just after its tables. Empty if that leaves doubt.
 */
export function replacementsAt(
  disk: Medium,
  bytes: Uint8Array,
  offset: number,
  position: number,
): Replacement[] | undefined {
  if (bytes[offset] + (bytes[offset + 1] << 8) !== MAGIC) return undefined;
  const spareCount = bytes[offset + 2] + (bytes[offset + 3] << 8);
  const table = spareCount > 0 && spareCount <= MAX_SPARES && readBadTracks(disk, position);
  if (!table || table.pairs.length === 0 || table.pairs.length > spareCount) return undefined;
  const spares = table.pairs.map(([, spare]) => spare);
  const [lowest, highest] = [Math.min(...spares), Math.max(...spares)];
  if (highest - lowest >= spareCount) return undefined;
  for (const place of TABLE_PLACES) {
    const start = position / SECTOR_SIZE - place.badTracks;
    const sizes = TRACK_SIZES.filter(
      (size) => start > 0 && start / size + place.systemTracks(size) === lowest,
    );
    if (sizes.length > 0) return sizes.length === 1 ? replacementsOf(table, sizes[0]) : [];
  }
  return [];
}

/** A range of a disk as its driver sees it. */
export function throughSpares(
  disk: Medium,
  start: number,
  length: number,
  replacements: readonly Replacement[],
): Stretch[] {
  const stretches: Stretch[] = [];
  let at = start;
  const advance = (to: number, shift: number): void => {
    const count = Math.min(to, start + length) - at;
    if (count <= 0) return;
    stretches.push({ medium: disk, start: at + shift, length: count });
    at += count;
  };
  for (const { bad, spare, length: track } of replacements.toSorted((a, b) => a.bad - b.bad)) {
    advance(bad, 0);
    advance(bad + track, spare - bad);
  }
  advance(start + length, 0);
  return stretches;
}
