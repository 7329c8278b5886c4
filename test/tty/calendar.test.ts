import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { fixedTimeZone, hostTimeZone } from '../../src/system/host-zone.js';
import { centuryAdvice, parseDate, yearsBack } from '../../src/cli/calendar.js';
import { asctime, localtime, parseZone } from '../../src/libc.js';

const NOW = Date.parse('2026-03-10T12:00:00Z');
beforeEach(() => vi.stubEnv('TZ', 'America/New_York'));
afterEach(() => vi.unstubAllEnvs());

it.each([
  ...[
    '1987-07-04',
    '1987/7/4',
    '19870704',
    '87-07-04',
    '4.7.1987',
    '4 July 1987',
    '4-Jul-87',
    '04JUL87',
    'Jul 4, 1987',
    'Saturday, the 4th of July 1987',
    "July 4 '87",
    '1987 Jul 4',
  ].map((text) => [text, '1987-07-04T04:00:00Z']),
  ...[
    '1987-07-04 15:30',
    '1987-07-04T15:30:00',
    'July 4 1987 at 3:30 p.m.',
    '198707041530',
    '0704153087',
  ].map((text) => [text, '1987-07-04T19:30:00Z']),
  ['1987-07-04T15:30:10.000Z', '1987-07-04T15:30:10Z'],
  ['1987-07-04 15:30 +05:30', '1987-07-04T10:00:00Z'],
  ['Sat Jul  4 15:30:00 PDT 1987', '1987-07-04T22:30:00Z'],
  ['12/31/99 11pm', '2000-01-01T04:00:00Z'],
  ['31/12/1999 12am', '1999-12-31T05:00:00Z'],
  ['5/5/85', '1985-05-05T04:00:00Z'],
  ['1987', '1987-01-01T05:00:00Z'],
  ['March 1987', '1987-03-01T05:00:00Z'],
  ['4 July', '2026-07-04T04:00:00Z'],
  ['9:15', '2026-03-10T13:15:00Z'],
  ['yesterday noon', '2026-03-09T16:00:00Z'],
  ['2 days ago', '2026-03-08T12:00:00Z'],
  ['@86400', '1970-01-02T00:00:00Z'],
])('reads %j', (text, expected) => expect(new Date(parseDate(text, NOW))).toEqual(new Date(expected)));

it.each([
  ['4/7/87', /ambiguous; write 1987-04-07 or 1987-07-04/],
  ['1969-07-20', /1970 to January 2038/],
  ['2040-01-01', /1970 to January 2038/],
  ...['', 'soon', '1987-02-29', '1987-13-01', '1987-07-04 25:00', '1987-07-04 13pm', '4 Foo 1987', '7'].map(
    (text) => [text, /cannot read/],
  ),
])('refuses %j', (text, message) => expect(() => parseDate(text, NOW)).toThrow(message));

it('shifts by 28 years to the same date and weekday, and back', () => {
  const shift = yearsBack(28, NOW);
  const host = Date.parse('2024-02-29T10:00:00Z') / 1000;
  expect(new Date(shift.toGuest(host) * 1000).toUTCString()).toBe('Thu, 29 Feb 1996 10:00:00 GMT');
  expect(shift.toHost(shift.toGuest(host))).toBe(host);
  expect(shift.toGuest(0)).toBeGreaterThan(0);
});

it.each([-1, 1.5, 57, NaN])('will not go back %d years', (years) => {
  expect(() => yearsBack(years, NOW)).toThrow(/from 0 to 56/);
});

it.each([
  ['America/New_York', '2026-01-10', 'EST5'],
  ['America/New_York', '2026-07-10', 'EDT4'],
  ['Europe/Berlin', '2026-01-10', 'CET-1'],
  ['Europe/Berlin', '2026-07-10', 'CES-2'],
  ['Asia/Kolkata', '2026-01-10', 'IST-5:30'],
  ['UTC', '2026-01-10', 'GMT0'],
])('gives %s on %s as %s', (zone, day, expected) => {
  vi.stubEnv('TZ', zone);
  expect(fixedTimeZone(Date.parse(day))).toBe(expected);
});

it.each([
  ['America/New_York', 'EST5EDT;M3.2,M11.1'],
  ['Europe/Berlin', 'CET-1CES;M3.5,M10.5/3'],
  ['Australia/Lord_Howe', 'LHT-10:30LHD-11;M10.1,M4.1'],
  ['Asia/Kolkata', 'IST-5:30'],
])('gives the summer time of %s as %s', (zone, expected) => {
  vi.stubEnv('TZ', zone);
  expect(hostTimeZone(NOW)).toBe(expected);
});

it.each(
  [
    'America/Nuuk',
    'America/Santiago',
    'Africa/Cairo',
    'Asia/Jerusalem',
    'Asia/Kathmandu',
    'Pacific/Chatham',
  ].flatMap((zone) => [0, 28, 31].map((years) => [zone, years])),
)("has the host's time of day all year in %s, %i years back", (zone, years) => {
  vi.stubEnv('TZ', zone);
  const shift = yearsBack(years, NOW);
  const guestZone = parseZone(hostTimeZone(NOW, NOW - shift.toGuest(NOW / 1000) * 1000));
  const wrong = [];
  for (let time = Date.UTC(2026, 0, 3); time < Date.UTC(2026, 11, 29); time += 3_600_000) {
    const shown = asctime(localtime(shift.toGuest(time / 1000), guestZone));
    if (!shown.includes(new Date(time).toTimeString().slice(0, 8))) wrong.push(shown);
  }
  expect(wrong).toEqual([]);
});

it("leaves a file that is too old to shift its own date, but never one in the guest's future", () => {
  const shown = (years, day) => new Date(yearsBack(years, NOW).toGuest(Date.parse(day) / 1000) * 1000);
  expect(shown(28, '1987-07-04')).toEqual(new Date('1987-07-04'));
  expect(shown(40, '1995-07-04')).toEqual(new Date('1986-03-10T12:00Z'));
});

it.each([
  [28, '2027-12-30', undefined],
  [
    28,
    '2028-06-01',
    expect.stringMatching(/gives 2000, which is not in the 1900s; --years-back 56 gives 1972/),
  ],
  [28, '2029-06-01', expect.stringMatching(/--years-back 39 gives 1990/)],
])('advises on going back %i years from %s', (years, day, advice) => {
  expect(centuryAdvice(years, Date.parse(day))).toEqual(advice);
});
