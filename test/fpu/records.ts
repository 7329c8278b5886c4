// A record is one instruction with all that it can read or change, as x87.c lays it out.
import { hex, viewOf } from '../../src/base/bytes.js';
import { FPU_STATE_SIZE } from '../../src/fpu/api.js';
import { fpu } from '../../src/fpu/fpu.js';
import { readBits, writeBits } from '../../src/fpu/real.js';

export const RECORD_SIZE = 106;
const IMAGE_AT = 2;
const REGISTERS_AT = 16;
const OPERAND_AT = 96;
const EMPTY_TAG = 3;

export const STATE = 0x100;
const RECORD = STATE + FPU_STATE_SIZE;
export const OPERAND = RECORD + OPERAND_AT;

/** `stack` lists the registers from the top, with undefined for an empty one. */
export function packRecord({ opcode, modrm, control, status = 0, stack, operand = 0n }) {
  const record = new Uint8Array(RECORD_SIZE);
  const view = viewOf(record);
  let tags = 0;
  for (let index = 0; index < 8; index++) {
    if (stack[index] === undefined) tags |= EMPTY_TAG << (2 * (((status >> 11) + index) & 7));
    else writeBits(view, REGISTERS_AT + 10 * index, 10, stack[index]);
  }
  record.set([opcode, modrm]);
  [control, status, tags].forEach((word, index) => view.setUint16(IMAGE_AT + 2 * index, word, true));
  writeBits(view, OPERAND_AT, 10, operand);
  return record;
}

export function unpackRecord(record) {
  const view = viewOf(record);
  const [control, status, tags] = [0, 2, 4].map((at) => view.getUint16(IMAGE_AT + at, true));
  const stack = Array.from({ length: 8 }, (_, index) =>
    ((tags >> (2 * (((status >> 11) + index) & 7))) & 3) === EMPTY_TAG
      ? undefined
      : readBits(view, REGISTERS_AT + 10 * index, 10),
  );
  while (stack.length > 0 && stack.at(-1) === undefined) stack.pop();
  return { control, status, tags, stack, operand: readBits(view, OPERAND_AT, 10) };
}

export function show({ control, status, tags = 0, stack, operand }) {
  const registers = stack.map((bits) => bits?.toString(16) ?? '-').join(' ');
  return `control ${hex(control)} status ${hex(status)} tags ${hex(tags)} [${registers}] ${operand.toString(16)}`;
}

/** Puts the case's state at STATE and its operand at OPERAND. */
export function prepare(view, testCase) {
  new Uint8Array(view.buffer).set(packRecord(testCase), RECORD);
  fpu.reset(view, STATE);
  fpu.decode(0xdd, 0x20).execute(view, STATE, RECORD + IMAGE_AT);
}

export function outcome(view) {
  const record = new Uint8Array(view.buffer).slice(RECORD, RECORD + RECORD_SIZE);
  record.set(fpu.snapshot(view, STATE), IMAGE_AT);
  return unpackRecord(record);
}

const plainMemory = new DataView(new ArrayBuffer(RECORD + RECORD_SIZE));

export function runCase(testCase, view = plainMemory) {
  prepare(view, testCase);
  fpu.decode(testCase.opcode, testCase.modrm).execute(view, STATE, OPERAND);
  return outcome(view);
}
