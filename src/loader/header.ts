import { viewOf } from '../base/bytes.js';
import { foreign, inconsistent, partOf } from './not-runnable.js';
import type { Program, XenixVersion } from './program.js';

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

export interface SegmentEntry {
  readonly type: number;
  readonly attributes: number;
  readonly selector: number;
  readonly position: number;
  readonly fileSize: number;
  readonly memorySize: number;
  readonly base: number;
}

/** An x.out header, or an a.out header in the same terms. Reading one does not judge it runnable. */
export interface Header {
  readonly format: Program['format'];
  readonly cpu: number;
  readonly flags: number;
  readonly version: XenixVersion;
  readonly system: number;
  readonly textSize: number;
  readonly dataSize: number;
  readonly bssSize: number;
  readonly stackSize: number;
  readonly entrySelector: number;
  readonly entryOffset: number;
  readonly table: readonly SegmentEntry[];
  /** The rest is for files without a segment table. */
  readonly textPosition: number;
  readonly symbols: { readonly position: number; readonly size: number; readonly format: number };
}

export const TEXT_SELECTOR = 0x3f;
export const SELECTOR_STEP = 8;

const XOUT_MAGIC = 0x0206;
const XOUT_MAGIC_SWAPPED = 0x0602;
const XOUT_HEADER_SIZE = 32;
const EXTENSION_WITH_STACK = 20;
const EXTENSION_WITH_TABLE = 42;
const TABLE_ENTRY_SIZE = 32;
const CPU_MASK = 0x3f;
const BYTES_SWAPPED = 0x80;
const LOW_WORD_FIRST = 0x40;
const VERSION_MASK = 0xc000;
const VERSION_2 = 0x4000;
const OS_VERSION_5 = 2;
const CPU_8086 = 4;

const AOUT_HEADER_SIZE = 16;
const AOUT_FLAGS: Readonly<Record<number, number>> = {
  0o407: 0,
  0o410: ENVIRONMENT.pure,
  0o411: ENVIRONMENT.pure | ENVIRONMENT.separate,
  0o405: ENVIRONMENT.overlay,
};

const CPU_NAMES: Readonly<Record<number, string>> = {
  1: 'PDP-11',
  2: 'PDP-11/23',
  3: 'Z8000',
  4: '8086',
  5: '68000',
  6: 'Z80',
  7: 'VAX',
  8: 'NS16032',
  9: '286',
  0x29: '286',
  0x0a: '386',
  0x0b: '186',
};

export function cpuName(cpu: number): string {
  return CPU_NAMES[cpu] ?? `unknown processor ${cpu}`;
}

export function is16BitIntel(cpu: number): boolean {
  return ['8086', '186', '286'].includes(cpuName(cpu));
}

function magicOf(file: Uint8Array): number {
  return file.length < 2 ? 0 : file[0] | (file[1] << 8);
}

export function hasHeader(file: Uint8Array): boolean {
  const magic = magicOf(file);
  return magic === XOUT_MAGIC || magic === XOUT_MAGIC_SWAPPED || magic in AOUT_FLAGS;
}

/** Throws NotRunnable if the header itself is cut short. */
export function readHeader(file: Uint8Array): Header {
  return magicOf(file) in AOUT_FLAGS ? readAout(file) : readXout(file);
}

interface Fields {
  word(at: number): number;
  long(at: number): number;
}

/** x_cpu gives the order of bytes and words, as changes from the PDP-11's. */
function fieldsOf(file: Uint8Array, order: number): Fields {
  const view = viewOf(file);
  const word = (at: number): number => view.getUint16(at, !(order & BYTES_SWAPPED));
  const low = order & LOW_WORD_FIRST ? 0 : 2;
  return { word, long: (at) => word(at + low) + word(at + 2 - low) * 0x10000 };
}

function readXout(file: Uint8Array): Header {
  const order = partOf(file, 0, XOUT_HEADER_SIZE, 'header')[28];
  const fields = fieldsOf(file, order);
  if (fields.word(0) !== XOUT_MAGIC)
    throw inconsistent('its bytes are not in the order that its header gives');
  const extension = partOf(file, XOUT_HEADER_SIZE, fields.word(2), 'header').length;
  const flags = fields.word(30);
  const segmented = (flags & ENVIRONMENT.segmented) !== 0;
  if (segmented && extension < EXTENSION_WITH_TABLE) throw inconsistent('its header has no segment table');
  const systemV = (flags & VERSION_MASK) === VERSION_MASK && (!segmented || file[71] >= OS_VERSION_5);
  const textPosition = XOUT_HEADER_SIZE + extension;
  const [textSize, dataSize] = [fields.long(4), fields.long(8)];
  return {
    format: segmented ? 'segmented x.out' : 'x.out',
    cpu: order & CPU_MASK,
    flags,
    version: systemV ? 'systemV' : 'xenix3',
    system: segmented ? file[70] : 0,
    textSize,
    dataSize,
    bssSize: fields.long(12),
    stackSize: extension >= EXTENSION_WITH_STACK ? fields.long(48) : 0,
    entrySelector: segmented ? fields.word(72) : TEXT_SELECTOR,
    entryOffset: fields.long(24),
    table: segmented ? readTable(file, fields) : [],
    textPosition,
    symbols: { position: textPosition + textSize + dataSize, size: fields.long(16), format: file[29] & 0xf },
  };
}

function readTable(file: Uint8Array, fields: Fields): SegmentEntry[] {
  const start = fields.long(52);
  const size = partOf(file, start, fields.long(56), 'segment table').length;
  if (size % TABLE_ENTRY_SIZE !== 0) throw inconsistent('its segment table ends in the middle of an entry');
  const table: SegmentEntry[] = [];
  for (let at = start; at < start + size; at += TABLE_ENTRY_SIZE) {
    table.push({
      type: fields.word(at),
      attributes: fields.word(at + 2),
      selector: fields.word(at + 4),
      position: fields.long(at + 8),
      fileSize: fields.long(at + 12),
      memorySize: fields.long(at + 16),
      base: fields.long(at + 20),
    });
  }
  return table;
}

/** `setd` opens C programs for the PDP-11, whose a.out header is the same as the 8086's. */
const PDP11_SETD = 0o170011;

function readAout(file: Uint8Array): Header {
  const fields = fieldsOf(partOf(file, 0, AOUT_HEADER_SIZE, 'header'), 0);
  const [textSize, dataSize] = [fields.word(2), fields.word(4)];
  if (magicOf(file.subarray(AOUT_HEADER_SIZE)) === PDP11_SETD) throw foreign('a PDP-11 a.out program');
  const copies = fields.word(14) === 0 ? 2 : 1; // Relocation words, unless stripped, mirror text and data.
  return {
    format: 'a.out',
    cpu: CPU_8086,
    flags: VERSION_2 | ENVIRONMENT.executable | AOUT_FLAGS[fields.word(0)],
    version: 'xenix3',
    system: 0,
    textSize,
    dataSize,
    bssSize: fields.word(6),
    stackSize: 0,
    entrySelector: TEXT_SELECTOR,
    entryOffset: fields.word(10),
    table: [],
    textPosition: AOUT_HEADER_SIZE,
    symbols: {
      position: AOUT_HEADER_SIZE + copies * (textSize + dataSize),
      size: fields.word(8),
      format: SYMBOL_FORMAT.aout,
    },
  };
}
