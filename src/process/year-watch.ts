// A program's own way of writing the year cannot be corrected, but it can be noticed: after a process has read the
// clock, what it writes is searched for today's date with a year such as 126 or 19126.
import { toByteString, type ByteString } from '../base/bytes.js';
import type { Process } from './process.js';
import { reportWrongDate } from './wrong-dates.js';

/** Bytes, after each reading of the clock. So a program that copies much pays little. */
const MOST_WATCHED = 256 * 1024;
/** Longer than a date, which may be written a character at a time. */
const KEPT = 40;

export interface YearWatch {
  /** 2026 as 126, as 1926, and with a tens "digit" of twelve. */
  readonly wrongYears: readonly string[];
  left: number;
  tail: ByteString;
}

export function watchYears(process: Process): void {
  const { calendar, options } = process.kernel;
  const year = new Date(calendar.now()).getUTCFullYear();
  if (!options.watchesYears || year < 2000) return;
  const since = year - 1900;
  const overflowed = String.fromCharCode(0x30 + Math.floor(since / 10)) + (year % 10);
  const tail = process.yearWatch?.tail ?? '';
  process.yearWatch = { wrongYears: [`${since}`, `${year - 100}`, overflowed], left: MOST_WATCHED, tail };
}

export function noteWritten(process: Process, watch: YearWatch, bytes: Uint8Array): void {
  const text = watch.tail + toByteString(bytes);
  watch.tail = text.slice(-KEPT);
  watch.left -= bytes.length;
  const isFound =
    watch.wrongYears.some((year) => text.includes(year)) && reportWrongDate(process, text, watch.wrongYears);
  if (isFound || watch.left <= 0) process.yearWatch = undefined;
}
