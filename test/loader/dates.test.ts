import { describe, expect, it } from 'vitest';
import { fromByteString, viewOf } from '../../src/base/bytes.js';
import { loadProgram } from '../../src/loader/load.js';
import { withDatesCorrected } from '../../src/loader/patches/dates.js';
import { data, segmented, text } from './build.js';
import {
  EXIT_WITH_BX,
  JUMPS,
  LOADS,
  movAx,
  programOf,
  runAll,
  statuses,
  word,
  yearLength,
} from './date-code.js';

/** Exits with 1 for a leap year. */
function leapYearCode(year, routine = yearLength()) {
  const start = [0x89, 0xe5, 0xbe, ...word(year), 0x56]; // mov bp, sp; mov si, year; push si
  return Uint8Array.from([...start, ...routine, 0x2d, ...word(365), 0x93, ...EXIT_WITH_BX]); // sub ax, 365; xchg ax, bx
}

describe('leap years', () => {
  const YEARS = { 70: 0, 96: 1, 99: 0, 100: 1, 101: 0, 104: 1, 136: 1, 1900: 0, 1996: 1, 2000: 1, 2100: 0 };

  it.each(Object.keys(LOADS).flatMap((load) => Object.keys(JUMPS).map((jump) => [jump, load])))(
    'changes only the year 100, in %s code that has it in %s',
    async (jump, load) => {
      const routine = yearLength(LOADS[load], JUMPS[jump]);
      const programs = Object.keys(YEARS).map((year) => programOf(leapYearCode(Number(year), routine)));
      expect(await statuses(programs)).toEqual(Object.values(YEARS));
      expect(await statuses(programs, { keepDateBugs: true })).toEqual(Object.values({ ...YEARS, 100: 0 }));
    },
  );

  it('corrects an impure program, and leaves the bytes that it was given alone', async () => {
    const program = Buffer.from(segmented({ flags: 0xc809, segments: [data({ bytes: leapYearCode(100) })] }));
    const before = Buffer.from(program);
    expect(await statuses([program])).toEqual([1]);
    expect(program).toEqual(before);
  });

  it('leaves data alone, and code whose jumps lead elsewhere', () => {
    const inData = programOf(Uint8Array.from(EXIT_WITH_BX), data({ bytes: leapYearCode(100) }));
    const otherRule = programOf(leapYearCode(100, yearLength(LOADS.SI, JUMPS.optimised, 12)));
    for (const bytes of [inData, otherRule]) {
      const program = loadProgram(bytes);
      expect(withDatesCorrected(program)).toBe(program);
    }
  });
});

describe('time zones', () => {
  const [TIMEZONE, DAYLIGHT, REST] = [0x10, 0x2c, 0x40];
  const CURSORS = {
    near: { set: (at) => [0xbe, ...word(at)], test: [0x80, 0x3c, 0], keep: [0x89, 0xf0] },
    far: {
      set: (at) => [0xc7, 0x46, 0xf8, ...word(at), 0x8c, 0x5e, 0xfa],
      test: [0xc4, 0x5e, 0xf8, 0x26, 0x80, 0x3f, 0],
      keep: [0x89, 0xd8],
    },
  };

  /**
   * Has the two pieces of code that become traps, and a rule of its own by which it is always summer. Prints
   * `timezone`, the local time, and how far into `rest` the name of summer time was sought.
   */
  // prettier-ignore
  function zoneProgram(cursor, hours, rest, time, restAt = REST) {
    const localtime = [
      0xc7, 0x46, 0xfc, ...word(time), 0xc7, 0x46, 0xfe, ...word(time >> 16),
      0x83, 0x3e, ...word(DAYLIGHT), 0, 0x74, 29, ...Array(20).fill(0x90),
      0x81, 0x46, 0xfc, ...word(3600), 0x83, 0x56, 0xfe, 0,
      0x8b, 0x46, 0xfc, 0xa3, ...word(TIMEZONE + 4), 0x8b, 0x46, 0xfe, 0xa3, ...word(TIMEZONE + 6),
      0xbb, ...word(1), 0xb9, ...word(TIMEZONE), 0xbe, ...word(10), ...movAx(4), 0xcd, 5, ...EXIT_WITH_BX,
    ];
    const tzset = [
      0x89, 0xe5, 0x83, 0xec, 8, ...cursor.set(restAt), ...movAx(hours), 0x69, 0xc0, ...word(3600),
      0x99, 0xa3, ...word(TIMEZONE), 0x89, 0x16, ...word(TIMEZONE + 2),
      ...cursor.test, ...cursor.keep, 0xa3, ...word(TIMEZONE + 8),
    ];
    const code = [...localtime, ...yearLength(), ...tzset];
    const bytes = new Uint8Array(0x100);
    bytes[DAYLIGHT] = Number(/[A-Z]/.test(rest));
    bytes.set(fromByteString(rest), REST);
    return segmented({
      segments: [text({ bytes: Uint8Array.from([...code, 0xe9, ...word(-code.length - 3)]) }), data({ bytes })],
      entry: [0x3f, code.length - tzset.length],
    });
  }

  describe.each(Object.keys(CURSORS))('through a %s pointer', (kind) => {
    it.each([
      // Hours, the rest of TZ, standard time; then minutes west, minutes ahead, and where summer's name starts.
      [-10, '', '2026-01-10T12:00', -600, 0, 0],
      [-5, ':45', '2026-01-10T12:00', -345, 0, 3],
      [3, ':30NDT;M3.2,M11.1', '2026-03-08T01:59', 210, 0, 3],
      [3, ':30NDT;M3.2,M11.1', '2026-03-08T02:00', 210, 60, 3],
      [-10, ':30LHD-11;M10.1,M4.1', '2026-04-05T01:29', -630, 30, 3],
      [-10, ':30LHD-11;M10.1,M4.1', '2026-04-05T01:30', -630, 0, 3],
      [5, 'EDT', '2026-01-10T12:00', 300, 60, 0],
    ])('reads %i%s at %s', async (hours, rest, moment, west, ahead, name) => {
      const time = Date.parse(`${moment}Z`) / 1000;
      const [{ stdoutBytes }] = await runAll([zoneProgram(CURSORS[kind], hours, rest, time)]);
      const view = viewOf(stdoutBytes);
      const found = [
        view.getInt32(0, true) / 60,
        (view.getInt32(4, true) - time) / 60,
        view.getUint16(8, true) - REST,
      ];
      expect(found).toEqual([west, ahead, name]);
    });

    it('kills a program whose pointer to TZ is wild', async () => {
      const [{ signal }] = await runAll([zoneProgram(CURSORS[kind], 1, '', 0, 0xfff0)]);
      expect(signal).toBe('SIGSEGV');
    });
  });

  it('does not serve the trap anywhere else', async () => {
    const [{ signal }] = await runAll([programOf(Uint8Array.of(0xcd, 0x89, ...leapYearCode(100)))]);
    expect(signal).toBe('SIGSEGV');
  });
});
