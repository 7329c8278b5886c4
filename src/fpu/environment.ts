import { viewOf } from '../base/bytes.js';
import { initialize } from './initialize.js';
import { EXCEPTIONS, POINTERS_OFFSET, REGISTER_COUNT, STATUS_OFFSET, Tag } from './layout.js';
import { EXTENDED, readBits, writeBits } from './real.js';
import { Unit } from './unit.js';

/** The control, status and tag words, then the pointers. FSAVE adds the registers, from the top down. */
export const ENVIRONMENT_SIZE = 14;
export const SAVED_STATE_SIZE = ENVIRONMENT_SIZE + REGISTER_COUNT * EXTENDED.size;
const TAG_WORD_AT = 4;
const POINTERS_AT = 6;
const POINTERS_SIZE = 8;
const WHOLE_WORD = 0xffff;

/** The tag word numbers the registers as the hardware does, not from the top. */
const tagShift = (unit: Unit, index: number): number => 2 * ((unit.top + index) % REGISTER_COUNT);

function writeEnvironment(unit: Unit, target: DataView, address: number): void {
  let tags = 0;
  for (let index = 0; index < REGISTER_COUNT; index++) tags |= (unit.tag(index) & 3) << tagShift(unit, index);
  target.setUint16(address, unit.control, true);
  target.setUint16(address + STATUS_OFFSET, unit.status, true);
  target.setUint16(address + TAG_WORD_AT, tags, true);
  const pointers = readBits(unit.memory, unit.state + POINTERS_OFFSET, POINTERS_SIZE);
  writeBits(target, address + POINTERS_AT, POINTERS_SIZE, pointers);
}

function writeState(unit: Unit, target: DataView, address: number): void {
  writeEnvironment(unit, target, address);
  for (let index = 0; index < REGISTER_COUNT; index++) {
    writeBits(target, address + ENVIRONMENT_SIZE + index * EXTENDED.size, EXTENDED.size, unit.peek(index));
  }
}

export function snapshot(memory: DataView, state: number): Uint8Array {
  const image = new Uint8Array(SAVED_STATE_SIZE);
  writeState(new Unit(memory, state), viewOf(image), 0);
  return image;
}

export function storeEnvironment(unit: Unit, address: number): void {
  writeEnvironment(unit, unit.memory, address);
  unit.control |= EXCEPTIONS;
}

export function saveState(unit: Unit, address: number): void {
  writeState(unit, unit.memory, address);
  initialize(unit.memory, unit.state);
}

function load(unit: Unit, address: number, contents: (index: number) => bigint): void {
  const { memory } = unit;
  unit.control = memory.getUint16(address, true);
  unit.setStatus(WHOLE_WORD, memory.getUint16(address + STATUS_OFFSET, true));
  const pointers = readBits(memory, address + POINTERS_AT, POINTERS_SIZE);
  writeBits(memory, unit.state + POINTERS_OFFSET, POINTERS_SIZE, pointers);
  const tags = memory.getUint16(address + TAG_WORD_AT, true);
  for (let index = 0; index < REGISTER_COUNT; index++) {
    unit.set(index, contents(index));
    if (((tags >> tagShift(unit, index)) & 3) === Tag.Empty) unit.free(index);
  }
}

export function loadEnvironment(unit: Unit, address: number): void {
  load(unit, address, (index) => unit.peek(index));
}

export function restoreState(unit: Unit, address: number): void {
  const registers = address + ENVIRONMENT_SIZE;
  load(unit, address, (index) => readBits(unit.memory, registers + index * EXTENDED.size, EXTENDED.size));
}
