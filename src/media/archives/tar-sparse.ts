// A sparse member stores only the runs of a file that are not holes, one after another, and a map of where they go.
// GNU tar has kept the map in the header (type S), in an extended header (formats 0.0 and 0.1), and as lines of
// digits before the data (1.0). bsdtar writes the last of these unasked.

import { toByteString } from '../../base/bytes.js';
import { type Medium, tryRead } from '../medium.js';
import type { Contents, Piece } from '../nodes.js';
import type { Member } from './member.js';
import { BLOCK, type Extended, numberAt, text } from './tar-header.js';

const NUMBER_WIDTH = 12;
const IN_HEADER = { start: 386, pairs: 4, goesOn: 482, fileSize: 483 };
const IN_EXTRA_BLOCK = { start: 0, pairs: 21, goesOn: 504 };
const MAX_DIGITS = 15;

interface SparseMap {
  /** The offset in the file and the length of each run, in turn. Undefined if they cannot be read. */
  readonly numbers?: readonly number[];
  /** Of the first run's data, in the archive. */
  readonly position: number;
}

function decimal(digits: string | undefined): number {
  return digits && digits.length <= MAX_DIGITS && /^\d+$/.test(digits) ? Number(digits) : NaN;
}

function mapInHeaders(medium: Medium, header: Uint8Array, position: number): SparseMap {
  const numbers: number[] = [];
  let block: Uint8Array | undefined = header;
  for (let layout = IN_HEADER as typeof IN_EXTRA_BLOCK; block; layout = IN_EXTRA_BLOCK) {
    for (let index = 0; index < 2 * layout.pairs && block[layout.start + index * NUMBER_WIDTH]; index++) {
      const number = numberAt(block, layout.start + index * NUMBER_WIDTH, NUMBER_WIDTH);
      if (number === undefined) return { position };
      numbers.push(number);
    }
    if (!block[layout.goesOn]) return { numbers, position };
    block = tryRead(medium, position, BLOCK);
    position += BLOCK;
  }
  return { position };
}

/** The count of runs comes first, and the last block is padded. */
function mapBeforeData(medium: Medium, { position, size }: Member): SparseMap {
  const numbers: number[] = [];
  let unfinished = '';
  for (let at = position; at < position + size && unfinished.length <= MAX_DIGITS; at += BLOCK) {
    const block = tryRead(medium, at, BLOCK);
    if (!block) break;
    const lines = (unfinished + toByteString(block)).split('\n');
    unfinished = lines.pop()!;
    for (const line of lines) {
      numbers.push(decimal(line));
      if (Number.isNaN(numbers.at(-1))) return { position };
      if (numbers.length > 2 * numbers[0]) return { numbers: numbers.slice(1), position: at + BLOCK };
    }
  }
  return { position };
}

/** The runs must be in order, lie within the file, and use up the stored data. */
function piecesOf(medium: Medium, map: SparseMap, size: number, dataEnd: number): Piece[] | undefined {
  if (!map.numbers) return undefined;
  const pieces: Piece[] = [];
  let [position, reached] = [map.position, 0];
  for (let index = 0; index < map.numbers.length; index += 2) {
    const [start, length] = [map.numbers[index], map.numbers[index + 1]];
    if (!(start >= reached && start + length <= size)) return undefined;
    if (length > 0) pieces.push({ start, length, medium, position });
    [position, reached] = [position + length, start + length];
  }
  return position === dataEnd ? pieces : undefined;
}

/** The file that a sparse member stands for, and where its data ends. Undefined for any other member. */
export function readSparse(
  medium: Medium,
  header: Uint8Array,
  member: Member,
  extended: Extended,
): { contents: Contents; end: number } | undefined {
  const stated = extended.get('GNU.sparse.realsize') ?? extended.get('GNU.sparse.size');
  const [list, major] = [extended.get('GNU.sparse.map'), extended.get('GNU.sparse.major')];
  let [size, end] = [decimal(stated), member.position + member.size];
  let map: SparseMap = { position: member.position };
  if (text(header, 'type') === 'S') {
    map = mapInHeaders(medium, header, member.position);
    [size, end] = [numberAt(header, IN_HEADER.fileSize, NUMBER_WIDTH) ?? NaN, map.position + member.size];
  } else if (list) {
    map = { ...map, numbers: list.split(',').map(decimal) };
  } else if (major === '1') {
    map = mapBeforeData(medium, member);
  } else if (!stated && !major) {
    return undefined;
  }
  const pieces = Number.isNaN(size) ? undefined : piecesOf(medium, map, size, end);
  if (pieces) return { contents: { size, pieces }, end };
  size ||= Math.max(1, member.size);
  const lost = 'the map of this sparse file is damaged, or of an unknown kind';
  return { contents: { size, pieces: [{ start: 0, length: size, lost }] }, end };
}
