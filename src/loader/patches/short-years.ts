// Programs that read or write a year as two digits, in the ways that XENIX's own utilities share. Each patch leaves
// the years 1970 to 1999 as they were, and changes only what was refused or came out as nonsense.
import { toByteString } from '../../base/bytes.js';
import type { CodePatch, YearPlace } from '../program.js';
import { findShape, signedByte, trapInPlaceOf, word } from './shapes.js';

/** `add year, 1900`, with the year in SI, DI or the frame; then the start of a count from 1970. */
const ADD_CENTURY = /(\x81(?:([\xc6\xc7])|\x46(.))\x6c\x07)(?:[\xbe\xbf]|\xc7\x46.)\xb2\x07/gs;
/** Before that: `mov [bp+n], 99` for a year that is left out; `cmp [bp+n], 70`; a jump; `cmp [bp+n], 99`. */
const FROM_70_TO_99 = /(\xc7\x46(.)\x63\x00\x83\x7e\2)\x46(?:\x7c.|\x7d\x03\xe9..)\x83\x7e\2\x63/s;
/** Or else: `cmp byte [bx], 'p'`, a jump, and `add [bp+n], 12`, for the afternoon in MMddhhmmyy. */
const AFTERNOON = /\x80\x3f\x70(?:\x75\x04|\x74\x03\xe9\x04\x00)\x83\x46.\x0c/s;
const LONGEST_PARSER = 400;

/** `if (year >= 100) year -= 1900`, and the comparisons with 70 and 100, up to the last jump. */
const ONLY_THE_1900S =
  /\x83\x3e(..)\x64\x7c\x06\x81\x2e\1\x6c\x07\x83\x3e\1\x46\x7c\x0a\x83\x3e\1\x64(?=\x7d\x03)/gs;

/** `mov ax, tm_year`, then its tens as a digit: `cwd; mov cx, 10; idiv cx; add al, '0'`. */
const TENS_DIGIT = /\x8b([\x44\x45\x47])\x0a(?=\x99\xb9\x0a\x00\xf7\xf9\x04\x30)/gs;
/** The arguments of a routine that writes digits: a width of 2, a buffer, and `push tm_year` through BX. */
const WIDTH_OF_TWO = /(?<=(?:\x6a\x02|\xb8\x02\x00\x50)[\x56\x57]\x8b\x5e.)\xff(\x77)\x0a/gs;
/** `mov ax, tm_year; mov [variable], ax`, in a program that names files by the year and its day. */
const KEPT_YEAR = /\x8b([\x44\x45\x47])\x0a(?=\xa3)/gs;
const YEAR_AND_DAY = /%0?2d\.%0?3d\./;

/** By the low bits of a ModRM byte. */
const POINTERS = { 4: 'SI', 5: 'DI', 7: 'BX' } as const;

/** Only in parsers that cannot go back before 1970. Elsewhere 25 may be a year of birth. */
function findCenturies(code: Uint8Array): CodePatch[] {
  return findShape(code, [0x6c, 0x07], ADD_CENTURY).flatMap(({ offset, match: [, add, register, slot] }) => {
    const year: YearPlace = register ? (register === '\xc6' ? 'SI' : 'DI') : signedByte(slot);
    const century: CodePatch = { routine: 'century', offset, bytes: trapInPlaceOf(add), year };
    const start = Math.max(offset - LONGEST_PARSER, 0);
    const before = toByteString(code.subarray(start, offset));
    const range = FROM_70_TO_99.exec(before);
    if (!range || range[2] !== slot) return AFTERNOON.test(before) ? [century] : [];
    return [century, { routine: 'lowest year', offset: start + range.index + range[1].length, bytes: [0] }];
  });
}

function findYearRanges(code: Uint8Array): CodePatch[] {
  return findShape(code, [0x6c, 0x07], ONLY_THE_1900S).map(({ offset, match }) => ({
    routine: 'year range',
    offset,
    bytes: trapInPlaceOf(match[0]),
    variable: word(match[1]),
  }));
}

function findWrittenYears(code: Uint8Array, data: () => string): CodePatch[] {
  const find = (anchor: [number, number], shape: RegExp, into: 'AX' | 'stack'): CodePatch[] =>
    findShape(code, anchor, shape).map(({ offset, match }) => ({
      routine: 'two-digit year',
      offset,
      bytes: trapInPlaceOf(match[0]),
      pointer: POINTERS[(match[1].charCodeAt(0) & 7) as keyof typeof POINTERS],
      into,
    }));
  const kept = find([0x0a, 0xa3], KEPT_YEAR, 'AX');
  return [
    ...find([0x0a, 0x99], TENS_DIGIT, 'AX'),
    ...find([0x77, 0x0a], WIDTH_OF_TWO, 'stack'),
    ...(kept.length > 0 && YEAR_AND_DAY.test(data()) ? kept : []),
  ];
}

/** `data` gives the program's strings, which few programs need looked at. */
export function findShortYears(code: Uint8Array, data: () => string): CodePatch[] {
  return [...findCenturies(code), ...findYearRanges(code), ...findWrittenYears(code, data)];
}
