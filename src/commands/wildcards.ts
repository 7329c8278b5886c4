// The patterns of file names and of `case`: *, ? and [...]. A backslash is an ordinary character in them.
// Quoting is carried by the characters themselves: a quoted one has a ninth bit set.
import type { ByteString } from '../base/bytes.js';

/** A ByteString in which any character may be marked as quoted. */
export type MarkedText = string;

const QUOTED = 0x100;

export function markQuoted(text: MarkedText): MarkedText {
  let marked = '';
  for (let at = 0; at < text.length; at++) marked += String.fromCharCode(text.charCodeAt(at) | QUOTED);
  return marked;
}

export function hasQuoted(text: MarkedText): boolean {
  return /[^\0-\xff]/.test(text);
}

/** Stands for a pair of quotes with nothing in them, so that the word does not vanish. */
export const EMPTY_QUOTES = markQuoted('\0');

export function unmark(text: MarkedText): ByteString {
  if (!hasQuoted(text)) return text;
  let plain = '';
  for (let at = 0; at < text.length; at++)
    if (text[at] !== EMPTY_QUOTES) plain += String.fromCharCode(byteAt(text, at));
  return plain;
}

export function hasWildcards(pattern: MarkedText): boolean {
  return /[*?[]/.test(pattern);
}

function byteAt(text: MarkedText, at: number): number {
  return text.charCodeAt(at) & ~QUOTED;
}

const NO_MATCH = -1;

/** As on XENIX, a "]" or "-" that comes first does not stand for itself, and [z-a] matches its two ends. */
function matchSet(pattern: MarkedText, start: number, byte: number): number {
  const isNegated = pattern[start] === '!';
  let found = false;
  let previous = Infinity;
  for (let at = isNegated ? start + 1 : start; at < pattern.length; at++) {
    if (pattern[at] === ']') return found === isNegated || previous === Infinity ? NO_MATCH : at + 1;
    if (pattern[at] !== '-') found = (previous = byteAt(pattern, at)) === byte || found;
    else if (previous <= byte) found = byte <= byteAt(pattern, ++at) || found;
  }
  return NO_MATCH;
}

/** Where the pattern goes on, if the element at `at` matches the byte. */
function matchOne(pattern: MarkedText, at: number, byte: number): number {
  if (at >= pattern.length) return NO_MATCH;
  if (pattern[at] === '[') return matchSet(pattern, at + 1, byte);
  return pattern[at] === '?' || byteAt(pattern, at) === byte ? at + 1 : NO_MATCH;
}

/** Whether the pattern matches the whole of `text`. A "/" and a leading "." are not special here. */
export function matchesWildcards(marked: MarkedText, text: ByteString): boolean {
  const pattern = marked.replaceAll(EMPTY_QUOTES, '');
  let [at, position] = [0, 0];
  // On a mismatch, the last star takes one more character.
  let [afterStar, starEnd] = [NO_MATCH, 0];
  while (position < text.length) {
    if (pattern[at] === '*') [afterStar, starEnd] = [++at, position];
    else if ((at = matchOne(pattern, at, text.charCodeAt(position))) !== NO_MATCH) position++;
    else if (afterStar === NO_MATCH) return false;
    else [at, position] = [afterStar, ++starEnd];
  }
  while (pattern[at] === '*') at++;
  return at === pattern.length;
}
