import { hex } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import type { TraceValue } from '../../process/job.js';
import { showText } from '../../syscalls/dispatch/show.js';
import type { Guest } from './guest.js';

/** The type of a routine's argument or result. */
export interface CType<Value> {
  /** As C spells it, for the docs. */
  readonly spelling: string;
  /** In bytes, on the stack. */
  readonly size: number;
  read(guest: Guest, address: number): Value;
  /** For the trace. May throw EFAULT. */
  show(guest: Guest, value: Value): TraceValue;
}

export const int: CType<number> = {
  spelling: 'int',
  size: 2,
  read: (guest, address) => guest.int(address),
  show: (_, value) => value,
};

export const unsigned: CType<number> = {
  ...int,
  spelling: 'unsigned',
  read: (guest, address) => guest.word(address),
};
export const long: CType<number> = {
  ...int,
  spelling: 'long',
  size: 4,
  read: (guest, address) => guest.long(address),
};
export const double: CType<number> = {
  ...int,
  spelling: 'double',
  size: 8,
  read: (guest, address) => guest.double(address),
};

export function pointerTo(target: string): CType<number> {
  return {
    ...unsigned,
    spelling: `${target} *`,
    show: (_, value) => (value === 0 ? 'NULL' : `0x${hex(value, 4)}`),
  };
}

export const pointer = pointerTo('char');
export const functionPointer: CType<number> = { ...pointer, spelling: 'int (*)()' };

/** The address of a text, or NULL. */
export const textPointer: CType<number> = {
  ...pointer,
  show: (guest, value) => (value === 0 ? 'NULL' : showText(guest.text(value))),
};

/** A text itself, for a routine that has no use for its address. */
export const text: CType<ByteString> = {
  ...pointer,
  read: (guest, address) => guest.text(guest.word(address)),
  show: (_, value) => showText(value),
};

/** The address of the arguments that follow. */
export const rest: CType<number> = {
  spelling: '...',
  size: 0,
  read: (_, address) => address,
  show: () => '...',
};

export const nothing: CType<number> = { ...int, spelling: 'void', size: 0, show: () => 'void' };
