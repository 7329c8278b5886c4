// Many systems begin a program with XENIX's a.out numbers, 0407 and its neighbours, and nothing in the header says
// whose it is. They are told by the shape of the header, and by the interrupt through which they call their kernel.

import { viewOf } from '../base/bytes.js';
import { foreign, type NotRunnable } from './not-runnable.js';
import type { Program } from './program.js';

const INT = 0xcd;
const XENIX_GATE = 5;
const GATES = [
  { interrupt: 0xf1, what: 'a program for Venix/86' },
  { interrupt: 0x30, what: 'a program for V7/x86, a 32-bit Unix' },
  { interrupt: 0x80, what: 'an a.out program for a 32-bit Unix, such as Linux or BSD' },
];
const WIDE_HEADER_SIZE = 32;
/** Coherent has a processor's number, and then nine sizes, high word first, of which two are of bss. */
const COHERENT = { size: 44, processor: 4, processors: 16, sizes: 8, inFile: [0, 1, 3, 4, 6, 7, 8] };

function countInterrupts(code: Uint8Array, number: number): number {
  let count = 0;
  for (let at = code.indexOf(INT); at >= 0; at = code.indexOf(INT, at + 1))
    if (code[at + 1] === number) count++;
  return count;
}

function isCoherent(file: Uint8Array): boolean {
  const view = viewOf(file);
  if (file.length <= COHERENT.size || view.getUint16(COHERENT.processor, true) >= COHERENT.processors)
    return false;
  const long = (at: number): number => view.getUint16(at, true) * 0x10000 + view.getUint16(at + 2, true);
  const sizes = COHERENT.inFile.map((index) => long(COHERENT.sizes + 4 * index));
  const surplus = file.length - sizes.reduce((sum, size) => sum + size, COHERENT.size);
  return surplus >= 0 && surplus < file.length / 8;
}

/** The code of a file whose header has longs where XENIX's has words: text, data, bss, symbols, entry, relocation. */
function codeAfterWideHeader(file: Uint8Array): Uint8Array | undefined {
  if (file.length <= WIDE_HEADER_SIZE) return undefined;
  const long = (index: number): number => viewOf(file).getUint32(4 * index, true);
  const described = WIDE_HEADER_SIZE + long(1) + long(2) + long(4) + long(6) + long(7);
  // The names of the symbols may follow.
  const fits = long(1) > 0 && described <= file.length && described >= file.length / 2;
  return fits ? file.subarray(WIDE_HEADER_SIZE, WIDE_HEADER_SIZE + long(1)) : undefined;
}

/** Whose a.out this is, if its header is not XENIX's. `sizeAsXenix` is the size that XENIX would read from it. */
export function otherSystemOf(file: Uint8Array, sizeAsXenix: number): NotRunnable | undefined {
  if (sizeAsXenix === file.length && countInterrupts(file, XENIX_GATE) > 0) return undefined;
  const code = codeAfterWideHeader(file);
  if (!code) return isCoherent(file) ? foreign('a program for Coherent') : undefined;
  const counts = GATES.map(({ interrupt }) => countInterrupts(code, interrupt));
  const likeliest = GATES[counts.indexOf(Math.max(1, ...counts))];
  return foreign(
    likeliest?.what ?? 'an a.out program with a 32-byte header, for a system that xrun cannot name',
  );
}

export const NO_GATE = 'has no int 5, which is how the XENIX of IBM and SCO is called';

export function callsXenix({ segments, impure }: Program): boolean {
  return segments.some(
    ({ kind, contents }) => (impure || kind === 'text') && countInterrupts(contents, XENIX_GATE) > 0,
  );
}
