import fc from 'fast-check';
import { expect, it } from 'vitest';
import * as libc from 'xrun/libc';
import { besselJ, besselY, erf, erfc, logGamma } from '../../src/libc-shim/maths/special-functions.js';

const SEEDED = { seed: 286, numRuns: 200 };

it('gives the results that docs/c-library.md shows', () => {
  expect(libc.sprintf('%6.2f %d %ld', 0.125, 65535, 65535)).toBe('  0.13 -1 65535');
  expect(libc.ecvt(-123.456, 4)).toEqual({ digits: '1235', point: 3, negative: true });
  expect(libc.asctime(libc.localtime(489024000, libc.parseZone('EST5EDT')))).toBe(
    'Sun Jun 30 20:00:00 1985\n',
  );
  expect(libc.randomSequence().next().value).toBe(16838);
});

it('reads back the longs that it writes', () => {
  fc.assert(
    fc.property(fc.integer(), (value) => {
      expect(libc.a64l(libc.l64a(value))).toBe(value);
      expect(libc.atol(libc.sprintf('%ld', value))).toBe(value);
      expect(libc.l3tol(libc.ltol3([value]))).toEqual([value & 0xffffff]);
    }),
    SEEDED,
  );
});

it('writes doubles that read back to thirteen digits', () => {
  fc.assert(
    fc.property(fc.double({ min: 1e-200, max: 1e200, noNaN: true }), (value) => {
      for (const text of [libc.sprintf('%.16e', value), libc.sprintf('%.17g', value), libc.gcvt(value, 17)]) {
        expect(libc.atof(text) / value).toBeCloseTo(1, 13);
      }
    }),
    SEEDED,
  );
});

it('names what is not a number', () => {
  expect(libc.sprintf('%f %5g %e', Infinity, -Infinity, NaN)).toBe('Inf  -Inf NaN');
  expect(libc.gcvt(-Infinity, 6)).toBe('-Inf');
});

it('keeps the identities of the special functions', () => {
  fc.assert(
    fc.property(fc.integer({ min: -20, max: 20 }), fc.integer({ min: 1, max: 60_000 }), (n, thousandths) => {
      const x = thousandths / 1000;
      const wronskian = besselJ(n + 1, x) * besselY(n, x) - besselJ(n, x) * besselY(n + 1, x);
      expect((wronskian * Math.PI * x) / 2).toBeCloseTo(1, 11);
      expect(logGamma(x + 1) - logGamma(x)).toBeCloseTo(Math.log(x), 11);
      expect(erf(x / 20) + erfc(x / 20)).toBeCloseTo(1, 14);
    }),
    SEEDED,
  );
  expect(erf(1.5 - Number.EPSILON)).toBeCloseTo(erf(1.5), 14);
  expect([besselJ(1, 1e-300), besselJ(3000, 1), besselY(3000, 1)]).toEqual([5e-301, 0, -Infinity]);
});
