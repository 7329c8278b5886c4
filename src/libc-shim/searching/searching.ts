import { functionPointer, nothing, pointer, pointerTo, unsigned } from '../bridge/c-types.js';
import { NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { Callback, routine } from '../bridge/routine.js';
import { Sort } from './sort.js';

interface Table {
  readonly key: number;
  readonly base: number;
  readonly count: number;
  readonly size: number;
  readonly compare: number;
}

function nextComparison(sort: Sort, compare: number): Callback | undefined {
  const pair = sort.nextPair();
  return pair && new Callback(compare, pair, sort.state);
}

export const qsort = routine({
  number: 130,
  args: { base: pointer, count: unsigned, size: unsigned, compare: functionPointer },
  result: nothing,
  differs: 'The comparison may itself call qsort, which on XENIX spoils the outer sort.',
  run(guest, { base, count, size, compare }) {
    const { length } = guest.bytes(base, count * size);
    return nextComparison(new Sort(guest, size, Sort.stateFor(base, base + length)), compare);
  },
  resume(guest, { size, compare }, { state, answer }) {
    const sort = new Sort(guest, size, state);
    sort.accept(answer);
    return nextComparison(sort, compare);
  },
});

function bisect({ key, base, size, compare }: Table, low: number, high: number): Callback | number {
  const middle = (low + high - 1) >> 1;
  return low < high ? new Callback(compare, [key, base + middle * size], [low, middle, high]) : NULL;
}

export const bsearch = routine({
  number: 131,
  args: { key: pointer, base: pointer, count: unsigned, size: unsigned, compare: functionPointer },
  result: pointer,
  run: (_, table) => bisect(table, 0, table.count),
  resume(_, table, { state: [low, middle, high], answer }) {
    if (answer === 0) return table.base + middle * table.size;
    return answer < 0 ? bisect(table, low, middle) : bisect(table, middle + 1, high);
  },
});

/** Here `count` is the address of the count. */
function tryOrAppend(
  guest: Guest,
  { key, base, count, size, compare }: Table,
  index: number,
): Callback | number {
  const element = base + index * size;
  if (index < guest.word(count)) return new Callback(compare, [key, element], [index]);
  guest.setWord(count, index + 1);
  return guest.setBytes(element, guest.bytes(key, size));
}

export const lsearch = routine({
  number: 132,
  args: { key: pointer, base: pointer, count: pointerTo('int'), size: unsigned, compare: functionPointer },
  result: pointer,
  differs: 'Appends the whole key, where XENIX stops at its first zero byte, and only when it is missing.',
  run: (guest, table) => tryOrAppend(guest, table, 0),
  resume: (guest, table, { state: [index], answer }) =>
    answer === 0 ? table.base + index * table.size : tryOrAppend(guest, table, index + 1),
});
