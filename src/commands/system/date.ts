import type { ByteString } from '../../base/bytes.js';
import { asctime, gmtime, type BrokenDownTime } from '../../libc-shim/time/calendar.js';
import { succeeds } from '../files/paths.js';
import type { Command } from '../runtime/command.js';
import { CommandError, TROUBLE_STATUS } from '../runtime/errors.js';
import { localClock, type LocalClock } from './local-clock.js';

const LAST_TIME = 0x7fffffff;
/** Two digits below it are a year after 1999. */
const FIRST_YEAR = 70;

const refusal = (problem: string): Error =>
  new CommandError(`${problem}\nUsage: date [ MMddhhmm[yy] ] [ +format ]`);

/** Reads MMddhhmm[yy]. Undefined for a date that does not exist, or that XENIX's clock cannot hold. */
export function parseDate(text: ByteString, clock: LocalClock, now: number): number | undefined {
  if (!/^(\d\d){4,5}$/.test(text)) return undefined;
  const [month, day, hour, minute, year = clock.localTime(now).year % 100] = text.match(/../g)!.map(Number);
  const midnight = Date.UTC(year + (year < FIRST_YEAR ? 2000 : 1900), month - 1, day) / 1000;
  const { mon, mday } = gmtime(midnight);
  if (mon !== month - 1 || mday !== day || hour > 24 || minute > 59) return undefined;
  const time = clock.timeOf(midnight + (hour * 60 + minute) * 60);
  return time >= 0 && time <= LAST_TIME ? time : undefined;
}

function format(template: ByteString, time: BrokenDownTime): ByteString {
  const two = (value: number): string => String(value % 100).padStart(2, '0');
  const [m, d, y, H, M, S] = [time.mon + 1, time.mday, time.year, time.hour, time.min, time.sec].map(two);
  const [a, h] = asctime(time).split(' ');
  // prettier-ignore
  const fields: Readonly<Record<string, string>> = {
    m, d, y, H, M, S, a, h, n: '\n', t: '\t', '%': '%',
    D: `${m}/${d}/${y}`,
    T: `${H}:${M}:${S}`,
    r: `${two(time.hour % 12 || 12)}:${M}:${S} ${time.hour < 12 ? 'AM' : 'PM'}`,
    j: String(time.yday + 1).padStart(3, '0'),
    w: String(time.wday),
  };
  return template.replace(/%(.?)/gs, (_, letter: string) => {
    if (letter in fields) return fields[letter];
    throw refusal(`bad format character - ${letter}`);
  });
}

export const date: Command = function* (self) {
  const words = self.args.slice(1);
  const clock = yield* localClock(self);
  let status = 0;
  if (words[0]?.startsWith('-')) throw refusal('no TOY clock');
  if (words.length > 0 && !words[0].startsWith('+')) {
    const wanted = parseDate(words.shift()!, clock, yield* self.time());
    if (wanted === undefined) throw refusal('bad conversion');
    if (!(yield* succeeds(self.stime(wanted)))) {
      yield* self.warn('no permission');
      status = TROUBLE_STATUS;
    }
  }
  const now = yield* self.time();
  const local = clock.localTime(now);
  const usual = asctime(local).replace(/\d+\n/, (year) => `${clock.nameAt(now)} ${year}`);
  yield* self.stdout.write(words[0]?.startsWith('+') ? `${format(words[0].slice(1), local)}\n` : usual);
  return status;
};
