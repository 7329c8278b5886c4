import { describe, expect, it } from 'vitest';
import { fromByteString, viewOf } from '../../src/base/bytes.js';
import { data } from './build.js';
import { EXIT_WITH_BX, movAx, programOf, runAll, word, yearLength } from './date-code.js';

const [RESULT, VARIABLE, STRUCTURE, STRINGS] = [0x10, 0x12, 0x20, 0x40];
const write = (at, size) => [0xbb, ...word(1), 0xb9, ...word(at), 0xbe, ...word(size), ...movAx(4), 0xcd, 5];

/** Runs `code`, in a program that has the library's dysize, and gives what it leaves in AX. */
async function resultOf(code, { fields = [], strings = '', ...options }: any = {}) {
  const frame = [0x89, 0xe5, 0x83, 0xec, 16];
  const whole = [...frame, ...code, 0xa3, ...word(RESULT), ...write(RESULT, 2), ...EXIT_WITH_BX];
  const bytes = new Uint8Array(0x100);
  bytes.set(fields.flatMap(word), STRUCTURE);
  bytes.set(fromByteString(strings), STRINGS);
  const program = programOf(Uint8Array.from([...whole, ...yearLength()]), data({ bytes }));
  const [{ stdoutBytes }] = await runAll([program], options);
  return viewOf(stdoutBytes).getInt16(0, true);
}

describe('a typed year', () => {
  const AFTERNOON = [0x31, 0xdb, 0x80, 0x3f, 0x70, 0x75, 4, 0x83, 0x46, 0xfa, 12];
  // prettier-ignore
  const inRegister = (year, before = AFTERNOON) =>
    [0xbf, ...word(year), ...before, 0x81, 0xc7, ...word(1900), 0xbe, ...word(1970), 0x89, 0xf8];
  // prettier-ignore
  const checked = (year) => [
    0xc7, 0x46, 0xfa, ...word(year), ...movAx(-1), 0xeb, 5, 0xc7, 0x46, 0xfa, ...word(99),
    0x83, 0x7e, 0xfa, 70, 0x7c, 19, 0x83, 0x7e, 0xfa, 99, 0x7f, 13,
    0x81, 0x46, 0xfa, ...word(1900), 0xc7, 0x46, 0xf2, ...word(1970), 0x8b, 0x46, 0xfa,
  ];
  // prettier-ignore
  const ranged = (year) => [
    0xc7, 0x06, ...word(VARIABLE), ...word(year), ...movAx(-1),
    0x83, 0x3e, ...word(VARIABLE), 100, 0x7c, 6, 0x81, 0x2e, ...word(VARIABLE), ...word(1900),
    0x83, 0x3e, ...word(VARIABLE), 70, 0x7c, 10, 0x83, 0x3e, ...word(VARIABLE), 100, 0x7d, 3, 0xa1, ...word(VARIABLE),
  ];
  const REFUSED = -1;

  it.each([
    [inRegister, 26, 2026, 1926],
    [inRegister, 0, 2000, 1900],
    [inRegister, 70, 1970, 1970],
    [inRegister, 126, 2026, 2026],
    [checked, 37, 2037, REFUSED],
    [checked, 99, 1999, 1999],
    [ranged, 126, 126, REFUSED],
    [ranged, 2027, 127, REFUSED],
    [ranged, 5, 105, REFUSED],
    [ranged, 1987, 87, 87],
    [ranged, 1969, REFUSED, REFUSED],
    [ranged, 2038, REFUSED, REFUSED],
  ])('%o takes %i for %i', async (code, typed, corrected, uncorrected) => {
    expect(await resultOf(code(typed))).toBe(corrected);
    expect(await resultOf(code(typed), { keepDateBugs: true })).toBe(uncorrected);
  });

  it('is left alone where it may be a year of birth', async () => {
    expect(await resultOf(inRegister(26, []))).toBe(1926);
  });

  it('gets a warning when the clock cannot hold it', async () => {
    const warnings = [];
    await resultOf(inRegister(50), { onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringContaining('misreads the year 50')]);
  });
});

describe('a year that is written as two digits', () => {
  const THURSDAY = [0, 0, 0, 24, 11, 126, 4, 357];
  const tens = [0xbe, ...word(STRUCTURE), 0x8b, 0x44, 10, 0x99, 0xb9, 10, 0, 0xf7, 0xf9, 0x04, 0x30];
  const pushed = [
    0xc7,
    0x46,
    0xfe,
    ...word(STRUCTURE),
    0x6a,
    2,
    0x57,
    0x8b,
    0x5e,
    0xfe,
    0xff,
    0x77,
    10,
    0x58,
  ];
  const kept = [0xbb, ...word(STRUCTURE), 0x8b, 0x47, 10, 0xa3, ...word(VARIABLE)];

  it('loses its century', async () => {
    expect(await resultOf(tens, { fields: THURSDAY })).toBe('2'.charCodeAt(0));
    expect(await resultOf(pushed, { fields: THURSDAY })).toBe(26);
    expect(await resultOf(kept, { fields: THURSDAY, strings: '%02d.%03d.x' })).toBe(26);
  });

  it('is left alone in a structure that is no date, and where nothing says that it has two digits', async () => {
    expect(await resultOf(pushed, { fields: THURSDAY.with(6, 5) })).toBe(126);
    expect(await resultOf(kept, { fields: THURSDAY })).toBe(126);
  });
});

describe("a program's own way with the year", () => {
  const TIME = [...movAx(13), 0xcd, 5];

  async function warningsFor(output, { readsClock = true, strings = '', ...options }: any = {}) {
    const bytes = new Uint8Array(0x100);
    bytes.set(fromByteString(`${output}\0${strings}`), STRINGS);
    const writes = [...output].flatMap((_, index) => write(STRINGS + index, 1));
    const program = programOf(
      Uint8Array.from([...(readsClock ? TIME : []), ...writes, ...EXIT_WITH_BX]),
      data({ bytes }),
    );
    const warnings = [];
    const onWarning = (message) => warnings.push(message);
    await runAll([program, program], { date: new Date('2026-03-04T12:00Z'), onWarning, ...options });
    return warnings;
  }

  it.each(['03/04/126', '4.3.126', '126-03-04', '<6/03/04', 'March 4, 19126', '04-MAR-126', '3/4/1926'])(
    'is reported once for %s',
    async (date) => {
      expect(await warningsFor(`Run on ${date}\n`)).toEqual([
        expect.stringMatching(new RegExp(`"${date}".*--years-back 28 runs it in 1998`)),
      ]);
    },
  );

  it('is reported for a year alone only with a format for it', async () => {
    expect(await warningsFor('19126\n', { strings: '19%d' })).toHaveLength(1);
    expect(await warningsFor('19126\n')).toEqual([]);
  });

  it.each(['03/04/26', '3/4/2026', '10.3.4.126', 'Jul 9, 1926', '126 Mar  4 12:00 126'])(
    'is not suspected for %s',
    async (text) => expect(await warningsFor(`${text}\n`)).toEqual([]),
  );

  it('is not suspected in a program that never reads the clock', async () => {
    expect(await warningsFor('03/04/126\n', { readsClock: false })).toEqual([]);
  });
});
