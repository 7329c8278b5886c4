import { encode, layout } from '../../abi/layout.js';
import { TIMEB } from '../../abi/structures.js';
import { parseZone, zoneName, type Zone } from '../../abi/time-zone.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { nothing, pointerTo, textPointer } from '../bridge/c-types.js';
import { findInEnvironment } from '../process/find-variable.js';
import type { Guest } from '../bridge/guest.js';
import * as calendar from './calendar.js';
import { routine } from '../bridge/routine.js';
import { ENVIRON, variable } from '../bridge/variable.js';

const TM = layout({
  sec: 'short',
  min: 'short',
  hour: 'short',
  mday: 'short',
  mon: 'short',
  year: 'short',
  wday: 'short',
  yday: 'short',
  isdst: 'short',
});
const NAME_SIZE = 10;

const TIMEZONE = variable({ number: 25, symbol: '_timezone', size: 4 });
const DAYLIGHT = variable({ number: 26, symbol: '_daylight', size: 2 });
const ZONE_NAMES = variable({
  number: 27,
  symbol: '_tzname',
  initial: () => Array<string>(2).fill('\0'.repeat(NAME_SIZE)),
});
const ZONE_IS_SET = variable({ number: 28, symbol: 'zone_is_set', size: 2 });
const FIELDS = variable({ number: 29, symbol: 'time_fields', size: TM.size });
const TEXT = variable({ number: 30, symbol: 'time_text', size: 26 });
const ZONE = [TIMEZONE, DAYLIGHT, ZONE_NAMES, ZONE_IS_SET, ENVIRON];

const fieldsPointer = pointerTo('struct tm');
const args = { clock: pointerTo('long') };

function setZone(guest: Guest, { timezone, daylight, names }: ReturnType<typeof parseZone>): void {
  guest.setLong(guest.addressOf(TIMEZONE), timezone);
  guest.set(DAYLIGHT, Number(daylight));
  names.forEach((name, index) => guest.setText(guest.word(guest.addressOf(ZONE_NAMES) + 2 * index), name));
}

/** The kernel's zone is asked for once. TZ, which overrides it, is read every time. */
function* readZone(guest: Guest): Sleeping<Zone> {
  if (!guest.get(ZONE_IS_SET)) {
    guest.set(ZONE_IS_SET, 1);
    const bytes = new Uint8Array(TIMEB.size);
    yield* guest.call('ftime', bytes);
    const { timezone, daylight } = TIMEB.read(bytes);
    const names = [zoneName(timezone, 0), daylight ? zoneName(timezone, 1) : ''];
    setZone(guest, { timezone: timezone * 60, daylight: daylight !== 0, names });
  }
  const setting = findInEnvironment(guest, 'TZ');
  const zone = setting && guest.byte(setting) ? parseZone(guest.text(setting)) : undefined;
  if (zone) setZone(guest, zone);
  return {
    timezone: guest.long(guest.addressOf(TIMEZONE)),
    daylight: guest.get(DAYLIGHT) !== 0,
    rule: zone?.rule,
  };
}

function storeFields(guest: Guest, time: calendar.BrokenDownTime): number {
  return guest.setBytes(guest.addressOf(FIELDS), encode(TM, time));
}

function* storeLocalTime(guest: Guest, clock: number): Sleeping<number> {
  return storeFields(guest, calendar.localtime(guest.long(clock), yield* readZone(guest)));
}

function storeText(guest: Guest, fields: number): number {
  return guest.setText(guest.addressOf(TEXT), calendar.asctime(TM.read(guest.bytes(fields, TM.size))));
}

export const tzset = routine({
  number: 140,
  result: nothing,
  uses: ZONE,
  differs:
    "Also takes zones of ten hours and more, minutes, and the dates of summer time, as SCO 2.2's does.",
  *run(guest) {
    yield* readZone(guest);
  },
});

export const gmtime = routine({
  number: 141,
  args,
  result: fieldsPointer,
  uses: [FIELDS],
  differs:
    "2000 is a leap year, as it is to XENIX's only once xrun has corrected it. So too for localtime and ctime.",
  run: (guest, { clock }) => storeFields(guest, calendar.gmtime(guest.long(clock))),
});

export const localtime = routine({
  number: 142,
  args,
  result: fieldsPointer,
  uses: [FIELDS, ...ZONE],
  run: (guest, { clock }) => storeLocalTime(guest, clock),
});

export const asctime = routine({
  number: 143,
  args: { fields: fieldsPointer },
  result: textPointer,
  uses: [TEXT],
  run: (guest, { fields }) => storeText(guest, fields),
});

export const ctime = routine({
  number: 144,
  args,
  result: textPointer,
  uses: [FIELDS, TEXT, ...ZONE],
  *run(guest, { clock }) {
    return storeText(guest, yield* storeLocalTime(guest, clock));
  },
});
