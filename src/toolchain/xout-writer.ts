import {
  ATTRIBUTE,
  CPU,
  DATA_SELECTOR,
  ENVIRONMENT,
  HEADER,
  SEGMENT_ENTRY,
  SEGMENT_ENTRY_SIZE,
  SEGMENT_TYPE,
  SYMBOL,
  SYMBOL_FORMAT,
  SYMBOL_SIZE,
  SYMBOL_TYPE,
  TEXT_SELECTOR,
  VERSIONS,
  XOUT_MAGIC,
  writeRecord,
} from '../abi/xout.js';
import { concatBytes, fromByteString } from '../base/bytes.js';
import type { XenixVersion } from '../loader/program.js';

export interface ImageSymbol {
  readonly name: string;
  readonly kind: 'absolute' | 'text' | 'data' | 'bss';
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

const EXTENSION_SIZE = 44;
const TABLE_POSITION = 0x60;
/** x_relsym, as XENIX's own linker writes it for a segmented file. */
const SEGMENTED_FORMATS = 0x64;
const SYSTEM_XENIX = 1;

function symbolTable(symbols: readonly ImageSymbol[]): Uint8Array {
  return concatBytes(
    symbols.flatMap(({ name, kind, value }) => [
      writeRecord(SYMBOL, SYMBOL_SIZE, {
        type: SYMBOL_TYPE.external | SYMBOL_TYPE[kind],
        selector: kind === 'text' ? TEXT_SELECTOR : DATA_SELECTOR,
        value,
      }),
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
  let position = TABLE_POSITION + segments.length * SEGMENT_ENTRY_SIZE;
  const entries = segments.map(({ type, attributes, selector, bytes, size }) => {
    position += bytes.length;
    return writeRecord(SEGMENT_ENTRY, SEGMENT_ENTRY_SIZE, {
      type,
      attributes,
      selector,
      position: position - bytes.length,
      fileSize: bytes.length,
      memorySize: size,
    });
  });
  const version = VERSIONS[marking.version];
  const { executable, separate, fixedStack, segmented, advisoryLocks } = ENVIRONMENT;
  const flags = executable | separate | ENVIRONMENT.pure | fixedStack | segmented | version.flags;
  const header = writeRecord(HEADER, TABLE_POSITION, {
    magic: XOUT_MAGIC,
    extensionSize: EXTENSION_SIZE,
    textSize: text.length,
    dataSize: data.length,
    bssSize,
    symbolsSize: table.length,
    cpu: CPU.i286 | CPU.lowWordFirst,
    formats: SEGMENTED_FORMATS,
    environment: flags | (marking.advisoryLocks ? advisoryLocks : 0),
    stackSize: marking.stackSize,
    tablePosition: TABLE_POSITION,
    tableSize: entries.length * SEGMENT_ENTRY_SIZE,
    system: SYSTEM_XENIX,
    systemVersion: version.number,
    entrySelector: TEXT_SELECTOR,
  });
  return concatBytes([header, ...entries, ...segments.map(({ bytes }) => bytes)]);
}
