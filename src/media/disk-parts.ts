// The parts of a hard disk: those that its tables name (hard-disk.ts), and the file systems that a search
// (disk-search.ts) finds where the tables fail. A sound disk is searched only around the start of its swap area.

import { counted } from '../base/counted.js';
import { SPARES_UNUSED, throughSpares } from './bad-tracks.js';
import { type Find, type Findings, MAX_FINDS, searchDisk } from './disk-search.js';
import { findParts, type Part, partOf } from './hard-disk.js';
import { MEBIBYTE } from './limits.js';
import { type Medium, SECTOR_SIZE } from './medium.js';
import { guessGeometry, guessGeometryWithoutRoot } from './xenix-fs/geometry.js';
import { readSuperBlock } from './xenix-fs/super-block.js';

/** How far dropped sectors may have moved a division, and it still be known for the same. */
const MAX_SHIFT = MEBIBYTE;
/** From the start of a file system to its first inodes. */
const SIGNS_LENGTH = 5 * SECTOR_SIZE;

export type SearchProgress = (done: number, total: number) => void;

const known = new WeakMap<Medium, readonly Part[]>();

export function holdsFileSystem(medium: Medium): boolean {
  return (readSuperBlock(medium) ?? guessGeometry(medium) ?? guessGeometryWithoutRoot(medium)) !== undefined;
}

/** They are numbered by their first sectors. */
function foundParts(disk: Medium, { finds, replacements, unusableTable }: Findings, end: number): Part[] {
  return finds.map(({ start, length }, index) => {
    const next = finds[index + 1];
    const overlap = next && length ? start + length - next.start : 0;
    const sector = start / SECTOR_SIZE;
    const isWithin = finds.some(
      (outer) => outer.start < start && start + (length ?? 0) <= outer.start + (outer.length ?? 0),
    );
    const place = `found at sector ${sector}${isWithin ? ', within another, so perhaps a file' : ''}`;
    // With its super-block lost it is not cut at the next find, which may be an image among its files.
    const stretches = throughSpares(disk, start, length ?? end - start, replacements);
    const faults = [
      unusableTable !== undefined && unusableTable < start && SPARES_UNUSED,
      overlap > 0 && overlap <= MAX_SHIFT && overlap < (next.length ?? 0) && droppedFault(overlap),
      finds.length >= MAX_FINDS && `the search stopped at ${MAX_FINDS} file systems`,
    ].filter((fault) => typeof fault === 'string');
    return {
      ...partOf(String(sector), place, stretches, start),
      isFound: true,
      faults,
    };
  });
}

function droppedFault(bytes: number): string {
  const sectors = counted(bytes / SECTOR_SIZE, 'sector');
  return `the next file system starts ${sectors} early, so the dump may lack as much of this one`;
}

/** A division that is not where its table says may be a little earlier. */
function shifted(disk: Medium, part: Part): Part {
  const { start } = part;
  const { finds } = searchDisk(disk, Math.max(0, start - MAX_SHIFT), start + SIGNS_LENGTH);
  const find = finds.findLast(({ start: at, length = 0 }) => at < start && at + length > start);
  if (!find || find.length! > part.length) return part;
  const shift = start - find.start;
  const stretches = part.stretches.map((stretch) =>
    stretch.start >= start ? { ...stretch, start: stretch.start - shift } : stretch,
  );
  const place = `${part.place}, ${counted(shift / SECTOR_SIZE, 'sector')} early`;
  return { ...partOf(part.id, place, stretches, find.start), shift };
}

function survey(disk: Medium, progress?: SearchProgress): Part[] {
  const tabled = findParts(disk);
  const sound = new Set(tabled.filter(({ medium }) => holdsFileSystem(medium)));
  if (sound.size === 0)
    return [...tabled, ...foundParts(disk, searchDisk(disk, 0, disk.size, progress), disk.size)];
  const parts = tabled.flatMap((part) => {
    if (part.isDivision) return guessGeometry(part.medium) ? part : shifted(disk, part);
    if (sound.has(part)) return part;
    const end = Math.min(disk.size, part.start + part.length);
    const findings = searchDisk(disk, Math.max(0, part.start - MAX_SHIFT), end, progress);
    const isNew = ({ start, length = Infinity }: Find): boolean =>
      start + length > part.start && ![...sound].some((other) => other.start === start);
    return [part, ...foundParts(disk, { ...findings, finds: findings.finds.filter(isNew) }, end)];
  });
  const fileSystems = parts.filter(({ medium }) => holdsFileSystem(medium)).sort((a, b) => a.start - b.start);
  return parts.map((part) => {
    const index = fileSystems.indexOf(part);
    const dropped = index < 0 ? 0 : (fileSystems[index + 1]?.shift ?? 0) - (part.shift ?? 0);
    return dropped > 0 ? { ...part, faults: [...part.faults, droppedFault(dropped)] } : part;
  });
}

export function partsOf(disk: Medium, progress?: SearchProgress): readonly Part[] {
  if (!known.has(disk)) known.set(disk, survey(disk, progress));
  return known.get(disk)!;
}
