import type { ByteString } from '../../base/bytes.js';

/** Group 0 is the whole match. One with no number only holds its items together. */
export type Pattern =
  | { readonly kind: 'character'; readonly accepts: (character: ByteString) => boolean }
  | { readonly kind: 'start' | 'end' }
  | { readonly kind: 'reference'; readonly group: number }
  | { readonly kind: 'group'; readonly items: Pattern[]; group?: number }
  | Repetition;

interface Repetition {
  readonly kind: 'repetition';
  readonly item: Pattern;
  readonly least: number;
  readonly most: number;
  /** While matching: the rounds done, and where the last began. */
  readonly rounds?: number;
  readonly from?: number;
}

type Step = Pattern | { readonly kind: 'close'; readonly group: number; readonly from: number };
type Steps = { readonly first: Step; readonly rest: Steps } | undefined;

/** By group. */
export type Spans = readonly (readonly [start: number, end: number] | undefined)[];

interface Attempt {
  at: number;
  steps: Steps;
  spans: Spans;
}

export interface Search {
  readonly subject: ByteString;
  readonly anchored: boolean;
  /** No repetition may end this many characters into the subject. */
  readonly barred?: number;
}

const STEPS_BETWEEN_PAUSES = 200_000;

function repeat(step: Repetition, attempt: Attempt, { barred }: Search, fallbacks: Attempt[]): boolean {
  const { item, least, most, rounds = 0, from } = step;
  const mayStop = rounds >= least && attempt.at !== barred;
  if (rounds >= most || (rounds >= least && attempt.at === from)) return mayStop;
  if (mayStop) fallbacks.push({ ...attempt });
  const again: Repetition = { kind: 'repetition', item, least, most, rounds: rounds + 1, from: attempt.at };
  attempt.steps = { first: item, rest: { first: again, rest: attempt.steps } };
  return true;
}

/** False where the attempt can go no further. */
function take(step: Step, attempt: Attempt, search: Search, fallbacks: Attempt[]): boolean {
  const { subject } = search;
  switch (step.kind) {
    case 'character':
      return attempt.at < subject.length && step.accepts(subject[attempt.at++]);
    case 'start':
      return attempt.at === 0;
    case 'end':
      return attempt.at === subject.length;
    case 'reference': {
      const text = subject.slice(...(attempt.spans[step.group] ?? [0, 0]));
      return subject.startsWith(text, (attempt.at += text.length) - text.length);
    }
    case 'group': {
      const { group, items } = step;
      if (group !== undefined)
        attempt.steps = { first: { kind: 'close', group, from: attempt.at }, rest: attempt.steps };
      attempt.steps = items.reduceRight<Steps>((rest, first) => ({ first, rest }), attempt.steps);
      return true;
    }
    case 'close':
      attempt.spans = Object.assign([...attempt.spans], { [step.group]: [step.from, attempt.at] });
      return true;
    case 'repetition':
      return repeat(step, attempt, search, fallbacks);
  }
}

/**
 * Backs up from the longest match, as XENIX does. That can take for ever, so it pauses now and then, which
 * JavaScript's own expressions cannot: the whole system would hang with them.
 */
export function* findMatch(items: Pattern[], search: Search): Generator<void, Spans | undefined> {
  const whole: Steps = { first: { kind: 'group', group: 0, items }, rest: undefined };
  let untilPause = STEPS_BETWEEN_PAUSES;
  for (let start = 0; start <= (search.anchored ? 0 : search.subject.length); start++) {
    const fallbacks: Attempt[] = [];
    let attempt: Attempt | undefined = { at: start, steps: whole, spans: [] };
    while (attempt) {
      if (!attempt.steps) return attempt.spans;
      const { first, rest }: NonNullable<Steps> = attempt.steps;
      attempt.steps = rest;
      if (!take(first, attempt, search, fallbacks)) attempt = fallbacks.pop();
      if (--untilPause > 0) continue;
      untilPause = STEPS_BETWEEN_PAUSES;
      yield;
    }
  }
  return undefined;
}
