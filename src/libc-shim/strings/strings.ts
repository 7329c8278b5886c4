import { fromByteString } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import { int, nothing, pointer, text, textPointer, unsigned } from '../bridge/c-types.js';
import { NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { allocate, HEAP } from '../memory/heap.js';
import { routine } from '../bridge/routine.js';
import { variable } from '../bridge/variable.js';

const result = textPointer;
const TOKEN_POSITION = variable({ number: 20, symbol: 'strtok_position', size: 2 });

/** The difference of the first unequal pair, as signed chars. */
function compare(guest: Guest, left: number, right: number, limit: number, stopAtNul = true): number {
  const signed = (address: number): number => (guest.byte(address) << 24) >> 24;
  for (let index = 0; index < limit; index++) {
    const difference = signed(left + index) - signed(right + index);
    if (difference !== 0 || (stopAtNul && signed(left + index) === 0)) return difference;
  }
  return 0;
}

/** The length of the start of `subject` whose characters are all in `set`, or all outside it. */
function span(subject: ByteString, set: ByteString, inside: boolean): number {
  let length = 0;
  while (length < subject.length && set.includes(subject[length]) === inside) length++;
  return length;
}

function found(start: number, index: number): number {
  return index < 0 ? NULL : start + index;
}

function append(guest: Guest, target: number, source: ByteString): number {
  guest.setText(target + guest.text(target).length, source);
  return target;
}

export const strlen = routine({ number: 60, args: { text }, run: (_, { text }) => text.length });

export const strcpy = routine({
  number: 61,
  args: { target: pointer, source: text },
  result,
  run: (guest, { target, source }) => guest.setText(target, source),
});

export const strncpy = routine({
  number: 62,
  args: { target: pointer, source: textPointer, size: int },
  result: pointer,
  run(guest, { target, source, size }) {
    if (size <= 0) return target;
    return guest.setBytes(target, fromByteString(guest.text(source, size).padEnd(size, '\0')));
  },
});

export const strcat = routine({
  number: 63,
  args: { target: textPointer, source: text },
  result,
  run: (guest, { target, source }) => append(guest, target, source),
});

export const strncat = routine({
  number: 64,
  args: { target: textPointer, source: textPointer, limit: int },
  result,
  run: (guest, { target, source, limit }) => append(guest, target, guest.text(source, Math.max(0, limit))),
});

export const strcmp = routine({
  number: 65,
  args: { left: textPointer, right: textPointer },
  run: (guest, { left, right }) => compare(guest, left, right, Infinity),
});

export const strncmp = routine({
  number: 66,
  args: { left: textPointer, right: textPointer, limit: int },
  run: (guest, { left, right, limit }) => compare(guest, left, right, limit),
});

export const strchr = routine({
  number: 67,
  args: { text: textPointer, character: int },
  result,
  run: (guest, { text, character }) =>
    found(text, `${guest.text(text)}\0`.indexOf(String.fromCharCode(character & 0xff))),
});

export const strrchr = routine({
  number: 68,
  args: { text: textPointer, character: int },
  result,
  run: (guest, { text, character }) =>
    found(text, `${guest.text(text)}\0`.lastIndexOf(String.fromCharCode(character & 0xff))),
});

export const strpbrk = routine({
  number: 69,
  args: { text: textPointer, set: text },
  result,
  run(guest, { text, set }) {
    const address = text + span(guest.text(text), set, false);
    return guest.byte(address) === 0 ? NULL : address;
  },
});

export const strspn = routine({
  number: 70,
  args: { text, set: text },
  run: (_, { text, set }) => span(text, set, true),
});
export const strcspn = routine({
  number: 71,
  args: { text, set: text },
  run: (_, { text, set }) => span(text, set, false),
});

export const strtok = routine({
  number: 72,
  args: { text: textPointer, separators: text },
  result,
  uses: [TOKEN_POSITION],
  run(guest, { text, separators }) {
    const from = text || guest.get(TOKEN_POSITION);
    if (from === NULL) return NULL;
    const start = from + span(guest.text(from), separators, true);
    const end = start + span(guest.text(start), separators, false);
    if (end === start) return NULL;
    guest.set(TOKEN_POSITION, guest.byte(end) === 0 ? NULL : end + 1);
    guest.setByte(end, 0);
    return start;
  },
});

export const strdup = routine({
  number: 73,
  args: { text: textPointer },
  result,
  uses: HEAP,
  *run(guest, { text }) {
    const copy = text && (yield* allocate(guest, guest.text(text).length + 1));
    return copy && guest.setText(copy, guest.text(text));
  },
});

export const swab = routine({
  number: 74,
  args: { source: pointer, target: pointer, count: int },
  result: nothing,
  run(guest, { source, target, count }) {
    for (let at = 0; at + 1 < count; at += 2)
      guest.setWord(target + at, guest.view(source + at, 2).getUint16(0));
  },
});

export const memset = routine({
  number: 75,
  args: { target: pointer, value: int, count: unsigned },
  result: pointer,
  run: (guest, { target, value, count }) => guest.setBytes(target, new Uint8Array(count).fill(value)),
});

export const memcmp = routine({
  number: 76,
  args: { left: pointer, right: pointer, count: unsigned },
  run: (guest, { left, right, count }) => compare(guest, left, right, count, false),
});

export const memchr = routine({
  number: 77,
  args: { start: pointer, value: int, count: unsigned },
  result: pointer,
  run: (guest, { start, value, count }) => found(start, guest.bytes(start, count).indexOf(value & 0xff)),
});
