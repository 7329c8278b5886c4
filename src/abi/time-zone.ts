// The TZ variable. XENIX 3 reads three letters, whole hours west, and three more letters if there is summer time:
// `EST5EDT`. SCO 2.2 added minutes, summer's own offset, and the dates of the changes:
// `LHS-10:30LHD-11;M10.1,M4.1/2`. xrun reads the second form wherever it stands in for a library of the first kind.
import type { ByteString } from '../base/bytes.js';

export const HOUR = 3600;
export const DAY = 24 * HOUR;

/** When summer time starts and ends. Each is a day, as `dayOfChange` reads it, and perhaps `/TIME`. */
export interface SummerRule {
  readonly start: string;
  readonly end: string;
  /** By how many seconds the clocks go forward. */
  readonly ahead: number;
}

export interface Zone {
  /** Seconds west of Greenwich. */
  readonly timezone: number;
  readonly daylight: boolean;
  /** Without it, summer time is that of the United States until 1986, in every year. */
  readonly rule?: SummerRule;
}

/** The last Sundays of April and October, but for the two years of the oil crisis. */
function ruleUntil1986(year: number): SummerRule {
  const start = year === 1974 ? 'M1.1' : year === 1975 ? 'M2.5' : 'M4.5';
  return { start, end: year === 1974 ? 'M11.5' : 'M10.5', ahead: HOUR };
}

/** `[-]HOURS[:MINUTES[:SECONDS]]`. */
export function secondsOf(text: string): number {
  const [hours, minutes = 0, seconds = 0] = text.replace(/^[-+]/, '').split(':').map(Number);
  return ((text.startsWith('-') ? -1 : 1) * (hours * HOUR + minutes * 60 + seconds)) | 0;
}

/** `Mmonth.week.weekday`, where week 5 is the last; `Wweek.weekday`; `Jday`, from 1; or a day from 0. */
function dayOfChange(text: string, year: number): number {
  const [first, second = 0, third = 0] = text.replace(/^\D/, '').split('.').map(Number);
  const midnight = (month: number, day: number): number => Date.UTC(year, month, day) / 1000;
  const next = (weekday: number, from: number): number =>
    from + ((weekday - new Date(from * 1000).getUTCDay() + 7) % 7) * DAY;
  if (text.startsWith('W')) return next(second, midnight(0, 7 * first - 6));
  if (!text.startsWith('M')) return midnight(0, text.startsWith('J') ? first : first + 1);
  const day = next(third, midnight(first - 1, 7 * second - 6));
  return day < midnight(first, 1) ? day : day - 7 * DAY;
}

/** What the clock that is about to change shows, in seconds since 1970. */
function timeOfChange(text: string, year: number): number {
  const [day, time = '2'] = text.split('/');
  return dayOfChange(day, year) + secondsOf(time);
}

/** How far summer time puts the clocks ahead at `standardTime`, which is local: 0 in winter. */
export function summerShift(standardTime: number, rule?: SummerRule): number {
  const year = new Date(standardTime * 1000).getUTCFullYear();
  const { start, end, ahead } = rule ?? ruleUntil1986(year);
  const [from, to] = [timeOfChange(start, year), timeOfChange(end, year) - ahead];
  const [hasStarted, hasEnded] = [standardTime >= from, standardTime >= to];
  // South of the equator, summer ends before it starts.
  return (from <= to ? hasStarted && !hasEnded : hasStarted || !hasEnded) ? ahead : 0;
}

/** From what follows the name of summer time, in a zone that is `timezone` seconds west. */
export function parseSummerRule(text: ByteString, timezone: number): SummerRule | undefined {
  const [, offset, start, end] = /^([-+]?[\d:]*);([JMW]?\d[\d./:]*),([JMW]?\d[\d./:]*)/.exec(text) ?? [];
  return start ? { start, end, ahead: offset ? timezone - secondsOf(offset) : HOUR } : undefined;
}

/** A value of TZ. */
export function parseZone(text: ByteString): Zone & { readonly names: ByteString[] } {
  const [, standard, offset, summer, rest] = /^(.{0,3})(-?\d*(?::\d+){0,2})(.{0,3})(.*)/s.exec(text)!;
  const timezone = secondsOf(offset);
  const names = (summer ? [standard, summer] : [standard]).map((name) => name.padEnd(3));
  const rule = parseSummerRule(rest, timezone);
  return { timezone, daylight: summer !== '', names, ...(rule && { rule }) };
}

/** By minutes west. */
const KNOWN_ZONES: Readonly<Record<number, string[]>> = {
  0: ['GMT'],
  240: ['AST', 'ADT'],
  300: ['EST', 'EDT'],
  360: ['CST', 'CDT'],
  420: ['MST', 'MDT'],
  480: ['PST', 'PDT'],
  [-540]: ['JST'],
};

/** What the library calls the kernel's zone: `index` is 1 in summer. */
export function zoneName(minutesWest: number, index: number): ByteString {
  const distance = Math.abs(minutesWest);
  const offset = `${Math.floor(distance / 60)}:${String(distance % 60).padStart(2, '0')}`;
  return KNOWN_ZONES[minutesWest]?.[index] ?? `GMT${minutesWest < 0 ? '+' : '-'}${offset}`;
}
