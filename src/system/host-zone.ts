// The host's time zone as a value of TZ, in the form that abi/time-zone.ts describes. JavaScript does not tell a
// zone's rules, so they are found by asking for its offset through the year. All times here are milliseconds.

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
/** No zone keeps an offset for less than this, Ramadan in Morocco included. */
const SHORTEST_SEASON = 14 * DAY;

const minutesWest = (time: number): number => Math.round(new Date(time).getTimezoneOffset());

function hoursAndMinutes(minutes: number): string {
  const [hours, rest] = [Math.floor(Math.abs(minutes) / 60), Math.abs(minutes) % 60];
  return `${minutes < 0 ? '-' : ''}${hours}${rest > 0 ? `:${String(rest).padStart(2, '0')}` : ''}`;
}

/** The older libraries need exactly three letters. */
function nameAt(time: number): string {
  if (minutesWest(time) === 0) return 'GMT';
  const words = /\((.*)\)/.exec(new Date(time).toString())?.[1] ?? '';
  const initials = /^[A-Za-z -]+$/.test(words) ? words.replace(/(?<= .*) Standard|[^A-Z]/g, '') : '';
  return initials.length >= 3 ? initials.slice(0, 3) : 'LOC';
}

/** The first minute of each new offset, by the host's clock, within the guest's year. */
function changesAround(time: number, back: number): number[] {
  const year = new Date(time - back).getFullYear();
  const [start, end] = [year, year + 1].map((each) => new Date(each, 0).getTime() + back);
  const changes: number[] = [];
  for (let from = start; from < end; from += SHORTEST_SEASON) {
    let [before, after] = [from, Math.min(from + SHORTEST_SEASON, end)];
    if (minutesWest(before) === minutesWest(after)) continue;
    while (after - before > MINUTE) {
      const middle = before + Math.floor((after - before) / MINUTE / 2) * MINUTE;
      if (minutesWest(middle) === minutesWest(before)) before = middle;
      else after = middle;
    }
    changes.push(after);
  }
  return changes;
}

/** A Sunday is named by its week of the month, which serves for other years too. Any other day goes by number. */
function ruleFor(change: number, back: number): string {
  const clock = new Date(change - back - minutesWest(change - MINUTE) * MINUTE);
  const [month, date] = [clock.getUTCMonth(), clock.getUTCDate()];
  const isLastWeek = new Date(clock.getTime() + 7 * DAY).getUTCMonth() !== month;
  // SCO's library counts the fourth week of February to the 29th.
  const day =
    clock.getUTCDay() === 0 && (isLastWeek || month !== 1 || date < 22)
      ? `M${month + 1}.${isLastWeek ? 5 : Math.ceil(date / 7)}`
      : Math.floor((clock.getTime() - Date.UTC(clock.getUTCFullYear())) / DAY);
  const time = hoursAndMinutes(clock.getUTCHours() * 60 + clock.getUTCMinutes());
  return time === '2' ? `${day}` : `${day}/${time}`;
}

/** The offset at that moment, with no summer time. */
export function fixedTimeZone(time: number): string {
  return nameAt(time) + hoursAndMinutes(minutesWest(time));
}

/**
 * With the summer time of the year that holds `time`, for a guest whose calendar is whole days `back`. A year
 * that has anything but one change and its reverse cannot be put in TZ, and gets the offset at `time`.
 */
export function hostTimeZone(time: number, back = 0): string {
  const days = Math.round(back / DAY) * DAY;
  const changes = changesAround(time, days);
  if (changes.length !== 2 || minutesWest(changes[0] - MINUTE) !== minutesWest(changes[1])) {
    return fixedTimeZone(time);
  }
  const [start, end] = changes.sort((one, other) => minutesWest(one) - minutesWest(other));
  const [standard, summer] = [nameAt(end), nameAt(start)];
  const offset = minutesWest(end) - minutesWest(start) === 60 ? '' : hoursAndMinutes(minutesWest(start));
  const summerName = summer === standard ? `${standard.slice(0, 2)}D` : summer;
  return `${fixedTimeZone(end)}${summerName}${offset};${ruleFor(start, days)},${ruleFor(end, days)}`;
}
