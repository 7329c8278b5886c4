import {
  ATTRIBUTE,
  DATA_SELECTOR,
  ENVIRONMENT,
  SEGMENT_TYPE,
  SYMBOL,
  SYMBOL_FORMAT,
  SYMBOL_SIZE,
  SYMBOL_TYPE,
  TEXT_SELECTOR,
  readField,
} from '../abi/xout.js';
import { cString, toByteString, viewOf } from '../base/bytes.js';
import type { Header } from './header.js';
import type { ProgramSymbol } from './program.js';

const KINDS = ['undefined', 'absolute', 'text', 'data', 'bss', 'common', 'register', 'common', 'segment'];
const FILE_NAME_KIND = 0x1f;
const AOUT_NAME_SIZE = 8;
const AOUT_SYMBOL_SIZE = 12;

export function symbolKind({ type }: Pick<ProgramSymbol, 'type'>): string {
  return (
    KINDS[type & SYMBOL_TYPE.kindMask] ??
    ((type & SYMBOL_TYPE.kindMask) === FILE_NAME_KIND ? 'file' : 'other')
  );
}

export function isExternal({ type }: ProgramSymbol): boolean {
  return (type & SYMBOL_TYPE.external) !== 0;
}

/** A program runs without its symbols, so a table that is cut short gives as many as are whole. */
export function readSymbols(file: Uint8Array, header: Header): ProgramSymbol[] {
  if (header.format === 'segmented x.out') {
    return header.table
      .filter(({ type }) => type === SEGMENT_TYPE.symbols)
      .filter(({ attributes }) => (attributes & ~ATTRIBUTE.loaded) === SYMBOL_FORMAT.ofSegment)
      .flatMap(({ position, fileSize }) => xoutSymbols(file.subarray(position, position + fileSize)));
  }
  const { position, size, format } = header.symbols;
  const table = file.subarray(position, position + size);
  const separate = header.flags & ENVIRONMENT.separate;
  const place = (symbol: ProgramSymbol): ProgramSymbol => ({
    ...symbol,
    selector: separate && symbolKind(symbol) === 'text' ? TEXT_SELECTOR : DATA_SELECTOR,
    value: symbol.value & 0xffff,
  });
  if (format === SYMBOL_FORMAT.aout) return aoutSymbols(table).map(place);
  const known: number[] = [SYMBOL_FORMAT.xout, SYMBOL_FORMAT.absolute8086, SYMBOL_FORMAT.segmented];
  return known.includes(format) ? xoutSymbols(table).map(place) : [];
}

function xoutSymbols(table: Uint8Array): ProgramSymbol[] {
  const symbols: ProgramSymbol[] = [];
  for (let at = 0, end = 0; (end = table.indexOf(0, at + SYMBOL_SIZE)) >= 0; at = end + 1) {
    symbols.push({
      name: toByteString(table.subarray(at + SYMBOL_SIZE, end)),
      type: readField(table, SYMBOL.type, at),
      selector: readField(table, SYMBOL.selector, at),
      value: readField(table, SYMBOL.value, at),
    });
  }
  return symbols;
}

function aoutSymbols(table: Uint8Array): ProgramSymbol[] {
  const view = viewOf(table);
  const symbols: ProgramSymbol[] = [];
  for (let at = 0; at + AOUT_SYMBOL_SIZE <= table.length; at += AOUT_SYMBOL_SIZE) {
    symbols.push({
      name: cString(table.subarray(at, at + AOUT_NAME_SIZE)),
      type: view.getUint16(at + 8, true),
      selector: 0,
      value: view.getUint16(at + 10, true),
    });
  }
  return symbols;
}
