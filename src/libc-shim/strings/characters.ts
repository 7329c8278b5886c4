import { int } from '../bridge/c-types.js';
import { routine } from '../bridge/routine.js';
import type { Routine } from '../bridge/routine.js';
import { variable } from '../bridge/variable.js';

/** In the order of their bits, as guest/include/ctype.h has them. */
const CLASSES = [/[A-Z]/, /[a-z]/, /\d/, /[\t-\r ]/, /[!-/:-@[-`{-~]/, /[\0-\x1f\x7f]/, / /, /[\dA-Fa-f]/];
const [UPPER, LOWER, DIGIT, SPACE, PUNCTUATION, CONTROL, BLANK, HEXADECIMAL] = CLASSES.map(
  (_, bit) => 1 << bit,
);
const GRAPHIC = UPPER | LOWER | DIGIT | PUNCTUATION;
const CASE_DISTANCE = 0x20;
const LAST_ASCII = 0x7f;
const args = { character: int };

function classesOf(code: number): number {
  const character = String.fromCharCode(code);
  return CLASSES.reduce((bits, pattern, bit) => (pattern.test(character) ? bits | (1 << bit) : bits), 0);
}

/** What the macros look in. It starts with EOF. */
export const CHARACTER_CLASSES = variable({
  number: 21,
  symbol: '__ctype',
  initial: () => [Uint8Array.from({ length: 257 }, (_, index) => classesOf(index - 1))],
});

function classTest(number: number, classes: number): Routine {
  return routine({ number, args, run: (_, { character }) => classesOf(character) & classes });
}

export const isalpha = classTest(80, UPPER | LOWER);
export const isupper = classTest(81, UPPER);
export const islower = classTest(82, LOWER);
export const isdigit = classTest(83, DIGIT);
export const isxdigit = classTest(84, HEXADECIMAL);
export const isalnum = classTest(85, UPPER | LOWER | DIGIT);
export const isspace = classTest(86, SPACE);
export const ispunct = classTest(87, PUNCTUATION);
export const isprint = classTest(88, GRAPHIC | BLANK);
export const isgraph = classTest(89, GRAPHIC);
export const iscntrl = classTest(90, CONTROL);
export const isascii = routine({
  number: 91,
  args,
  run: (_, { character }) => (character & ~LAST_ASCII) === 0,
});
export const toascii = routine({ number: 92, args, run: (_, { character }) => character & LAST_ASCII });

export const toupper = routine({
  number: 93,
  args,
  run: (_, { character }) => (classesOf(character) & LOWER ? character - CASE_DISTANCE : character),
});

export const tolower = routine({
  number: 94,
  args,
  run: (_, { character }) => (classesOf(character) & UPPER ? character + CASE_DISTANCE : character),
});
