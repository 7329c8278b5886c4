import { InputError } from '../base/input-error.js';

type Day = readonly [year: number, month: number, day: number];
type Time = readonly [hours: number, minutes: number, seconds: number];

const MONTHS = 'january february march april may june july august september october november december';
const WEEKDAY = /\b(?:sun|mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?)(?:day)?\b\.?/;
const TIME = /(?:\bat )?\b(\d{1,2})(?::(\d\d)(?::(\d\d)(?:\.\d+)?)?(?: ?([ap])\.?m\b\.?)?| ?([ap])\.?m\b\.?)/;
const NUMERIC_ZONE = /^ ?(?:gmt|utc)?([+-])(\d\d):?(\d\d)?\b/;
const NAMED_ZONE = /^ ?([a-z]{1,4})\b/;
// prettier-ignore
const HOURS_EAST: Readonly<Record<string, number>> = {
  z: 0, utc: 0, gmt: 0, cet: 1, cest: 2, est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7,
};
const NEARBY_DAYS: Readonly<Record<string, number>> = { now: 0, today: 0, yesterday: -1, tomorrow: 1 };
const LAST_MILLISECOND = (2 ** 31 - 1) * 1000;
const CENTURY_TURNS_AT = 70;

/** Milliseconds since 1970. Local time unless a zone is given; midnight unless a time is. */
export function parseDate(text: string, now: number): number {
  const readings = [...new Set(readingsOf(text.trim().toLowerCase(), new Date(now)))];
  if (readings.length === 0) {
    throw new InputError(`cannot read "${text}" as a date; write it as 1987-07-04 or "4 July 1987 15:30"`);
  }
  const possible = readings.filter((time) => time >= 0 && time <= LAST_MILLISECOND);
  if (possible.length === 0) {
    throw new InputError(`the date "${text}" is beyond XENIX's clock, which runs from 1970 to January 2038`);
  }
  if (possible.length > 1) {
    throw new InputError(`the date "${text}" is ambiguous; write ${possible.map(isoDay).join(' or ')}`);
  }
  return possible[0];
}

function isoDay(time: number): string {
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

function readingsOf(text: string, now: Date): number[] {
  if (/^@\d+$/.test(text)) return [Number(text.slice(1)) * 1000];
  const relative = relativeDate(text, now);
  if (relative) return [relative.getTime()];
  if (/^(\d{10}|\d{12})$/.test(text)) return packedReadings(text);

  const spaced = text
    .replace(/(?<=\d)t(?=\d)/, ' ')
    .replace(/\bnoon\b/, '12:00')
    .replace(/\bmidnight\b/, '0:00');
  const match = TIME.exec(spaced);
  if (!match) return daysOf(spaced, now).flatMap((day) => moment(day, [0, 0, 0]));
  const time = timeOf(match);
  const { minutesEast, rest } = splitZone(spaced.slice(match.index + match[0].length));
  const dayText = `${spaced.slice(0, match.index)} ${rest}`.trim() || 'today';
  return time ? daysOf(dayText, now).flatMap((day) => moment(day, time, minutesEast)) : [];
}

/** These keep the time of day. */
function relativeDate(text: string, now: Date): Date | undefined {
  const date = new Date(now);
  const [, count, unit] = /^(\d+) (year|month|week|day)s? ago$/.exec(text) ?? [];
  if (Object.hasOwn(NEARBY_DAYS, text)) date.setDate(date.getDate() + NEARBY_DAYS[text]);
  else if (unit === undefined) return undefined;
  else if (unit === 'year') date.setFullYear(date.getFullYear() - Number(count));
  else if (unit === 'month') date.setMonth(date.getMonth() - Number(count));
  else date.setDate(date.getDate() - Number(count) * (unit === 'week' ? 7 : 1));
  return date;
}

/** As `date` and `touch` take them: MMDDhhmm with the year before or after. */
function packedReadings(digits: string): number[] {
  const yearLength = digits.length - 8;
  return [
    [digits.slice(0, yearLength), digits.slice(yearLength)],
    [digits.slice(8), digits.slice(0, 8)],
  ].flatMap(([year, rest]) => {
    const [month, day, hours, minutes] = [0, 2, 4, 6].map((at) => Number(rest.slice(at, at + 2)));
    return moment([fullYear(year), month, day], [hours, minutes, 0]);
  });
}

function timeOf([, hours, minutes = '0', seconds = '0', half, halfAlone]: RegExpExecArray): Time | undefined {
  const meridiem = half ?? halfAlone;
  if (meridiem && (Number(hours) < 1 || Number(hours) > 12)) return undefined;
  const hour = meridiem ? (Number(hours) % 12) + (meridiem === 'p' ? 12 : 0) : Number(hours);
  return [hour, Number(minutes), Number(seconds)];
}

function splitZone(text: string): { minutesEast?: number; rest: string } {
  const [numeric, sign, hours, minutes = '0'] = NUMERIC_ZONE.exec(text) ?? [];
  if (numeric) {
    const minutesEast = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
    return { minutesEast, rest: text.slice(numeric.length) };
  }
  const [named = '', name] = NAMED_ZONE.exec(text) ?? [];
  return name in HOURS_EAST
    ? { minutesEast: HOURS_EAST[name] * 60, rest: text.slice(named.length) }
    : { rest: text };
}

function fullYear(digits: string): number {
  if (digits.length === 2) return Number(digits) + (Number(digits) < CENTURY_TURNS_AT ? 2000 : 1900);
  return digits.length === 4 ? Number(digits) : NaN;
}

/** Every day that the text could mean, whether or not the calendar has it. */
function daysOf(text: string, now: Date): Day[] {
  const relative = relativeDate(text, now);
  if (relative) return [[relative.getFullYear(), relative.getMonth() + 1, relative.getDate()]];
  const words = text
    .replace(WEEKDAY, '')
    .replace(/(?<=\d)(st|nd|rd|th)\b|\b(of|the)\b/g, '')
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
  if (/[^a-z\d\s,./'-]/.test(words)) return [];
  const numbers: string[] = words.match(/\d+/g) ?? [];
  const names = words.match(/[a-z]+/g) ?? [];
  if (names.length === 0) return numericDays(numbers, words.includes('.'));
  const month =
    MONTHS.split(' ').findIndex((name) => names[0]!.length >= 3 && name.startsWith(names[0]!)) + 1;
  if (names.length > 1 || numbers.length < 1 || numbers.length > 2) return [];
  const [first, second] = numbers;
  if (Number(first) > 31) return [[fullYear(first), month, Number(second ?? 1)]];
  return [[second ? fullYear(second) : now.getFullYear(), month, Number(first)]];
}

function numericDays(numbers: readonly string[], dotted: boolean): Day[] {
  if (numbers.length < 1 || numbers.length > 3) return [];
  const [first, second = 1, third = 1] = numbers.map(Number);
  if (first > 31) return [[fullYear(numbers[0]), second, third]];
  if (numbers.length < 3) return second > 31 ? [[fullYear(numbers[1]), first, 1]] : [];
  const year = fullYear(numbers[2]);
  const dayFirst: Day = [year, second, first];
  return dotted ? [dayFirst] : [[year, first, second], dayFirst];
}

/** None if there is no such day or time. */
function moment([year, month, day]: Day, [hours, minutes, seconds]: Time, minutesEast?: number): number[] {
  const universal = new Date(Date.UTC(year, month - 1, day, hours, minutes, seconds));
  if (
    universal.getUTCMonth() !== month - 1 ||
    universal.getUTCDate() !== day ||
    minutes > 59 ||
    seconds > 59
  ) {
    return [];
  }
  if (minutesEast !== undefined) return [universal.getTime() - minutesEast * 60_000];
  return [new Date(year, month - 1, day, hours, minutes, seconds).getTime()];
}
