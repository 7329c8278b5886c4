import { twinYear } from '../base/twin-year.js';
import { DAY } from '../abi/time-zone.js';
import { InputError } from '../base/input-error.js';
import type { TimeShift } from '../vfs/stores/context.js';

export { parseDate } from './calendar-parse.js';

const FIRST_YEAR = 1970;
const LAST_SECOND = 2 ** 31 - 1;

/**
 * A shift by whole days, so that times keep their order and their distances, which puts today on the same date
 * `years` earlier. A file too old to shift keeps its own date, unless that is in the guest's future.
 */
export function yearsBack(years: number, now: number = Date.now()): TimeShift {
  const then = new Date(now);
  const most = then.getUTCFullYear() - FIRST_YEAR;
  if (!Number.isInteger(years) || years < 0 || years > most) {
    throw new InputError(`--years-back takes a whole number from 0 to ${most}; 28 keeps the weekdays right`);
  }
  const shift = (now - then.setUTCFullYear(then.getUTCFullYear() - years)) / 1000;
  const guestStart = Math.floor(then.getTime() / 1000);
  return {
    toGuest(seconds) {
      const shown = seconds >= shift ? seconds - shift : Math.min(seconds, guestStart);
      // Not the first day, which is still 1969 west of Greenwich.
      return Math.min(Math.max(shown, DAY), LAST_SECOND);
    },
    toHost: (seconds) => seconds + shift,
  };
}

/** What to tell someone whose `--years-back` does not reach the 1900s. */
export function centuryAdvice(years: number, now: number): string | undefined {
  const year = new Date(now).getFullYear();
  if (year - years < 2000) return undefined;
  const twin = twinYear(year);
  return (
    `--years-back ${years} gives ${year - years}, which is not in the 1900s; ` +
    `--years-back ${year - twin} gives ${twin}, with the weekdays of ${year}`
  );
}
