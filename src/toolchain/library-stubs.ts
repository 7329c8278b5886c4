import { fromByteString } from '../base/bytes.js';
import { LIBRARY_VECTOR, RESUME_NUMBER, STUB_VERSION } from '../libc-shim/bridge/stub-format.js';
import { allVariables, ROUTINES } from '../libc-shim/table.js';
import { ERRNO } from '../libc-shim/bridge/variable.js';
import type { Variable } from '../libc-shim/bridge/variable.js';
import type { Piece } from './piece.js';

const LINK_TABLE_LABEL = 'library_links';
const BYTES_PER_LINE = 32;

const TRAP = `library_resume:
	mov cx,ax
	mov ax,#${RESUME_NUMBER}
library_trap:
	mov bx,#${LINK_TABLE_LABEL}
	int ${LIBRARY_VECTOR}
	ret`;

function byteLines(bytes: Uint8Array): string[] {
  const starts = Array.from(
    { length: Math.ceil(bytes.length / BYTES_PER_LINE) },
    (_, line) => line * BYTES_PER_LINE,
  );
  return starts.map((start) => `.byte ${bytes.subarray(start, start + BYTES_PER_LINE).join()}`);
}

function definition({ number, symbol, size, initial }: Variable): string[] {
  if (!initial) return size === undefined ? [] : [`.comm ${symbol},${size}`];
  const texts: string[] = [];
  const lines = initial().flatMap((value, index) => {
    if (value instanceof Uint8Array) return byteLines(value);
    if (typeof value === 'number') return `.word ${value}`;
    texts.push(`.text_${number}_${index}:`, ...byteLines(fromByteString(`${value}\0`)));
    return `.word .text_${number}_${index}`;
  });
  return [['.data', `${symbol}:`, ...lines, ...texts].join('\n')];
}

/** The stubs of the routines, and the variables that they keep in the program. */
export function libraryPieces(): Piece[] {
  const stubs = ROUTINES.map(({ name, number, uses }) => ({
    assembly: `_${name}:\n\tmov ax,#${number}\n\tjmp library_trap`,
    variables: [ERRNO, ...uses],
  }));
  return [...stubs, ...[TRAP, ...allVariables().flatMap(definition)].map((assembly) => ({ assembly }))];
}

export function linkTable(pieces: Iterable<Piece>): Piece[] {
  const variables = new Set([...pieces].flatMap((piece) => piece.variables ?? []));
  if (variables.size === 0) return [];
  const pairs = Array.from(variables, ({ number, symbol }) => `.word ${number},${symbol}`);
  return [
    {
      assembly: [`${LINK_TABLE_LABEL}:`, `.word ${STUB_VERSION},library_resume`, ...pairs, '.word 0'].join(
        '\n',
      ),
    },
  ];
}
