/**
 * The regular expressions of SCO 2.3's grep, sed and expr. Groups neither nest nor repeat, so a pattern is a
 * flat row of elements.
 */
import type { ByteString } from '../../../base/bytes.js';

/** The elements from `start` up to `end`. */
export interface Group {
  readonly start: number;
  end: number;
}

export interface Element {
  /** A flag for each byte that matches, or the group whose text must come again. */
  readonly matches: Uint8Array | Group;
  least: number;
  most: number;
}

export interface Pattern {
  readonly elements: readonly Element[];
  readonly groups: readonly Group[];
  readonly isAtStart: boolean;
  readonly isAtEnd: boolean;
  /** What every match begins with. */
  readonly prefix: ByteString;
}

export interface Dialect {
  /** Ends the pattern, unless it is escaped or in brackets. */
  readonly delimiter?: ByteString;
  /** As on XENIX, it does not reach a letter that is escaped or in brackets. */
  readonly ignoresCase?: boolean;
}

const BYTE_VALUES = 256;
const MAX_GROUPS = 9;
const MAX_COUNT = 254;
const COUNTS = /\\\{(\d+)(,?)(\d*)\\\}/y;
const BRACKETS = /\[(\^|(?!\^))((?:\\[^]|[^\\])(?:\\[^]|[^\\\]])*)\]/y;

function matchAt(expression: RegExp, text: ByteString, at: number): RegExpExecArray | null {
  expression.lastIndex = at;
  return expression.exec(text);
}

const unescaped = (character: ByteString): ByteString => (character === '\\n' ? '\n' : character.at(-1)!);

function setOf(characters: ByteString): Uint8Array {
  const set = new Uint8Array(BYTE_VALUES);
  for (const character of characters) set[character.charCodeAt(0)] = 1;
  return set;
}

/** A range that runs backwards holds only its ends, and the end of one may begin the next. */
function bracketSet(inside: ByteString, isNegated: boolean): Uint8Array {
  const set = new Uint8Array(BYTE_VALUES);
  const members = inside.match(/\\?[^]/g)!;
  const byteAt = (index: number): number => unescaped(members[index]).charCodeAt(0);
  for (let index = 0; index < members.length; index++) {
    if (members[index] === '-' && index > 0 && index < members.length - 1)
      set.fill(1, byteAt(index - 1), byteAt(++index));
    set[byteAt(index)] = 1;
  }
  return isNegated ? set.map((flag) => 1 - flag) : set;
}

function prefixOf(elements: readonly Element[]): ByteString {
  let prefix = '';
  for (const { matches, least, most } of elements) {
    if (!(matches instanceof Uint8Array) || matches.indexOf(1) !== matches.lastIndexOf(1)) break;
    prefix += String.fromCharCode(matches.indexOf(1)).repeat(least);
    if (most !== least) break;
  }
  return prefix;
}

/** Answers the pattern and how much of `text` it took, short of the delimiter. Undefined if it is malformed. */
export function parsePattern(
  text: ByteString,
  { delimiter, ignoresCase }: Dialect = {},
): { pattern: Pattern; length: number } | undefined {
  const elements: Element[] = [];
  const groups: Group[] = [];
  const isAtStart = text[0] === '^' && delimiter !== '^';
  let [at, closed, isAtEnd] = [Number(isAtStart), 0, false];
  /** What a `*` would repeat. With nothing, it stands for itself. */
  let last: Element | undefined;
  let repeatedBy: ByteString | undefined;
  const add = (matches: Element['matches']): void => {
    elements.push((last = { matches, least: 1, most: 1 }));
    repeatedBy = undefined;
  };

  while (text[at] !== delimiter) {
    let part = text.slice(at, at + (text[at] === '\\' ? 2 : 1));
    if (part === '' || part === '\\') return undefined;
    if (part === `\\${delimiter}`) add(setOf(part[1]));
    else if (last && (part === '*' || part === '\\{')) {
      const counts = part === '*' ? ['*', '0', ',', ''] : matchAt(COUNTS, text, at);
      if (!counts || (repeatedBy && repeatedBy + part !== '**')) return undefined;
      const [whole, least, comma, most] = counts;
      last.least = Number(least);
      last.most = comma ? Number(most || Infinity) : last.least;
      if (last.least > last.most || Math.max(last.least, Number(most)) > MAX_COUNT) return undefined;
      repeatedBy = part = whole;
    } else if (part === '\\(') {
      if (groups.push({ start: elements.length, end: elements.length }) > MAX_GROUPS) return undefined;
      last = undefined;
    } else if (part === '\\)') {
      if (++closed !== groups.length) return undefined;
      groups[closed - 1].end = elements.length;
      last = undefined;
    } else if (/\\[1-9]/.test(part)) {
      if (Number(part[1]) > closed) return undefined;
      add(groups[Number(part[1]) - 1]);
    } else if (part === '[') {
      const brackets = matchAt(BRACKETS, text, at);
      if (!brackets) return undefined;
      add(bracketSet(brackets[2], brackets[1] === '^'));
      part = brackets[0];
    } else if (part === '$' && text[at + 1] === delimiter) isAtEnd = true;
    else if (part === '.') add(new Uint8Array(BYTE_VALUES).fill(1));
    else if (ignoresCase && /^[a-z]$/i.test(part)) add(setOf(part.toLowerCase() + part.toUpperCase()));
    else add(setOf(unescaped(part)));
    at += part.length;
  }
  return { pattern: { elements, groups, isAtStart, isAtEnd, prefix: prefixOf(elements) }, length: at };
}
