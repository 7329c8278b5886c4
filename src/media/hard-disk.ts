import { viewOf } from '../base/bytes.js';
import { joinStretches, type Medium, SECTOR_SIZE, slice, type Stretch, tryRead } from './medium.js';
import { hasSystemVMagic, readSuperBlock } from './xenix-fs/super-block.js';

/** A partition, or a division of one. */
export interface Part {
  /** The N of `disk.img@N`. */
  readonly id: string;
  readonly description: string;
  /** Where on the disk it lies: in one stretch, unless bad tracks have been replaced. */
  readonly stretches: readonly Stretch[];
  readonly medium: Medium;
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
const BAD_TRACK_MAGIC = 0x4321;
/** The eighth entry stands for the whole partition. */
const DIVISIONS = 7;
const DIVISION_UNIT = 1024;
const BAD_TRACK_TABLE_SIZE = 4096;
const END_OF_BAD_TRACKS = 0xffff;
/** The sectors of a partition that hold its tables: since SCO's release 2.2, and before. */
const TABLE_PLACES = [
  {
    divisions: 42,
    badTracks: 44,
    systemTracks: (sectorsPerTrack: number) => Math.ceil(52 / sectorsPerTrack),
  },
  { divisions: 4, badTracks: 2, systemTracks: () => 4 },
];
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

function readTable(disk: Medium, sector: number, length: number, magic: number): DataView | undefined {
  const bytes = tryRead(disk, sector * SECTOR_SIZE, length);
  return bytes && viewOf(bytes).getUint16(0, true) === magic ? viewOf(bytes) : undefined;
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

/** Where each bad track starts, and where the spare that stands in for it does, in ascending order. */
function readReplacements(table: DataView, trackSize: number): [bad: number, spare: number][] {
  const replacements: [number, number][] = [];
  for (let at = 4; at < table.byteLength && table.getUint16(at, true) !== END_OF_BAD_TRACKS; at += 4) {
    replacements.push([table.getUint16(at, true) * trackSize, table.getUint16(at + 2, true) * trackSize]);
  }
  return replacements.sort(([a], [b]) => a - b);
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

function divisionsOf(
  disk: Medium,
  { start, geometry }: Partition,
): { number: number; stretches: Stretch[] }[] {
  for (const place of TABLE_PLACES) {
    const table = readTable(disk, start + place.divisions, SECTOR_SIZE, DIVISION_MAGIC);
    if (!table) continue;
    const divisions = readDivisions(table);
    const badTracks = readTable(disk, start + place.badTracks, BAD_TRACK_TABLE_SIZE, BAD_TRACK_MAGIC);
    const trackSize = (geometry?.sectorsPerTrack ?? 0) * SECTOR_SIZE;
    let expected: number | undefined;
    if (geometry && badTracks) {
      const { sectorsPerTrack, heads } = geometry;
      const tracks =
        start / sectorsPerTrack + place.systemTracks(sectorsPerTrack) + badTracks.getUint16(2, true);
      expected = Math.ceil(tracks / heads) * heads * sectorsPerTrack;
    }
    const base = findBase(disk, start + place.divisions, divisions, expected);
    if (base === undefined) continue;
    const replacements = geometry && badTracks ? readReplacements(badTracks, trackSize) : [];
    return divisions.map(({ number, offset, length }) => {
      const stretches: Stretch[] = [];
      let at = base * SECTOR_SIZE + offset;
      const end = at + length;
      const advance = (to: number, shift: number): void => {
        const count = Math.min(to, end) - at;
        if (count <= 0) return;
        stretches.push({ medium: disk, start: at + shift, length: count });
        at += count;
      };
      for (const [bad, spare] of replacements) {
        advance(bad, 0);
        advance(bad + trackSize, spare - bad);
      }
      advance(end, 0);
      return { number, stretches };
    });
  }
  return [];
}

function partOf(id: string, place: string, stretches: readonly Stretch[]): Part {
  const medium = joinStretches(stretches);
  return { id, description: `${place}, ${Math.floor(medium.size / DIVISION_UNIT)} KiB`, stretches, medium };
}

/** The XENIX parts of a whole disk, or of a dump of one partition. */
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
    return divisionsOf(disk, { number: 0, start: 0, sectors: disk.size / SECTOR_SIZE }).map(
      ({ number, stretches }) => partOf(String(number), `division ${number}`, stretches),
    );
  }
  return partitions.flatMap(({ number: partition, whole, divisions }) => {
    if (divisions.length === 0) return partOf(String(partition), `partition ${partition}`, [whole]);
    const prefix = partitions.length > 1 ? `${partition}.` : '';
    return divisions.map(({ number, stretches }) =>
      partOf(prefix + number, `division ${number} of partition ${partition}`, stretches),
    );
  });
}
