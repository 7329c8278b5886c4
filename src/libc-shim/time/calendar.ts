import { summerShift, type Zone } from '../../abi/time-zone.js';
import type { ByteString } from '../../base/bytes.js';

/** A struct tm, in the order of its fields. */
export interface BrokenDownTime {
  readonly sec: number;
  readonly min: number;
  readonly hour: number;
  readonly mday: number;
  readonly mon: number;
  readonly year: number;
  readonly wday: number;
  readonly yday: number;
  readonly isdst: number;
}

const MILLISECONDS_PER_DAY = 86_400_000;
const DAYS = 'Sun Mon Tue Wed Thu Fri Sat'.split(' ');
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

export function gmtime(time: number): BrokenDownTime {
  const date = new Date(time * 1000);
  return {
    sec: date.getUTCSeconds(),
    min: date.getUTCMinutes(),
    hour: date.getUTCHours(),
    mday: date.getUTCDate(),
    mon: date.getUTCMonth(),
    year: date.getUTCFullYear() - 1900,
    wday: date.getUTCDay(),
    yday: Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear())) / MILLISECONDS_PER_DAY),
    isdst: 0,
  };
}

export function localtime(time: number, { timezone, daylight, rule }: Zone): BrokenDownTime {
  const standardTime = time - timezone;
  const ahead = daylight ? summerShift(standardTime, rule) : 0;
  return { ...gmtime(standardTime + ahead), isdst: Number(ahead !== 0) };
}

export function asctime({ sec, min, hour, mday, mon, year, wday }: BrokenDownTime): ByteString {
  const two = (value: number, padding = '0'): string => String(Math.abs(value) % 100).padStart(2, padding);
  const date = `${DAYS[wday] ?? '???'} ${MONTHS[mon] ?? '???'} ${two(mday, ' ')}`;
  return `${date} ${two(hour)}:${two(min)}:${two(sec)} ${year < 100 ? 19 : 20}${two(year)}\n`;
}
