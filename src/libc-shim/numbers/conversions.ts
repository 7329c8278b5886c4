import {
  double,
  int,
  long,
  nothing,
  pointer,
  pointerTo,
  text,
  textPointer,
  unsigned,
} from '../bridge/c-types.js';
import * as decimal from './decimal.js';
import * as numbers from './numbers.js';
import { routine } from '../bridge/routine.js';
import type { Routine } from '../bridge/routine.js';
import { variable } from '../bridge/variable.js';

const BASE_64_TEXT = variable({ number: 22, symbol: 'l64a_text', size: 8 });
const DIGITS = variable({ number: 23, symbol: 'ecvt_digits', size: decimal.MAX_DIGITS + 3 });
const RANDOM_STATE = variable({ number: 24, symbol: 'rand_state', initial: () => [1, 0] });

export const abs = routine({ number: 110, args: { value: int }, run: (_, { value }) => Math.abs(value) });
export const atoi = routine({ number: 111, args: { text }, run: (_, { text }) => numbers.atoi(text) });
export const atol = routine({
  number: 112,
  args: { text },
  result: long,
  run: (_, { text }) => numbers.atol(text),
});

export const atof = routine({
  number: 113,
  args: { text },
  result: double,
  differs:
    'Rounds correctly, where XENIX can miss the last bits, and gives the largest double on overflow. So does scanf.',
  run: (_, { text }) => numbers.atof(text),
});

export const a64l = routine({
  number: 114,
  args: { text },
  result: long,
  run: (_, { text }) => numbers.a64l(text),
});

export const l64a = routine({
  number: 115,
  args: { value: long },
  result: textPointer,
  uses: [BASE_64_TEXT],
  differs: 'Writes the sixth digit, which XENIX drops.',
  run: (guest, { value }) => guest.setText(guest.addressOf(BASE_64_TEXT), numbers.l64a(value)),
});

function digitConversion(number: number, convert: typeof decimal.ecvt): Routine {
  return routine({
    number,
    args: { value: double, count: int, point: pointerTo('int'), sign: pointerTo('int') },
    result: textPointer,
    uses: [DIGITS],
    run(guest, { value, count, point, sign }) {
      const converted = convert(value, count);
      guest.setWord(point, converted.point);
      guest.setWord(sign, Number(converted.negative));
      return guest.setText(guest.addressOf(DIGITS), converted.digits);
    },
  });
}

export const ecvt = {
  ...digitConversion(116, decimal.ecvt),
  differs: 'Infinity and NaN give "Inf" and "NaN", as they do in fcvt, gcvt and printf.',
};
export const fcvt = digitConversion(117, decimal.fcvt);

export const gcvt = routine({
  number: 118,
  args: { value: double, count: int, buffer: pointer },
  result: textPointer,
  run: (guest, { value, count, buffer }) => guest.setText(buffer, decimal.gcvt(value, count)),
});

export const l3tol = routine({
  number: 119,
  args: { longs: pointerTo('long'), packed: pointer, count: int },
  result: nothing,
  run(guest, { longs, packed, count }) {
    const values = numbers.l3tol(guest.bytes(packed, 3 * Math.max(0, count)));
    values.forEach((value, index) => guest.setLong(longs + 4 * index, value));
  },
});

export const ltol3 = routine({
  number: 120,
  args: { packed: pointer, longs: pointerTo('long'), count: int },
  result: nothing,
  run(guest, { packed, longs, count }) {
    guest.setBytes(
      packed,
      numbers.ltol3(Array.from({ length: count }, (_, index) => guest.long(longs + 4 * index))),
    );
  },
});

export const rand = routine({
  number: 121,
  uses: [RANDOM_STATE],
  run(guest) {
    const address = guest.addressOf(RANDOM_STATE);
    guest.setLong(address, numbers.nextRandomState(guest.long(address)));
    return numbers.randomValue(guest.long(address));
  },
});

export const srand = routine({
  number: 122,
  args: { seed: unsigned },
  result: nothing,
  uses: [RANDOM_STATE],
  run: (guest, { seed }) => guest.setLong(guest.addressOf(RANDOM_STATE), seed),
});
