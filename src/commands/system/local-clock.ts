import { HOUR, parseZone, zoneName, type SummerRule, type Zone } from '../../abi/time-zone.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { gmtime, localtime, type BrokenDownTime } from '../../libc-shim/time/calendar.js';
import type { CommandProcess } from '../runtime/command.js';

/** SCO 2.3 knows that the United States changed its rule. */
const RULE_FROM_1987: SummerRule = { start: 'M4.1', end: 'M10.5', ahead: HOUR };
const MAX_NAME = 9;

/** Local time, as the commands of SCO 2.3 reckon it. */
export class LocalClock {
  /** `names` are those of winter and summer. */
  constructor(
    private readonly zone: Zone,
    private readonly names: readonly ByteString[],
  ) {}

  localTime(time: number): BrokenDownTime {
    const { rule = gmtime(time).year >= 87 ? RULE_FROM_1987 : undefined } = this.zone;
    return localtime(time, { ...this.zone, rule });
  }

  nameAt(time: number): ByteString {
    return this.names[this.localTime(time).isdst];
  }

  /** The moment at which local clocks show what a clock in Greenwich shows at `reading`. */
  timeOf(reading: number): number {
    const inWinter = reading + this.zone.timezone;
    const inSummer = inWinter - (this.zone.rule?.ahead ?? HOUR);
    return this.localTime(inSummer).isdst ? inSummer : inWinter;
  }
}

/** By TZ, whose names may be longer than the older libraries' three letters, or else by the kernel's zone. */
export function* localClock(self: CommandProcess): Sleeping<LocalClock> {
  const setting = self.getenv('TZ');
  if (!setting) {
    const { timezone, daylight } = yield* self.ftime();
    const names = [0, 1].map((season) => zoneName(timezone, season));
    return new LocalClock({ timezone: timezone * 60, daylight: daylight !== 0 }, names);
  }
  const [, winter, offset, summer, rest] = /^([^-+\d;]*)\+?(-?[\d:]*)([^-+\d;]*)(.*)/s.exec(setting)!;
  const names = [winter, summer].map((name) => name.slice(0, MAX_NAME).padEnd(3));
  return new LocalClock(parseZone(`XXX${offset}${summer && `XXX${rest}`}`), names);
}
