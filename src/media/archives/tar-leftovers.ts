// XENIX's tar writes whole records of several blocks, from a buffer that it never clears. So after the two blocks of
// its end mark, the last record echoes the one before, headers and all. Further on is whatever the floppy held before.
// A zeroed track has no such echo, which is how a true end is told from damage.

import { isZero, type Medium, tryRead } from '../medium.js';
import type { Member } from './member.js';
import { BLOCK, inWholeBlocks, isHeader } from './tar-header.js';

const MAX_RECORD = 128 * BLOCK;
const USUAL_RECORD = 10 * BLOCK;
const LONGEST_TRACK = 36 * BLOCK;
const LARGEST_FLOPPY = 2880 * BLOCK;
/** Where the second of two floppies in one file would start: 320, 360, 640, 720 or 1200 KiB in. */
const FLOPPY_UNITS = [640 * BLOCK, 720 * BLOCK, 2400 * BLOCK];

function haveSameBlock(medium: Medium, first: number, second: number): boolean {
  const [one, other] = [first, second].map((position) => tryRead(medium, position, BLOCK));
  return one !== undefined && other !== undefined && one.every((byte, at) => byte === other[at]);
}

function isBlank(medium: Medium, position: number): boolean {
  return isZero(tryRead(medium, position, BLOCK) ?? new Uint8Array(0));
}

/** Whether a header only repeats an earlier one. Its data stops where the record does, so it may lead nowhere. */
export function isEcho(medium: Medium, earlier: Member, later: Member): boolean {
  if (!haveSameBlock(medium, earlier.position - BLOCK, later.position - BLOCK)) return false;
  if (later.size === 0 || haveSameBlock(medium, earlier.position, later.position)) return true;
  const distance = later.position - earlier.position;
  const isCut =
    later.position % distance === 0 || !leadsOn(medium, later.position + inWholeBlocks(later.size));
  return distance <= MAX_RECORD && isCut;
}

/** Whether a member may end here. */
export function leadsOn(medium: Medium, position: number): boolean {
  const block = tryRead(medium, position, BLOCK);
  return block !== undefined && (isZero(block) || isHeader(block));
}

/** Where the last record ends, if all of it after the end mark echoes the record before. */
function endOfEcho(medium: Medium, after: number): number | undefined {
  if (isBlank(medium, after)) return undefined;
  for (let record = 3 * BLOCK; record <= Math.min(MAX_RECORD, after); record += BLOCK) {
    const end = Math.ceil(after / record) * record;
    let at = after;
    while (at < end && haveSameBlock(medium, at, at - record)) at += BLOCK;
    // Like files often have a block or two in common.
    const enough = record % USUAL_RECORD === 0 ? BLOCK : 3 * BLOCK;
    if (at - after >= enough && at >= Math.min(end, medium.size)) return end;
  }
  return undefined;
}

/** An end mark that fills its record has no echo. Then it must be just two blocks long, with strange files after it. */
function endsRecord(
  medium: Medium,
  after: number,
  live: readonly Member[],
  beyond: readonly Member[],
): boolean {
  const tops = new Set(live.map(({ path }) => path[0]));
  const areStrange = beyond.every(({ path }) => !tops.has(path[0]));
  return (
    after % USUAL_RECORD === 0 && after < beyond[0].position - BLOCK && !isBlank(medium, after) && areStrange
  );
}

/** With no header after it: whether the end mark is part of a run of zeros that starts in a file and ends in data. */
export function liesInZeroedTrack(medium: Medium, endMark: number): boolean {
  if (medium.size > LARGEST_FLOPPY || !isBlank(medium, endMark - BLOCK)) return false;
  let end = endMark;
  while (end < endMark + LONGEST_TRACK && isBlank(medium, end)) end += BLOCK;
  const following = tryRead(medium, end, BLOCK);
  // Modern tars pad their record with zeros, and XENIX's leaves an echo.
  if (!following || end % USUAL_RECORD === 0 || endOfEcho(medium, endMark + 2 * BLOCK)) return false;
  return end > endMark + 2 * BLOCK && following.some((byte) => byte !== following[0]);
}

/** Another archive would start where a floppy does, or where the last record of a plain file ends. */
function holdsJoinedArchive(medium: Medium, recordEnd: number, beyond: readonly Member[]): boolean {
  const isWholeFloppies = (size: number): boolean => FLOPPY_UNITS.some((unit) => size % unit === 0);
  let chained: number | undefined;
  return beyond.some(({ position, size }) => {
    const start = position - BLOCK;
    const isFirst = start !== chained;
    chained = position + inWholeBlocks(size);
    return isFirst && (isWholeFloppies(start) || (start === recordEnd && !isWholeFloppies(medium.size)));
  });
}

/** True only if all the signs agree that the files beyond the end mark are from an earlier use of one floppy. */
export function isLeftOver(
  medium: Medium,
  endMark: number,
  live: readonly Member[],
  beyond: readonly Member[],
): boolean {
  if (beyond.length === 0) return true;
  const after = endMark + 2 * BLOCK;
  const recordEnd = endOfEcho(medium, after) ?? (endsRecord(medium, after, live, beyond) ? after : undefined);
  if (recordEnd === undefined || medium.size > LARGEST_FLOPPY) return false;
  const newest = live.reduce((time, { mtime }) => Math.max(time, mtime), -Infinity);
  return !holdsJoinedArchive(medium, recordEnd, beyond) && beyond.every(({ mtime }) => mtime < newest);
}
