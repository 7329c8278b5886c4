import { EDOM, ERANGE } from '../../abi/errno.js';
import { double, int, pointerTo } from '../bridge/c-types.js';
import type { Guest } from '../bridge/guest.js';
import * as special from './special-functions.js';
import { routine } from '../bridge/routine.js';
import type { Routine } from '../bridge/routine.js';
import { ERRNO, variable } from '../bridge/variable.js';

/** As guest/include/math.h has it. */
const HUGE = 1.7976931348623149e308;
const GAMMA_SIGN = variable({ number: 300, symbol: '_signgam', size: 2 });

const result = double;

function finite(guest: Guest, value: number): number {
  return Math.abs(value) === Infinity ? guest.fail(ERANGE, Math.sign(value) * HUGE) : value;
}

/** Outside its domain it gives `otherwise`, and EDOM. */
function unary(
  number: number,
  compute: (x: number) => number,
  isInDomain: (x: number) => boolean = () => true,
  otherwise = 0,
): Routine {
  return routine({
    number,
    args: { x: double },
    result,
    run: (guest, { x }) => (isInDomain(x) ? finite(guest, compute(x)) : guest.fail(EDOM, otherwise)),
  });
}

function binary(number: number, compute: (x: number, y: number, guest: Guest) => number): Routine {
  return routine({
    number,
    args: { x: double, y: double },
    result,
    run: (guest, { x, y }) => finite(guest, compute(x, y, guest)),
  });
}

const isPositive = (x: number): boolean => x > 0;
const isWithinOne = (x: number): boolean => Math.abs(x) <= 1;

export const exp = {
  ...unary(300, Math.exp),
  differs:
    'Here and in all the maths routines, the last digit or two may differ. Overflow always gives ERANGE, and HUGE is finite; on XENIX it is an infinity, and most overflows give rubbish.',
};
export const log = unary(301, Math.log, isPositive, -HUGE);
export const log10 = unary(302, Math.log10, isPositive, -HUGE);
export const sqrt = unary(303, Math.sqrt, (x) => x >= 0);
export const pow = binary(304, (x, y, guest) =>
  (x === 0 && y <= 0) || (x < 0 && y !== (y | 0)) ? guest.fail(EDOM, 0) : x ** y,
);

export const sin = unary(305, Math.sin);
export const cos = unary(306, Math.cos);
export const tan = unary(307, Math.tan);
export const asin = unary(308, Math.asin, isWithinOne);
export const acos = unary(309, Math.acos, isWithinOne);
export const atan = unary(310, Math.atan);
export const atan2 = binary(311, (y, x) => (x === 0 && y === 0 ? Math.PI / 2 : Math.atan2(y + 0, x)));
export const sinh = unary(312, Math.sinh);
export const cosh = unary(313, Math.cosh);
export const tanh = unary(314, Math.tanh);

export const fabs = unary(315, Math.abs);
export const floor = unary(316, Math.floor);
export const ceil = unary(317, Math.ceil);
export const fmod = binary(318, (x, y) => (y === 0 ? x : x % y));
export const hypot = binary(319, (x, y) => Math.hypot(x, y));
/** Takes a structure of two doubles, which lies on the stack as two doubles do. */
export const cabs = { ...hypot, number: 320 };

export const erf = unary(321, special.erf);
export const erfc = unary(322, special.erfc);

export const gamma = routine({
  number: 323,
  args: { x: double },
  result,
  uses: [GAMMA_SIGN],
  differs: 'Gives HUGE and EDOM at every pole. XENIX misses the poles, and divides by zero at 0.',
  run(guest, { x }) {
    const isPole = x <= 0 && Number.isInteger(x);
    guest.set(GAMMA_SIGN, x < 0 && !isPole && Math.floor(x) % 2 ? -1 : 1);
    return isPole ? guest.fail(EDOM, HUGE) : finite(guest, special.logGamma(x));
  },
});

function secondKind(guest: Guest, order: number, x: number): number {
  guest.set(ERRNO, 0);
  return isPositive(x) ? finite(guest, special.besselY(order, x)) : guest.fail(EDOM, -HUGE);
}

export const j0 = unary(324, (x) => special.besselJ(0, x));
export const j1 = unary(325, (x) => special.besselJ(1, x));
export const jn = routine({
  number: 326,
  differs: 'Stays accurate for a negative order or argument, where XENIX can be wrong in the second digit.',
  args: { n: int, x: double },
  result,
  run: (_, { n, x }) => special.besselJ(n, x),
});
export const y0 = routine({
  number: 327,
  args: { x: double },
  result,
  run: (guest, { x }) => secondKind(guest, 0, x),
});
export const y1 = routine({
  number: 328,
  args: { x: double },
  result,
  run: (guest, { x }) => secondKind(guest, 1, x),
});
export const yn = routine({
  number: 329,
  args: { n: int, x: double },
  result,
  run: (guest, { n, x }) => secondKind(guest, n, x),
});

/** In steps, since the power itself may be out of range when the product is not. */
function scale(x: number, exponent: number): number {
  const step = Math.max(-1000, Math.min(exponent, 1000));
  return step === exponent ? x * 2 ** step : scale(x * 2 ** step, exponent - step);
}

export const ldexp = routine({
  number: 330,
  args: { x: double, exponent: int },
  result,
  run: (guest, { x, exponent }) => finite(guest, scale(x, exponent)),
});

export const frexp = routine({
  number: 331,
  args: { x: double, exponent: pointerTo('int') },
  result,
  differs: 'Zero gives 0 and an exponent of 0, where XENIX gives 0.5 and -1022.',
  run(guest, { x, exponent }) {
    let power = x === 0 || !Number.isFinite(x) ? 0 : Math.floor(Math.log2(Math.abs(x))) + 1;
    // The logarithm of a number just under a power of two rounds up.
    if (x !== 0 && Math.abs(scale(x, -power)) < 0.5) power--;
    guest.setWord(exponent, power);
    return scale(x, -power);
  },
});

/** The fraction is positive even when the number is not. */
export const modf = routine({
  number: 332,
  args: { x: double, whole: pointerTo('double') },
  result,
  run(guest, { x, whole }) {
    guest.setDouble(whole, Math.trunc(x));
    return Math.abs(x % 1);
  },
});
