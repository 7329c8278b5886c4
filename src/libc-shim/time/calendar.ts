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

export interface Zone {
  /** Seconds west of Greenwich. */
  readonly timezone: number;
  readonly daylight: boolean;
}

const SECONDS_PER_HOUR = 3600;
const MILLISECONDS_PER_DAY = 86_400_000;
const DAYS = 'Sun Mon Tue Wed Thu Fri Sat'.split(' ');
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** Summer time runs between the last Sundays on or before these days, as month and day. */
const SUMMER = [3, 30, 9, 31];
const SUMMER_IN_OIL_CRISIS: Readonly<Record<number, number[]>> = {
  1974: [0, 6, 10, 30],
  1975: [1, 28, 9, 31],
};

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

/** By the rule of the United States until 1986, in every year, as XENIX 3 has it. */
function isSummer(standardTime: number): boolean {
  const year = gmtime(standardTime).year + 1900;
  const sunday = (month: number, day: number, hour: number): number =>
    Date.UTC(year, month, day - new Date(Date.UTC(year, month, day)).getUTCDay(), hour) / 1000;
  const [firstMonth, firstDay, lastMonth, lastDay] = SUMMER_IN_OIL_CRISIS[year] ?? SUMMER;
  return standardTime >= sunday(firstMonth, firstDay, 2) && standardTime < sunday(lastMonth, lastDay, 1);
}

export function localtime(time: number, { timezone, daylight }: Zone): BrokenDownTime {
  const standardTime = time - timezone;
  return daylight && isSummer(standardTime)
    ? { ...gmtime(standardTime + SECONDS_PER_HOUR), isdst: 1 }
    : gmtime(standardTime);
}

export function asctime({ sec, min, hour, mday, mon, year, wday }: BrokenDownTime): ByteString {
  const two = (value: number, padding = '0'): string => String(Math.abs(value) % 100).padStart(2, padding);
  const date = `${DAYS[wday] ?? '???'} ${MONTHS[mon] ?? '???'} ${two(mday, ' ')}`;
  return `${date} ${two(hour)}:${two(min)}:${two(sec)} ${year < 100 ? 19 : 20}${two(year)}\n`;
}

/** A value of TZ: three letters, whole hours west, and three more letters if there is summer time. */
export function parseZone(text: ByteString): Zone & { readonly names: ByteString[] } {
  const [, standard, sign, hours, summer] = /^([^]{0,3})(-?)(\d*)([^]{0,3})/.exec(text)!;
  const timezone = (Number(`${sign}0${hours}`) * SECONDS_PER_HOUR) | 0;
  const names = summer ? [standard, summer] : [standard];
  return { timezone, daylight: summer !== '', names: names.map((name) => name.padEnd(3)) };
}
