import { offsetOf } from '../../abi/address.js';
import { BR_ARGSEG } from '../../abi/flags.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { FAILED, NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { variable } from '../bridge/variable.js';

/**
 * Each block follows a word that holds the address of the next one's, plus BUSY. The last word points
 * back to the first. As on XENIX, a freed block keeps its contents until it is allocated again.
 */
const BUSY = 1;
const HEADER = 2;
const GROWTH = 1024;
const MAX_REQUEST = 0x7fff;

/** The header where the next search starts, and the last header. */
const ROVER = variable({ number: 10, symbol: 'heap_rover', size: 2 });
const LAST = variable({ number: 11, symbol: 'heap_last', size: 2 });
export const HEAP = [ROVER, LAST];

function following(guest: Guest, header: number): number {
  return guest.word(header) & ~BUSY;
}

function isFree(guest: Guest, header: number): boolean {
  return (guest.word(header) & BUSY) === 0;
}

function takeFirstFit(guest: Guest, size: number): number {
  let header = guest.get(ROVER);
  // Two trips past the end cover every block, even if the first has been joined to the one before it.
  for (let trips = 0; header !== NULL && trips < 2;) {
    let next = following(guest, header);
    if (isFree(guest, header)) {
      while (isFree(guest, next) && following(guest, next) > next) next = following(guest, next);
      guest.setWord(header, next);
      guest.set(ROVER, header);
      const end = header + HEADER + size;
      if (end <= next) {
        if (end < next) guest.setWord(end, next);
        guest.setWord(header, end | BUSY);
        guest.set(ROVER, end);
        return header + HEADER;
      }
    }
    if (next <= header) trips++;
    header = next;
  }
  return NULL;
}

function* grow(guest: Guest, size: number): Sleeping<boolean> {
  const result = yield* guest.call('brkctl', BR_ARGSEG, size, guest.memory.near);
  if (result === FAILED) return false;
  const start = (offsetOf(result) + 1) & ~1;
  const end = (offsetOf(result) + size - HEADER) & ~1;
  const last = guest.get(LAST);
  guest.setWord(end, (last === NULL ? start : following(guest, last)) | BUSY);
  guest.setWord(start, end);
  // What the program took with sbrk in between stays busy for ever.
  if (last !== NULL) guest.setWord(last, last + HEADER === start ? start : start | BUSY);
  guest.set(LAST, end);
  guest.set(ROVER, following(guest, end));
  return true;
}

/** NULL when there is no room. */
export function* allocate(guest: Guest, wanted: number): Sleeping<number> {
  if (wanted > MAX_REQUEST) return NULL;
  const size = wanted + (wanted & 1);
  const least = size + 3 * HEADER;
  const found = takeFirstFit(guest, size);
  if (found !== NULL) return found;
  const grown = (yield* grow(guest, Math.ceil(least / GROWTH) * GROWTH)) || (yield* grow(guest, least));
  return grown ? takeFirstFit(guest, size) : NULL;
}

export function release(guest: Guest, block: number): void {
  if (block === NULL) return;
  guest.setWord(block - HEADER, following(guest, block - HEADER));
  guest.set(ROVER, block - HEADER);
}

export function* reallocate(guest: Guest, block: number, size: number): Sleeping<number> {
  if (block === NULL) return yield* allocate(guest, size);
  const header = block - HEADER;
  const contents = guest.bytes(block, Math.max(0, Math.min(size, following(guest, header) - block))).slice();
  // Programs compact the heap by freeing a block first. It may since have been joined to the one before it.
  const wasFreed = isFree(guest, header);
  const elsewhere = !wasFreed && takeInPlace(guest, header, size) ? block : yield* allocate(guest, size);
  if (elsewhere === NULL) return NULL;
  if (!wasFreed && elsewhere !== block) release(guest, block);
  return guest.setBytes(elsewhere, contents);
}

/** Resizes a busy block over the free ones after it, if they are enough. */
function takeInPlace(guest: Guest, header: number, size: number): boolean {
  const end = header + HEADER + size + (size & 1);
  let next = following(guest, header);
  while (next < end && isFree(guest, next) && following(guest, next) > next) next = following(guest, next);
  if (next < end) return false;
  if (end < next) guest.setWord(end, next);
  guest.setWord(header, end | BUSY);
  guest.set(ROVER, end);
  return true;
}
