// GNU ddrescue leaves zeros for what it could not read, and says where in a text file, its map: comments, one line on
// the state of the rescue, and then a position, a size and a status for each stretch. Only "+" means that it was read.

import { EIO } from '../abi/errno.js';
import { toByteString } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { Disk } from '../host/disk.js';
import { MEBIBYTE } from './limits.js';
import { type Medium, tryRead } from './medium.js';

const MAX_MAP_BYTES = 64 * MEBIBYTE;
const SAMPLE_LENGTH = 4096;
const NUMBER = '(0[xX][\\da-fA-F]+|\\d+)';
const STATE_LINE = new RegExp(`^${NUMBER}\\s+[-?*/FG+](\\s+\\d+)?$`);
const STRETCH_LINE = new RegExp(`^${NUMBER}\\s+${NUMBER}\\s+([-?*/+])$`);
const HEADING = /^# (Mapfile|Rescue Logfile)\. Created by GNU ddrescue/;

export interface RescueMap {
  readonly name: string;
  /** What was read, in order, with neighbours joined. */
  readonly rescued: readonly { readonly start: number; readonly end: number }[];
}

function linesOf(text: string): { line: string; number: number }[] {
  return text
    .split('\n')
    .map((line, index) => ({ line: line.split('#', 1)[0].trim(), number: index + 1 }))
    .filter(({ line }) => line !== '');
}

function numberOf(digits: string): number {
  return Number(/^0\d/.test(digits) ? `0o${digits}` : digits);
}

export function isRescueMap(disk: Disk): boolean {
  const text = toByteString(tryRead(disk, 0, Math.min(disk.size, SAMPLE_LENGTH)) ?? new Uint8Array(0));
  if (text.includes('\0')) return false;
  const [state, stretch] = linesOf(text);
  return HEADING.test(text) || (STATE_LINE.test(state?.line) && STRETCH_LINE.test(stretch?.line));
}

export function readRescueMap(name: string, disk: Disk): RescueMap {
  const refusal = (why: string): InputError =>
    new InputError(`${name}: not a sound map from ddrescue: ${why}`);
  const bytes = disk.size <= MAX_MAP_BYTES && tryRead(disk, 0, disk.size);
  if (!bytes) throw refusal(`it is unreadable, or over ${MAX_MAP_BYTES / MEBIBYTE} MiB`);
  const [state, ...stretches] = linesOf(toByteString(bytes));
  if (state && !STATE_LINE.test(state.line))
    throw refusal(`line ${state.number} is not a position and a status`);
  if (stretches.length === 0) throw refusal('it lists no sectors');
  const rescued: { start: number; end: number }[] = [];
  let reached = 0;
  for (const { line, number } of stretches) {
    const [, position = '?', size = '?', status] = STRETCH_LINE.exec(line) ?? [];
    const [start, end] = [numberOf(position), numberOf(position) + numberOf(size)];
    if (!Number.isSafeInteger(end)) throw refusal(`line ${number} is not a position, a size and a status`);
    if (start < reached) throw refusal(`line ${number} is out of order`);
    reached = end;
    if (status !== '+') continue;
    if (rescued.at(-1)?.end === start) rescued.at(-1)!.end = end;
    else rescued.push({ start, end });
  }
  return { name, rescued };
}

/** The image, with EIO for all that the map does not give as read. */
export function withRescueMap(image: { name: string; medium: Medium }, { name, rescued }: RescueMap): Medium {
  const { medium } = image;
  const end = rescued.at(-1)?.end ?? 0;
  if (end > medium.size)
    throw new InputError(`${name}: not the map of ${image.name}: it covers ${end} bytes, not ${medium.size}`);
  const isUnread = (position: number, length: number): boolean => {
    const to = Math.min(position + length, medium.size);
    let low = 0;
    for (let high = rescued.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (rescued[middle].end > position) high = middle;
      else low = middle + 1;
    }
    return position < to && !(rescued[low]?.start <= position && rescued[low].end >= to);
  };
  return {
    size: medium.size,
    read(position, target) {
      if (isUnread(position, target.length)) throw EIO;
      return medium.read(position, target);
    },
    hasBadSector: (position, length) =>
      isUnread(position, length) || (medium.hasBadSector?.(position, length) ?? false),
  };
}
