import { viewOf } from '../base/bytes.js';
import { readBadTracks, replacementsOf, SPARES_UNUSED, TABLE_PLACES, throughSpares } from './bad-tracks.js';
import { joinStretches, type Medium, SECTOR_SIZE, slice, type Stretch, tryRead } from './medium.js';
import { hasSystemVMagic, readSuperBlock } from './xenix-fs/super-block.js';

/** A partition, or a division of one. */
export interface Part {
  /** The N of `disk.img@N`. */
  readonly id: string;
  readonly place: string;
  /** Its place and size. */
  readonly description: string;
  /** In bytes, as if no track were replaced and the dump were whole. */
  readonly start: number;
  readonly length: number;
  /** Where on the disk it lies: in one stretch, unless bad tracks have been replaced. */
  readonly stretches: readonly Stretch[];
  readonly medium: Medium;
  readonly isDivision?: boolean;
  /** No table names it. */
  readonly isFound?: boolean;
  /** How many bytes before the place that its table gives it was found. */
  readonly shift?: number;
  /** Why its files may be wrong. */
  readonly faults: readonly string[];
}

const BOOT_SIGNATURE = { offset: 510, value: 0xaa55 };
const PARTITION = {
  table: 446,
  length: 16,
  type: 4,
  lastHead: 5,
  lastSector: 6,
  lastCylinder: 7,
  start: 8,
  sectors: 12,
};
const XENIX_PARTITION_TYPES = [2, 3];

const DIVISION_MAGIC = 0x1234;
/** The eighth entry stands for the whole partition. */
const DIVISIONS = 7;
const DIVISION_UNIT = 1024;
/** 1023 spare tracks and a cylinder, at 63 sectors a track. */
const MAX_RESERVED_SECTORS = (1023 + 255) * 63;

interface Partition {
  readonly number: number;
  readonly type?: number;
  /** In sectors. */
  readonly start: number;
  readonly sectors: number;
  readonly geometry?: { readonly sectorsPerTrack: number; readonly heads: number };
}

interface Division {
  readonly number: number;
  /** In bytes, from the end of the partition's reserved area. */
  readonly offset: number;
  readonly length: number;
}

function readDivisionTable(disk: Medium, sector: number): DataView | undefined {
  const bytes = tryRead(disk, sector * SECTOR_SIZE, SECTOR_SIZE);
  return bytes && viewOf(bytes).getUint16(0, true) === DIVISION_MAGIC ? viewOf(bytes) : undefined;
}

/** An entry gives its last sector both by number and by cylinder, head and sector, which betrays the geometry. */
function geometryOf(entry: DataView, end: number): Partition['geometry'] {
  const sectorsPerTrack = entry.getUint8(PARTITION.lastSector) & 0x3f;
  const cylinder =
    ((entry.getUint8(PARTITION.lastSector) & 0xc0) << 2) | entry.getUint8(PARTITION.lastCylinder);
  const heads = (end / sectorsPerTrack - 1 - entry.getUint8(PARTITION.lastHead)) / cylinder;
  return Number.isInteger(heads) && heads > 0 ? { sectorsPerTrack, heads } : undefined;
}

function readPartitions(disk: Medium): Partition[] {
  const boot = tryRead(disk, 0, SECTOR_SIZE);
  if (!boot || viewOf(boot).getUint16(BOOT_SIGNATURE.offset, true) !== BOOT_SIGNATURE.value) return [];
  return [1, 2, 3, 4].flatMap((number) => {
    const entry = viewOf(boot.subarray(PARTITION.table + (number - 1) * PARTITION.length));
    const start = entry.getUint32(PARTITION.start, true);
    const sectors = entry.getUint32(PARTITION.sectors, true);
    if (start === 0 || sectors === 0 || start * SECTOR_SIZE >= disk.size) return [];
    return [
      {
        number,
        start,
        sectors,
        type: entry.getUint8(PARTITION.type),
        geometry: geometryOf(entry, start + sectors),
      },
    ];
  });
}

function readDivisions(table: DataView): Division[] {
  return Array.from({ length: DIVISIONS }, (_, number) => ({
    number,
    offset: table.getInt32(2 + 8 * number, true) * DIVISION_UNIT,
    length: table.getInt32(6 + 8 * number, true) * DIVISION_UNIT,
    // divvy gives an unused division one block.
  })).filter(({ offset, length }) => offset >= 0 && length > DIVISION_UNIT);
}

/**
 * The sector that divisions count from. It is not stored: the driver takes the first whole cylinder after
 * the tables and the spare tracks. Where the geometry is unknown or misleads, a super-block shows the place.
 */
function findBase(
  disk: Medium,
  first: number,
  divisions: readonly Division[],
  expected?: number,
): number | undefined {
  const fits = (base: number, candidates: readonly Division[]): boolean =>
    candidates.some(({ offset, length }) => {
      if (!hasSystemVMagic(disk, base * SECTOR_SIZE + offset)) return false;
      const geometry = readSuperBlock(slice(disk, base * SECTOR_SIZE + offset, length))?.geometry;
      return geometry !== undefined && geometry.blockCount * geometry.blockSize <= length;
    });
  if (expected !== undefined && fits(expected, divisions)) return expected;
  const lowest = divisions.toSorted((a, b) => a.offset - b.offset).slice(0, 1);
  const last = Math.min(first + MAX_RESERVED_SECTORS, disk.size / SECTOR_SIZE);
  for (let base = first; base < last; base++) if (fits(base, lowest)) return base;
  return expected;
}

/** Formatting fills a track with one value. */
function holdsData(disk: Medium, track: number, sectorsPerTrack: number): boolean {
  const length = sectorsPerTrack * SECTOR_SIZE;
  const bytes = Number.isInteger(track) ? tryRead(disk, track * length, length) : undefined;
  return bytes?.some((byte) => byte !== bytes[0]) ?? false;
}

interface Located {
  readonly number: number;
  readonly start: number;
  readonly stretches: Stretch[];
  readonly faults: string[];
}

function divisionsOf(disk: Medium, { start, geometry }: Partition): Located[] {
  for (const place of TABLE_PLACES) {
    const table = readDivisionTable(disk, start + place.divisions);
    if (!table) continue;
    const divisions = readDivisions(table);
    const badTracksAt = (start + place.badTracks) * SECTOR_SIZE;
    const badTracks = readBadTracks(disk, badTracksAt);
    const { sectorsPerTrack, heads } = geometry ?? { sectorsPerTrack: NaN, heads: NaN };
    const firstSpare = start / sectorsPerTrack + place.systemTracks(sectorsPerTrack);
    const baseAfter = (spares: number): number =>
      Math.ceil((firstSpare + spares) / heads) * heads * sectorsPerTrack;
    const expected = geometry && badTracks && baseAfter(badTracks.spareCount);
    const base = findBase(disk, start + place.divisions, divisions, expected);
    if (base === undefined) continue;
    // Divisions that come early mean dropped sectors, and then the tracks are not where they seem.
    const replacements =
      badTracks && !(base < expected!) && geometry ? replacementsOf(badTracks, sectorsPerTrack) : [];
    const isTableLost =
      !badTracks &&
      (!tryRead(disk, badTracksAt, SECTOR_SIZE) ||
        (base > baseAfter(0) && holdsData(disk, firstSpare, sectorsPerTrack)));
    const faults = [
      ...(isTableLost ? [`the bad-track table is lost; ${SPARES_UNUSED}`] : []),
      ...(badTracks && badTracks.pairs.length > replacements.length ? [SPARES_UNUSED] : []),
    ];
    return divisions.map(({ number, offset, length }) => {
      const at = base * SECTOR_SIZE + offset;
      return { number, start: at, stretches: throughSpares(disk, at, length, replacements), faults };
    });
  }
  return [];
}

export function partOf(id: string, place: string, stretches: readonly Stretch[], start: number): Part {
  const medium = joinStretches(stretches);
  const length = stretches.reduce((sum, stretch) => sum + stretch.length, 0);
  const description = `${place}, ${Math.floor(medium.size / DIVISION_UNIT)} KiB`;
  return { id, place, description, start, length, stretches, medium, faults: [] };
}

function partOfDivision(id: string, place: string, { start, stretches, faults }: Located): Part {
  return { ...partOf(id, place, stretches, start), isDivision: true, faults };
}

/** The XENIX parts that the tables name, on a whole disk or in a dump of one partition. */
export function findParts(disk: Medium): Part[] {
  const partitions = readPartitions(disk)
    .map((partition) => ({
      ...partition,
      whole: { medium: disk, start: partition.start * SECTOR_SIZE, length: partition.sectors * SECTOR_SIZE },
      divisions: divisionsOf(disk, partition),
    }))
    .filter(
      ({ type, whole, divisions }) =>
        divisions.length > 0 ||
        XENIX_PARTITION_TYPES.includes(type!) ||
        readSuperBlock(joinStretches([whole])),
    );
  if (partitions.length === 0) {
    return divisionsOf(disk, { number: 0, start: 0, sectors: disk.size / SECTOR_SIZE }).map((division) =>
      partOfDivision(String(division.number), `division ${division.number}`, division),
    );
  }
  return partitions.flatMap(({ number: partition, whole, divisions }) => {
    if (divisions.length === 0)
      return partOf(String(partition), `partition ${partition}`, [whole], whole.start);
    const prefix = partitions.length > 1 ? `${partition}.` : '';
    return divisions.map((division) =>
      partOfDivision(
        prefix + division.number,
        `division ${division.number} of partition ${partition}`,
        division,
      ),
    );
  });
}
