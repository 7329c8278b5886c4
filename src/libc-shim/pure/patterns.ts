/** The two dialects of regular expression, as JavaScript's. All three back up from the longest match. */
import { hex } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';

/** As a count, it means no limit. */
const ENDLESS = 255;

function literal(character: ByteString): string {
  return `\\x${hex(character.charCodeAt(0), 2)}`;
}

/** `inside` is what stands between the brackets. A range that runs backwards holds only its ends. */
function characterClass(inside: ByteString): string {
  const negation = inside.startsWith('^') ? '^' : '';
  const members = inside
    .slice(negation.length)
    .replace(/([^])-([^])|[^]/g, (whole, low = whole, high = whole) => {
      return literal(low) + (low < high ? '-' : '') + literal(high);
    });
  return `[${negation}${members}]`;
}

function counts(least: string, most: string | undefined): string {
  return `{${Number(least)},${most === '' || Number(most ?? least) === ENDLESS ? '' : Number(most ?? least)}}`;
}

export interface Extended {
  readonly expression: RegExp;
  /** For each group that is handed back, in order, which argument gets it. */
  readonly targets: readonly number[];
}

const EXTENDED_PART = /\\([^])|\[((?:\^|(?!\^))[^][^\]]*)\]|\{(\d+)(?:,(\d*))?\}|\)\$(\d)|\)\$|[^]/g;

/** regcmp's: ed's, with `+`, bare counts, groups, and `(...)$n`. Nothing if it is malformed. */
export function parseExtended(pattern: ByteString): Extended | undefined {
  const parts: string[] = [];
  const open: number[] = [];
  const handedBack: [position: number, target: number][] = [];
  let mayRepeat = false;
  for (const match of pattern.matchAll(EXTENDED_PART)) {
    const [whole, escaped, inside, least, most, target] = match;
    const isRepetition = whole === '*' || whole === '+' || least !== undefined;
    if (isRepetition ? !mayRepeat : ['\\', '[', '{', ')$'].includes(whole)) return undefined;
    mayRepeat = !isRepetition && whole !== '(' && target === undefined;
    if (least !== undefined) {
      if (Number(least) > Number(most || ENDLESS) || Number(most) > ENDLESS) return undefined;
      parts.push(counts(least, most));
    } else if (whole === '(') open.push(parts.push('(?:') - 1);
    else if (whole.startsWith(')')) {
      const start = open.pop();
      if (start === undefined) return undefined;
      if (target !== undefined) handedBack.push([start, Number(target)]);
      parts[start] = target === undefined ? '(?:' : '(';
      parts.push(')');
    } else if (
      (whole === '^' && match.index === 0) ||
      (whole === '$' && match.index === pattern.length - 1)
    ) {
      parts.push(whole);
      mayRepeat = false;
    } else if (inside !== undefined) parts.push(characterClass(inside));
    else parts.push(isRepetition || whole === '.' ? whole : literal(escaped ?? whole));
  }
  if (pattern === '' || open.length > 0) return undefined;
  const targets = handedBack.sort(([left], [right]) => left - right).map(([, target]) => target);
  return { expression: new RegExp(parts.join(''), 's'), targets };
}

/** The numbers that regexp.h passes to ERROR. */
const ERROR = {
  count: 11,
  number: 16,
  reference: 25,
  unbalanced: 42,
  groups: 43,
  counts: 44,
  brace: 45,
  order: 46,
  bracket: 49,
};
const MAX_GROUPS = 9;
const BASIC_PART = /\\\{(\d*)(?:,(\d*))?(,?)(\\?\}?)|\\([^]?)|\[((?:\^|(?!\^))[^][^\]]*)\]|[^]/g;

function countError([, least, most, third, closing]: RegExpMatchArray): number | undefined {
  if (least === '' || (!third && !closing.startsWith('\\'))) return ERROR.number;
  if (Number(least) >= ENDLESS || Number(most) >= ENDLESS) return ERROR.count;
  if (third) return ERROR.counts;
  if (closing !== '\\}') return ERROR.brace;
  return most && Number(most) < Number(least) ? ERROR.order : undefined;
}

/**
 * ed's, without its leading `^`. Gives the source of an expression, or the number of the error.
 * No repetition may end `barred` characters into the subject.
 */
export function translateBasic(
  pattern: ByteString,
  barred?: number,
): { source: string; groups: number } | number {
  const afterRepetition = barred === undefined ? '' : `(?<!^.{${barred}})`;
  let [source, groups, closed, mayRepeat] = ['', 0, 0, false];
  for (const match of pattern.matchAll(BASIC_PART)) {
    const [whole, least, most, , , escaped, inside] = match;
    const couldRepeat: boolean = mayRepeat;
    mayRepeat = true;
    if (whole === '[') return ERROR.bracket;
    if (couldRepeat && (least !== undefined || whole === '*')) {
      const error = least === undefined ? undefined : countError(match);
      if (error) return error;
      if (whole === '*' && pattern[match.index + 1] === '*') continue;
      source += (least === undefined ? '*' : counts(least, most)) + afterRepetition;
      mayRepeat = false;
    } else if (escaped === '(' || escaped === ')') {
      if (escaped === '(' && ++groups > MAX_GROUPS) return ERROR.groups;
      // XENIX's groups do not nest.
      if (escaped === ')' && ++closed !== groups) return ERROR.unbalanced;
      source += escaped;
      mayRepeat = false;
    } else if (escaped >= '1' && escaped <= '9') {
      if (Number(escaped) > closed) return ERROR.reference;
      source += `(?:\\${escaped})`;
    } else if (inside !== undefined)
      source += characterClass(inside.replace(/\\([^])/g, (_, next: string) => (next === 'n' ? '\n' : next)));
    else if (whole === '.' || (whole === '$' && match.index === pattern.length - 1)) source += whole;
    else
      source += Array.from(escaped === 'n' ? '\n' : escaped || whole.replace(/\\(?=.)/g, ''), literal).join(
        '',
      );
  }
  return closed === groups ? { source, groups } : ERROR.unbalanced;
}
