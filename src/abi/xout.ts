// The layout of an x.out file, for all that read or write one. A header and its extension come first, then a
// table of segments, and the segments wherever the table says. The symbols are a segment too.
import { SELECTOR_STEP } from './address.js';

export const XOUT_MAGIC = 0x0206;

/** Where a number is in its record, and its size in bytes. */
export type Field = readonly [at: number, size: 1 | 2 | 4];

export const HEADER_SIZE = 32;
/** `struct xexec`, and from HEADER_SIZE on `struct xext`, of which an old file has only the start. */
export const HEADER = {
  magic: [0, 2],
  extensionSize: [2, 2],
  textSize: [4, 4],
  dataSize: [8, 4],
  bssSize: [12, 4],
  symbolsSize: [16, 4],
  entryOffset: [24, 4],
  cpu: [28, 1],
  formats: [29, 1],
  environment: [30, 2],
  stackSize: [48, 4],
  tablePosition: [52, 4],
  tableSize: [56, 4],
  system: [70, 1],
  systemVersion: [71, 1],
  entrySelector: [72, 2],
} as const;

export const SEGMENT_ENTRY_SIZE = 32;
/** `struct xseg`. */
export const SEGMENT_ENTRY = {
  type: [0, 2],
  attributes: [2, 2],
  selector: [4, 2],
  position: [8, 4],
  fileSize: [12, 4],
  memorySize: [16, 4],
  base: [20, 4],
} as const;

export const SYMBOL_SIZE = 8;
/** `struct sym`. The name follows it, up to a NUL. */
export const SYMBOL = { type: [0, 2], selector: [2, 2], value: [4, 4] } as const;
export const SYMBOL_TYPE = { absolute: 1, text: 2, data: 3, bss: 4, kindMask: 0x1f, external: 0x20 } as const;

/** x_cpu: the processor, and the order of bytes and words as changes from the PDP-11's. */
export const CPU = { i8086: 4, i286: 9, mask: 0x3f, lowWordFirst: 0x40, bytesSwapped: 0x80 } as const;

/** What a program is marked for: the top two bits of x_renv, and xe_osvers. */
export const VERSIONS = {
  xenix3: { flags: 0x8000, number: 1 },
  systemV: { flags: 0xc000, number: 2 },
} as const;

/** The bits of x_renv. */
export const ENVIRONMENT = {
  executable: 0x1,
  separate: 0x2,
  pure: 0x4,
  fixedStack: 0x8,
  overlay: 0x10,
  largeData: 0x20,
  largeText: 0x40,
  needsFpu: 0x80,
  hugeData: 0x100,
  iterated: 0x200,
  standAlone: 0x400,
  segmented: 0x800,
  advisoryLocks: 0x1000,
  needs53: 0x2000,
} as const;

/** The bits of xs_attr in a text or data segment. */
export const ATTRIBUTE = {
  iterated: 0x1,
  huge: 0x2,
  bss: 0x4,
  pure: 0x8,
  expandDown: 0x10,
  private: 0x20,
  bits32: 0x40,
  loaded: 0x8000,
} as const;

export const SEGMENT_TYPE = { text: 1, data: 2, symbols: 3 } as const;

/** The table formats that x_relsym names, and the one that a segment of symbols names in xs_attr. */
export const SYMBOL_FORMAT = { xout: 0, aout: 2, absolute8086: 4, segmented: 8, ofSegment: 1 } as const;

/** The selectors of a small-model program. */
export const TEXT_SELECTOR = 0x3f;
export const DATA_SELECTOR = TEXT_SELECTOR + SELECTOR_STEP;

/** Reads a field of the record that starts at `start`, in the byte order that `cpu` gives. */
export function readField(
  bytes: Uint8Array,
  [offset, size]: Field,
  start = 0,
  cpu: number = CPU.lowWordFirst,
): number {
  const at = start + offset;
  if (size === 1) return bytes[at];
  const lowByte = cpu & CPU.bytesSwapped ? 1 : 0;
  const word = (from: number): number => bytes[from + lowByte] | (bytes[from + 1 - lowByte] << 8);
  const lowWord = cpu & CPU.lowWordFirst ? 0 : 2;
  return size === 2 ? word(at) : word(at + lowWord) + word(at + 2 - lowWord) * 0x10000;
}

/** Makes a record in Intel's byte order. Fields that are left out are zero. */
export function writeRecord<Name extends string>(
  fields: Readonly<Record<Name, Field>>,
  size: number,
  values: Partial<Record<NoInfer<Name>, number>>,
): Uint8Array {
  const bytes = new Uint8Array(size);
  for (const [name, value] of Object.entries(values) as [Name, number][]) {
    const [at, width] = fields[name];
    for (let byte = 0; byte < width; byte++) bytes[at + byte] = value >>> (8 * byte);
  }
  return bytes;
}
