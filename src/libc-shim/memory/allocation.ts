import { nothing, pointer, unsigned } from '../bridge/c-types.js';
import { allocate, HEAP, reallocate, release } from './heap.js';
import { routine } from '../bridge/routine.js';

const allocating = { result: pointer, uses: HEAP };

export const malloc = routine({
  ...allocating,
  number: 100,
  args: { size: unsigned },
  run: (guest, { size }) => allocate(guest, size),
});

export const calloc = routine({
  ...allocating,
  number: 101,
  args: { count: unsigned, size: unsigned },
  differs: 'A product over 65,535 fails, where XENIX gives too small a block.',
  *run(guest, { count, size }) {
    const block = yield* allocate(guest, count * size);
    return block && guest.setBytes(block, new Uint8Array(count * size));
  },
});

export const realloc = routine({
  ...allocating,
  number: 102,
  args: { block: pointer, size: unsigned },
  differs: 'NULL is an empty block, and a failure leaves the old block allocated.',
  run: (guest, { block, size }) => reallocate(guest, block, size),
});

export const free = routine({
  number: 103,
  args: { block: pointer },
  result: nothing,
  uses: HEAP,
  run: (guest, { block }) => release(guest, block),
});

export const cfree = { ...free, number: 104 };
