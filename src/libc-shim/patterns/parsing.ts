/** Reads the two dialects of regular expression. */
import type { ByteString } from '../../base/bytes.js';
import type { Pattern } from './matching.js';

/** As a count, it means no limit. */
const ENDLESS = 255;
const ANY: Pattern = { kind: 'character', accepts: () => true };

function literal(wanted: ByteString): Pattern {
  return { kind: 'character', accepts: (character) => character === wanted };
}

/** `inside` is what stands between the brackets. A range that runs backwards holds only its ends. */
function characterClass(inside: ByteString): Pattern {
  const negated = inside.startsWith('^');
  const members = [...inside.slice(Number(negated)).matchAll(/([^])-([^])|[^]/g)];
  const holds = (character: ByteString): boolean =>
    members.some(
      ([whole, low = whole, high = whole]) =>
        character === low || character === high || (character > low && character < high),
    );
  return { kind: 'character', accepts: (character) => holds(character) !== negated };
}

/** Makes the last item repeat. `most` is empty for no limit, and absent for an exact count. */
function repeatLast(items: Pattern[], least: string, most: string | undefined): void {
  const limit = most === '' ? ENDLESS : Number(most ?? least);
  items.push({
    kind: 'repetition',
    item: items.pop()!,
    least: Number(least),
    most: limit === ENDLESS ? Infinity : limit,
  });
}

type Group = Extract<Pattern, { kind: 'group' }>;

export interface Extended {
  readonly items: Pattern[];
  /** For each group that is handed back, from number 1 on, which argument gets it. */
  readonly targets: readonly number[];
}

const EXTENDED_PART = /\\([^])|\[((?:\^|(?!\^))[^][^\]]*)\]|\{(\d+)(?:,(\d*))?\}|\)\$(\d)|\)\$|[^]/g;

/** regcmp's: ed's, with `+`, bare counts, groups, and `(...)$n`. Nothing if it is malformed. */
export function parseExtended(pattern: ByteString): Extended | undefined {
  const open: Group[] = [{ kind: 'group', items: [] }];
  const targets: number[] = [];
  let mayRepeat = false;
  for (const match of pattern.matchAll(EXTENDED_PART)) {
    const [whole, escaped, inside, least, most, target] = match;
    const { items } = open.at(-1)!;
    const isRepetition = whole === '*' || whole === '+' || least !== undefined;
    if (isRepetition ? !mayRepeat : ['\\', '[', '{', ')$'].includes(whole)) return undefined;
    mayRepeat = !isRepetition && whole !== '(' && target === undefined;
    if (least !== undefined) {
      if (Number(least) > Number(most || ENDLESS) || Number(most) > ENDLESS) return undefined;
      repeatLast(items, least, most);
    } else if (isRepetition) repeatLast(items, whole === '+' ? '1' : '0', '');
    else if (whole === '(') open.push({ kind: 'group', items: [] });
    else if (whole.startsWith(')')) {
      const group = open.pop()!;
      if (open.length === 0) return undefined;
      if (target !== undefined) group.group = targets.push(Number(target));
      open.at(-1)!.items.push(group);
    } else if (
      (whole === '^' && match.index === 0) ||
      (whole === '$' && match.index === pattern.length - 1)
    ) {
      items.push({ kind: whole === '^' ? 'start' : 'end' });
      mayRepeat = false;
    } else if (inside !== undefined) items.push(characterClass(inside));
    else items.push(whole === '.' ? ANY : literal(escaped ?? whole));
  }
  return pattern === '' || open.length > 1 ? undefined : { items: open[0].items, targets };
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
export const MAX_GROUPS = 9;
const BASIC_PART = /\\\{(\d*)(?:,(\d*))?(,?)(\\?\}?)|\\([^]?)|\[((?:\^|(?!\^))[^][^\]]*)\]|[^]/g;

function countError([, least, most, third, closing]: RegExpMatchArray): number | undefined {
  if (least === '' || (!third && !closing.startsWith('\\'))) return ERROR.number;
  if (Number(least) >= ENDLESS || Number(most) >= ENDLESS) return ERROR.count;
  if (third) return ERROR.counts;
  if (closing !== '\\}') return ERROR.brace;
  return most && Number(most) < Number(least) ? ERROR.order : undefined;
}

/** ed's, without its leading `^`. Gives the pattern, or the number of the error. */
export function parseBasic(pattern: ByteString): { items: Pattern[]; groups: number } | number {
  const outermost: Pattern[] = [];
  let [items, groups, closed, mayRepeat] = [outermost, 0, 0, false];
  for (const match of pattern.matchAll(BASIC_PART)) {
    const [whole, least, most, , , escaped, inside] = match;
    const couldRepeat: boolean = mayRepeat;
    mayRepeat = true;
    if (whole === '[') return ERROR.bracket;
    if (couldRepeat && (least !== undefined || whole === '*')) {
      const error = least === undefined ? undefined : countError(match);
      if (error) return error;
      if (whole === '*' && pattern[match.index + 1] === '*') continue;
      repeatLast(items, least ?? '0', least === undefined ? '' : most);
      mayRepeat = false;
    } else if (escaped === '(' || escaped === ')') {
      if (escaped === '(' && ++groups > MAX_GROUPS) return ERROR.groups;
      // XENIX's groups do not nest.
      if (escaped === ')' && ++closed !== groups) return ERROR.unbalanced;
      items = escaped === '(' ? [] : outermost;
      if (escaped === '(') outermost.push({ kind: 'group', group: groups, items });
      mayRepeat = false;
    } else if (escaped >= '1' && escaped <= '9') {
      if (Number(escaped) > closed) return ERROR.reference;
      items.push({ kind: 'reference', group: Number(escaped) });
    } else if (inside !== undefined)
      items.push(
        characterClass(inside.replace(/\\([^])/g, (_, next: string) => (next === 'n' ? '\n' : next))),
      );
    else if (whole === '.') items.push(ANY);
    else if (whole === '$' && match.index === pattern.length - 1) items.push({ kind: 'end' });
    else
      items.push(...Array.from(escaped === 'n' ? '\n' : escaped || whole.replace(/\\(?=.)/g, ''), literal));
  }
  return closed === groups ? { items: outermost, groups } : ERROR.unbalanced;
}
