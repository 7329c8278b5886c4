import { concatBytes, fromByteString, viewOf } from '../base/bytes.js';
import {
  ATTRIBUTE,
  ENVIRONMENT,
  SEGMENT_TYPE,
  SELECTOR_STEP,
  SYMBOL_FORMAT,
  TEXT_SELECTOR,
} from '../loader/header.js';
import type { XenixVersion } from '../loader/program.js';

export interface ImageSymbol {
  readonly name: string;
  readonly kind: keyof typeof SYMBOL_TYPES;
  readonly value: number;
}

/** A small-model program that starts at the first byte of its text. */
export interface Image {
  readonly text: Uint8Array;
  readonly data: Uint8Array;
  readonly bssSize: number;
  readonly symbols: readonly ImageSymbol[];
}

export interface Marking {
  readonly version: XenixVersion;
  readonly advisoryLocks: boolean;
  readonly stackSize: number;
}

const SYMBOL_TYPES = { absolute: 0x21, text: 0x22, data: 0x23, bss: 0x24 };
const DATA_SELECTOR = TEXT_SELECTOR + SELECTOR_STEP;
const MAGIC = 0x0206;
const EXTENSION_SIZE = 44;
const TABLE_POSITION = 0x60;
const TABLE_ENTRY_SIZE = 32;
const CPU_286_LOW_WORD_FIRST = 0x49;
const RELSYM_SEGMENTED = 0x64;
const SYSTEM_XENIX = 1;
const VERSIONS = { xenix3: { flags: 0x8000, number: 1 }, systemV: { flags: 0xc000, number: 2 } };

type Field = readonly [at: number, size: 1 | 2 | 4, value: number];

function record(size: number, fields: readonly Field[]): Uint8Array {
  const bytes = new Uint8Array(size);
  for (const [at, width, value] of fields)
    viewOf(bytes)[`setUint${(width * 8) as 8 | 16 | 32}`](at, value, true);
  return bytes;
}

function symbolTable(symbols: readonly ImageSymbol[]): Uint8Array {
  return concatBytes(
    symbols.flatMap(({ name, kind, value }) => [
      record(8, [
        [0, 2, SYMBOL_TYPES[kind]],
        [2, 2, kind === 'text' ? TEXT_SELECTOR : DATA_SELECTOR],
        [4, 4, value],
      ]),
      fromByteString(`${name}\0`),
    ]),
  );
}

export function writeXout({ text, data, bssSize, symbols }: Image, marking: Marking): Uint8Array {
  const table = symbolTable(symbols);
  const { loaded, pure, bss } = ATTRIBUTE;
  const segments = [
    {
      type: SEGMENT_TYPE.text,
      attributes: loaded | pure,
      selector: TEXT_SELECTOR,
      bytes: text,
      size: text.length,
    },
    {
      type: SEGMENT_TYPE.data,
      attributes: loaded | bss,
      selector: DATA_SELECTOR,
      bytes: data,
      size: data.length + bssSize,
    },
    { type: SEGMENT_TYPE.symbols, attributes: SYMBOL_FORMAT.ofSegment, selector: 0, bytes: table, size: 0 },
  ].filter(({ bytes }) => bytes.length > 0);
  let position = TABLE_POSITION + segments.length * TABLE_ENTRY_SIZE;
  const entries = segments.map(({ type, attributes, selector, bytes, size }) => {
    position += bytes.length;
    return record(TABLE_ENTRY_SIZE, [
      [0, 2, type],
      [2, 2, attributes],
      [4, 2, selector],
      [8, 4, position - bytes.length],
      [12, 4, bytes.length],
      [16, 4, size],
    ]);
  });
  const version = VERSIONS[marking.version];
  const { executable, separate, fixedStack, segmented, advisoryLocks } = ENVIRONMENT;
  const flags = executable | separate | ENVIRONMENT.pure | fixedStack | segmented | version.flags;
  const header = record(TABLE_POSITION, [
    [0, 2, MAGIC],
    [2, 2, EXTENSION_SIZE],
    [4, 4, text.length],
    [8, 4, data.length],
    [12, 4, bssSize],
    [16, 4, table.length],
    [28, 1, CPU_286_LOW_WORD_FIRST],
    [29, 1, RELSYM_SEGMENTED],
    [30, 2, flags | (marking.advisoryLocks ? advisoryLocks : 0)],
    [48, 4, marking.stackSize],
    [52, 4, TABLE_POSITION],
    [56, 4, entries.length * TABLE_ENTRY_SIZE],
    [70, 1, SYSTEM_XENIX],
    [71, 1, version.number],
    [72, 2, TEXT_SELECTOR],
  ]);
  return concatBytes([header, ...entries, ...segments.map(({ bytes }) => bytes)]);
}
