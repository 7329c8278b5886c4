import type { Sleeping } from '../../base/wait-queue.js';
import { pointer, rest, text, textPointer } from '../bridge/c-types.js';
import { NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { allocate, HEAP } from '../memory/heap.js';
import { findMatch } from './matching.js';
import { MAX_GROUPS, parseBasic, parseExtended } from './parsing.js';
import { routine } from '../bridge/routine.js';
import { variable } from '../bridge/variable.js';

// In both dialects the compiled form is the text of the pattern, after a byte that is never 0.
const COMPILED_MARK = '\x01';

const MATCH_START = variable({ number: 540, symbol: '___loc1', size: 2 });
const START = variable({ number: 541, symbol: '_loc1', size: 2 });
const END = variable({ number: 542, symbol: '_loc2', size: 2 });
/** ed sets this to the end of the last match, so that a global substitution does not match there again. */
const BARRED = variable({ number: 543, symbol: '_locs', size: 2 });
const ANCHORED = variable({ number: 544, symbol: '_circf', size: 2 });
const GROUP_COUNT = variable({ number: 545, symbol: '_nbra', size: 2 });
const GROUP_STARTS = variable({ number: 546, symbol: '_braslist', size: 2 * MAX_GROUPS });
const GROUP_ENDS = variable({ number: 547, symbol: '_braelist', size: 2 * MAX_GROUPS });

export const regcmp = routine({
  number: 540,
  args: { parts: rest },
  result: pointer,
  uses: HEAP,
  differs:
    'The compiled form is our own, so the output of the regcmp command cannot be used. A repetition of a repetition is an error.',
  *run(guest, { parts }) {
    let pattern = '';
    for (let at = parts; guest.word(at) !== NULL; at += 2) pattern += guest.text(guest.word(at));
    const block = parseExtended(pattern) ? yield* allocate(guest, pattern.length + 2) : NULL;
    return block && guest.setText(block, COMPILED_MARK + pattern);
  },
});

export const regex = routine({
  number: 541,
  args: { compiled: text, subject: textPointer, groups: rest },
  result: textPointer,
  uses: [MATCH_START],
  *run(guest, { compiled, subject, groups }) {
    const parsed = compiled.startsWith(COMPILED_MARK) ? parseExtended(compiled.slice(1)) : undefined;
    const searched = guest.text(subject);
    const spans =
      parsed && (yield* guest.takingTurns(findMatch(parsed.items, { subject: searched, anchored: false })));
    if (!parsed || !spans) return NULL;
    const [start, end] = spans[0]!;
    guest.set(MATCH_START, subject + start);
    parsed.targets.forEach((target, index) => {
      const span = spans[index + 1];
      if (span) guest.setText(guest.word(groups + 2 * target), searched.slice(...span));
    });
    return subject + end;
  },
});

/** What `compile` in regexp.h calls, once it has gathered the pattern. Gives 0 or the number of the error. */
export const _compile = routine({
  number: 542,
  args: { compiled: text },
  uses: [GROUP_COUNT],
  differs:
    'This is the inside of `compile`. Its compiled form is the pattern and two bytes, so error 50 comes at other sizes, and a group that is never closed is error 42.',
  run(guest, { compiled }) {
    const parsed = parseBasic(compiled.slice(1));
    if (typeof parsed === 'number') return parsed;
    guest.set(GROUP_COUNT, parsed.groups);
    return 0;
  },
});

/** Gives the address of the match, or nothing. */
function* match(
  guest: Guest,
  subject: number,
  compiled: string,
  anchored: boolean,
): Sleeping<number | undefined> {
  const parsed = parseBasic(compiled.slice(1));
  if (typeof parsed === 'number') return undefined;
  const search = { subject: guest.text(subject), anchored, barred: guest.get(BARRED) - subject };
  const spans = yield* guest.takingTurns(findMatch(parsed.items, search));
  if (!spans) return undefined;
  const [[start, end], ...groups] = spans.map((span) => span!.map((offset) => subject + offset));
  guest.set(END, end);
  [GROUP_STARTS, GROUP_ENDS].forEach((list, side) =>
    guest.setWords(
      guest.addressOf(list),
      groups.map((span) => span[side]),
    ),
  );
  return start;
}

const matching = {
  args: { subject: textPointer, compiled: text },
  uses: [START, END, BARRED, ANCHORED, GROUP_STARTS, GROUP_ENDS],
};

export const step = routine({
  ...matching,
  number: 543,
  *run(guest, { subject, compiled }) {
    const start = yield* match(guest, subject, compiled, guest.get(ANCHORED) !== 0);
    if (start !== undefined) guest.set(START, start);
    return start !== undefined;
  },
});

export const advance = routine({
  ...matching,
  number: 544,
  *run(guest, { subject, compiled }) {
    return (yield* match(guest, subject, compiled, true)) !== undefined;
  },
});
