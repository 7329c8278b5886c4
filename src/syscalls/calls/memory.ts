import {
  farAddress,
  offsetOf,
  SEGMENT_SIZE,
  SELECTOR_STEP,
  selectorOf,
  type Address,
} from '../../abi/address.js';
import { EINVAL, ENOMEM } from '../../abi/errno.js';
import { BR_ARGSEG, BR_FREESEG, BR_HUGE, BR_IMPSEG, BR_NEWSEG } from '../../abi/flags.js';
import type { AddressSpace } from '../../process/address-space.js';
import type { Process } from '../../process/process.js';
import { farPointer, flags, hexadecimal, long, pointer, unsigned } from '../arguments.js';
import { syscall, xenix, type Argument } from '../declaration.js';
import { addressResult, unsignedResult } from '../results.js';

const NOTHING = new Uint8Array(0);

function sizeOf(memory: AddressSpace, selector: number): number {
  if (!memory.isHeap(selector)) throw EINVAL;
  return memory.region(selector)!.size;
}

function smallestSize(memory: AddressSpace, selector: number): number {
  return selector === memory.near ? Math.max(memory.stackTop, ...memory.pinnedEnds) : 0;
}

/** Answers the start of what was gained, or the new end after a loss. */
function growSegment(memory: AddressSpace, selector: number, increment: number): Address {
  const size = sizeOf(memory, selector);
  if (size + increment > SEGMENT_SIZE) throw ENOMEM;
  if (size + increment < smallestSize(memory, selector)) throw EINVAL;
  if (size === SEGMENT_SIZE && increment === 0) return farAddress(selector + SELECTOR_STEP, 0);
  memory.resize(selector, size + increment);
  return farAddress(selector, Math.min(size, size + increment));
}

function addSegment(memory: AddressSpace, size: number): Address {
  const selector = memory.unusedSelector();
  memory.mapPrivate(selector, 'data', NOTHING, size);
  memory.lastData = selector;
  return farAddress(selector, 0);
}

/** Moves the break back to a place in an earlier segment, or anywhere in the last. */
function setBreak(memory: AddressSpace, selector: number, size: number): void {
  if (size < smallestSize(memory, selector)) throw EINVAL;
  while (memory.lastData > selector) memory.unmap(memory.lastData);
  memory.resize(selector, size);
}

function shrinkData(memory: AddressSpace, amount: number): Address {
  let selector = memory.lastData;
  let size = sizeOf(memory, selector) - amount;
  while (size < 0 && selector > memory.near) size += sizeOf(memory, (selector -= SELECTOR_STEP));
  setBreak(memory, selector, size);
  if (size === 0) memory.unmap(selector);
  return farAddress(selector, size);
}

function growData({ memory, program }: Process, increment: number): Address {
  if (increment < 0) return shrinkData(memory, -increment);
  const fits = sizeOf(memory, memory.lastData) + increment <= SEGMENT_SIZE;
  const staysNear = !program.farData && memory.lastData === memory.near;
  return fits || staysNear ? growSegment(memory, memory.lastData, increment) : addSegment(memory, increment);
}

function addHugeSegments(memory: AddressSpace, size: number): Address {
  const start = addSegment(memory, Math.min(size, SEGMENT_SIZE));
  try {
    for (let left = size - SEGMENT_SIZE; left > 0; left -= SEGMENT_SIZE)
      addSegment(memory, Math.min(left, SEGMENT_SIZE));
  } catch (error) {
    while (memory.lastData >= selectorOf(start)) memory.unmap(memory.lastData);
    throw error;
  }
  return start;
}

export const brk = syscall({
  number: 17,
  args: { end: pointer },
  errors: [EINVAL],
  run({ memory }, { end }) {
    const selector = selectorOf(end);
    if (offsetOf(end) > sizeOf(memory, selector) && selector !== memory.lastData) throw EINVAL;
    setBreak(memory, selector, offsetOf(end));
  },
});

/** A whole far pointer with far data, and otherwise its selector alone. */
const segment: Argument<number> = {
  ...hexadecimal,
  isDouble: (model) => model.farData,
  decode: ({ program }, raw) => (program.farData ? selectorOf(raw) : raw),
};

export const brkctl = syscall({
  number: xenix(19),
  serves: ['sbrk'],
  args: {
    command: flags({ BR_HUGE }, { BR_ARGSEG, BR_NEWSEG, BR_IMPSEG, BR_FREESEG }),
    increment: long,
    segment,
  },
  result: addressResult,
  errors: [EINVAL, ENOMEM],
  run(caller, { command, increment, segment }) {
    const { memory } = caller;
    if (command === (BR_NEWSEG | BR_HUGE) && increment >= 0) return addHugeSegments(memory, increment);
    if (increment > SEGMENT_SIZE) throw EINVAL;
    switch (command & ~BR_HUGE) {
      case BR_ARGSEG:
        return growSegment(memory, segment, increment);
      case BR_NEWSEG:
        if (increment < 0) throw EINVAL;
        return addSegment(memory, increment);
      case BR_IMPSEG:
        return growData(caller, increment);
      case BR_FREESEG:
        if (segment === memory.near || !memory.isHeap(segment)) throw EINVAL;
        return memory.unmap(segment);
      default:
        throw EINVAL;
    }
  },
});

export const stkgro = syscall({
  number: xenix(8),
  args: { lowest: hexadecimal },
  result: unsignedResult,
  errors: [ENOMEM, EINVAL],
  run({ memory }, { lowest }) {
    if (lowest < memory.stackFloor) throw ENOMEM;
    if (lowest >= memory.stackTop) throw EINVAL;
    return lowest;
  },
});

export const execseg = syscall({
  number: xenix(33),
  args: { data: farPointer, size: unsigned },
  result: addressResult,
  errors: [ENOMEM],
  run({ memory }, { data, size }) {
    const source = selectorOf(data);
    if (!memory.isHeap(source) || offsetOf(data) + size > sizeOf(memory, source)) throw ENOMEM;
    const selector = memory.unusedSelector();
    memory.mapAlias(selector, source);
    return farAddress(selector, offsetOf(data));
  },
});

export const unexecseg = syscall({
  number: xenix(34),
  args: { code: farPointer },
  errors: [EINVAL],
  run({ memory, program }, { code }) {
    const selector = selectorOf(code);
    if (memory.regions.get(selector)?.sharing !== 'alias' || selector === program.entry.selector)
      throw EINVAL;
    memory.unmap(selector);
  },
});
