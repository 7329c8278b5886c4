import type { TimeShift } from '../vfs/stores/context.js';
import { InputError } from '../base/input-error.js';

export { parseDate } from './calendar-parse.js';

const SECONDS_PER_DAY = 86_400;
const FIRST_YEAR = 1970;
const LAST_SECOND = 2 ** 31 - 1;

/**
 * A shift by whole days, so that times keep their order and their distances, which puts today on
 * the same date `years` earlier. What would fall before 1970 is shown as its second day.
 */
export function yearsBack(years: number, now: number = Date.now()): TimeShift {
  const then = new Date(now);
  const most = then.getUTCFullYear() - FIRST_YEAR;
  if (!Number.isInteger(years) || years < 0 || years > most) {
    throw new InputError(`--years-back takes a whole number from 0 to ${most}; 28 keeps the weekdays right`);
  }
  const shift = (now - then.setUTCFullYear(then.getUTCFullYear() - years)) / 1000;
  return {
    toGuest: (seconds) => Math.min(Math.max(seconds - shift, SECONDS_PER_DAY), LAST_SECOND),
    toHost: (seconds) => seconds + shift,
  };
}

/**
 * The host's offset at that moment, as a TZ with no summer time of its own: the guests' libraries
 * know only the United States' rules of their day. They need a name of exactly three letters.
 */
export function hostTimeZone(atMs: number): string {
  const date = new Date(atMs);
  const minutesWest = Math.round(date.getTimezoneOffset());
  if (minutesWest === 0) return 'GMT0';
  const words = /\((.*)\)/.exec(date.toString())?.[1] ?? '';
  const initials = /^[A-Za-z -]+$/.test(words) ? words.replace(/(?<= .*) Standard|[^A-Z]/g, '') : '';
  const [hours, minutes] = [Math.floor(Math.abs(minutesWest) / 60), Math.abs(minutesWest) % 60];
  const name = initials.length >= 3 ? initials.slice(0, 3) : 'LOC';
  return `${name}${minutesWest < 0 ? '-' : ''}${hours}${minutes > 0 ? `:${minutes}` : ''}`;
}
