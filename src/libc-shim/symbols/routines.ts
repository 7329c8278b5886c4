import { SEEK_SET } from '../../abi/flags.js';
import { fromByteString } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import { hasHeader, readHeader } from '../../loader/header.js';
import type { ProgramSymbol } from '../../loader/program.js';
import { readSymbols } from '../../loader/symbols.js';
import { functionPointer, int, nothing, pointerTo, text, unsigned } from '../bridge/c-types.js';
import { readFile } from '../bridge/files.js';
import { FAILED, NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { routine } from '../bridge/routine.js';
import { STDIO, stream } from '../stdio/stream.js';
import { variable } from '../bridge/variable.js';

const SHORT_NAME = 8;
const NLIST = { size: 12, type: 8 };
const XLIST = { size: 10, name: 8 };

interface SymbolTable {
  /** The last of that name, comparing at most `length` characters. */
  find(name: ByteString, length: number): ProgramSymbol | undefined;
}

function tableOf(file: Uint8Array): SymbolTable | undefined {
  if (!hasHeader(file)) return undefined;
  try {
    const header = readHeader(file);
    const symbols = readSymbols(file, header);
    const cut = (name: ByteString, length: number): ByteString =>
      name.slice(0, header.format === 'a.out' ? SHORT_NAME : length);
    if (symbols.length === 0) return undefined;
    return {
      find: (name, length) => symbols.findLast((symbol) => cut(symbol.name, length) === cut(name, length)),
    };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export const nlist = routine({
  number: 560,
  args: { path: text, list: pointerTo('struct nlist') },
  differs: 'Like xlist and fxlist, it reads x.out and a.out programs, but not relocatable object files.',
  *run(guest, { path, list }) {
    const file = yield* readFile(guest, path);
    if (!file) return FAILED;
    const table = tableOf(file);
    for (let entry = list; guest.byte(entry) !== 0; entry += NLIST.size) {
      const { type = 0, value = 0 } = table?.find(guest.text(entry, SHORT_NAME), SHORT_NAME) ?? {};
      guest.setWords(entry + NLIST.type, [type & 0xff, value]);
    }
    return table ? 0 : FAILED;
  },
});

function fillXlist(guest: Guest, file: Uint8Array, list: number): number {
  const table = tableOf(file);
  for (
    let entry = list, name;
    (name = guest.word(entry + XLIST.name)) !== NULL && guest.byte(name);
    entry += XLIST.size
  ) {
    const { type = 0, selector = 0, value = 0 } = table?.find(guest.text(name), Infinity) ?? {};
    guest.setWords(entry, [type, selector, value, value >> 16]);
  }
  return table ? 0 : FAILED;
}

export const xlist = routine({
  number: 561,
  args: { path: text, list: pointerTo('struct xlist') },
  *run(guest, { path, list }) {
    const file = yield* readFile(guest, path);
    return file ? fillXlist(guest, file, list) : FAILED;
  },
});

export const fxlist = routine({
  number: 562,
  args: { stream, list: pointerTo('struct xlist') },
  uses: STDIO,
  *run(guest, { stream, list }) {
    if (stream.address === NULL || (yield* stream.seek(0, SEEK_SET)) === FAILED) return FAILED;
    return fillXlist(guest, fromByteString(yield* stream.read(Infinity)), list);
  },
});

/** The address of the buffer, and its size in words. */
const PROFILE = variable({ number: 580, symbol: 'monitor_buffer', size: 4 });
/** The header has this many words, and so has the record of each function. */
const RECORD_WORDS = 3;
const ONE_TO_ONE = 0xffff;

export const monitor = routine({
  number: 580,
  args: {
    low: functionPointer,
    high: functionPointer,
    buffer: pointerTo('short'),
    words: unsigned,
    functions: int,
  },
  result: nothing,
  uses: [PROFILE],
  *run(guest, { low, high, buffer, words, functions }) {
    const profile = guest.addressOf(PROFILE);
    if (low === NULL) {
      yield* guest.call('profil', NULL, 0, 0, 0);
      if (guest.word(profile) === NULL) return;
      const file = yield* guest.call('creat', 'mon.out', 0o666);
      yield* guest.call('write', file, guest.word(profile), 2 * guest.word(profile + 2));
      yield* guest.call('close', file);
      return;
    }
    guest.setWords(profile, [buffer, words]);
    guest.setWords(buffer, [low, high, functions]);
    const reserved = RECORD_WORDS * (1 + functions);
    if (words <= reserved) return;
    const scale = Math.min(Math.floor(((words - reserved) * 0x10000) / ((high - low) >> 1)), ONE_TO_ONE);
    yield* guest.call('profil', buffer + 2 * reserved, 2 * (words - reserved), low, scale);
  },
});
