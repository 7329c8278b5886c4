import { FPU_STATUS_OFFSET } from './api.js';

export const CONTROL_OFFSET = 0;
export const STATUS_OFFSET = FPU_STATUS_OFFSET;
/** The environment's instruction and operand pointers, kept as they were last loaded. */
export const POINTERS_OFFSET = 8;
export const REGISTERS_OFFSET = 128;

/** A register is its ten bytes as memory would hold them, then a 16-bit Tag. */
export const REGISTER_COUNT = 8;
export const REGISTER_SIZE = 16;
export const EXPONENT_OFFSET = 8;
export const TAG_OFFSET = 10;

/** The low two bits are those of the tag word, where an unnormal counts as valid. */
export enum Tag {
  Normal,
  Zero,
  Special,
  Empty,
  Unnormal,
}

/** Each is a flag in the status word and a mask in the control word. */
export const INVALID = 0x01;
export const DENORMAL = 0x02;
export const ZERO_DIVIDE = 0x04;
export const OVERFLOW = 0x08;
export const UNDERFLOW = 0x10;
export const INEXACT = 0x20;
export const EXCEPTIONS = 0x3f;

/** The error summary and busy bits. */
export const ERROR_PENDING = 0x8080;
export const C0 = 0x0100;
export const C1 = 0x0200;
export const C2 = 0x0400;
export const C3 = 0x4000;
export const CONDITION_CODES = C0 | C1 | C2 | C3;
export const TOP_SHIFT = 11;
export const TOP_MASK = 7 << TOP_SHIFT;

export const PRECISION_SHIFT = 8;
/** Significant bits for each setting. The second is reserved. */
export const PRECISIONS = [24, 64, 53, 64];
export const ROUNDING_SHIFT = 10;
export const AFFINE_INFINITY = 0x1000;
export const INITIAL_CONTROL = 0x037f;

export enum Rounding {
  Nearest,
  Down,
  Up,
  Chop,
}
