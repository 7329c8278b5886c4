// XENIX's own semaphores and shared data.
import { SD_CREAT, SD_NOWAIT, SD_UNLOCK, SD_WRITE } from '../../../src/abi/flags.js';
import { toByteString } from '../../../src/base/bytes.js';
import { type Draft, type Move, type Moves, type Subject, VARIABLE } from '../draft.js';
import {
  ACTORS,
  AFTER_SUCCESS,
  BUFFER,
  farPointer,
  FORGETS,
  octal,
  type Operand,
  PATTERN,
  variable,
} from '../protocol.js';
import { DONE, quoted } from '../results.js';

const SHARED_BYTES = 4;

const semaphoreSlot = (draft: Draft): number => VARIABLE.semaphore + Number(draft.chance(20));
const semaphore = (draft: Draft): Operand =>
  draft.chance(90) ? variable(semaphoreSlot(draft)) : draft.descriptor();

const SEMAPHORE_MOVES: Moves = [
  [
    5,
    (draft) =>
      draft.addOpening('creatsem', [draft.path('semaphore'), octal(draft.mode())], {
        variable: semaphoreSlot(draft),
      }),
  ],
  [7, (draft) => draft.addOpening('opensem', [draft.path('semaphore')], { variable: semaphoreSlot(draft) })],
  [7, (draft) => draft.add('nbwaitsem', [semaphore(draft)])],
  [2, (draft) => draft.add('waitsem', [semaphore(draft)])],
  [7, (draft) => draft.add('sigsem', [semaphore(draft)])],
  [3, (draft) => draft.add('close', [semaphore(draft)])],
  [1, (draft) => draft.add('unlink', [draft.path('semaphore')])],
];

export function peek(draft: Draft, slot: number, flags = 0): void {
  draft.add('copy', [farPointer(BUFFER, 'buffer'), variable(slot, () => true), SHARED_BYTES], {
    flags,
    shown: SHARED_BYTES,
    show: ({ data }) => quoted(toByteString(data)),
  });
}

export function poke(draft: Draft, slot: number, flags = 0): void {
  const letters = farPointer(PATTERN + draft.below(26), 'letters');
  draft.add('copy', [variable(slot, () => true), letters, SHARED_BYTES], { ...DONE, flags });
}

/** The kernel has one call for shared data and shared memory, and so reads a selector in every model. */
export function detach(draft: Draft, slot: number): void {
  draft.add('sdfree', [variable(slot, () => true)], { variable: slot, flags: FORGETS });
}

const dataSlot = (draft: Draft): number => VARIABLE.data + Number(draft.chance(20));
const address = (slot: number): Operand => variable(slot, ({ farData }) => farData);

const sdget: Move = (draft) => {
  const flags = draft.flags([SD_WRITE, 75], [SD_CREAT, 45], [SD_UNLOCK, 25]);
  const operands = [draft.path('data'), flags, draft.pick([9, 99, 511, 600]), octal(draft.mode())];
  draft.add('sdget', operands, { ...DONE, variable: dataSlot(draft) });
};

const visit: Move = (draft) => {
  const slot = dataSlot(draft);
  const writes = draft.chance(50);
  draft.add('sdenter', [address(slot), SD_NOWAIT | (writes ? SD_WRITE : 0)]);
  (writes ? poke : peek)(draft, slot, AFTER_SUCCESS);
  draft.add('sdleave', [address(slot)], { flags: AFTER_SUCCESS });
};

const SHARED_DATA_MOVES: Moves = [
  [10, sdget],
  [5, visit],
  [
    3,
    (draft) => draft.add('sdenter', [address(dataSlot(draft)), draft.flags([SD_WRITE, 50], [SD_NOWAIT, 70])]),
  ],
  [4, (draft) => draft.add('sdleave', [address(dataSlot(draft))])],
  [3, (draft) => draft.add('sdgetv', [address(dataSlot(draft))])],
  [1, (draft) => draft.add('sdwaitv', [address(dataSlot(draft)), draft.below(3)])],
  [3, (draft) => detach(draft, dataSlot(draft))],
  [1, (draft) => draft.add('unlink', [draft.path('data')])],
];

export const SEMAPHORES: Subject = {
  moves: SEMAPHORE_MOVES,
  begin(draft) {
    const more = { variable: VARIABLE.semaphore };
    if (draft.actor === ACTORS[0]) draft.addOpening('creatsem', ['s', octal(0o666)], more);
    else draft.addOpening('opensem', ['s'], more);
  },
};

export const SHARED_DATA: Subject = {
  moves: SHARED_DATA_MOVES,
  begin(draft) {
    const flags =
      draft.actor === ACTORS[0]
        ? SD_CREAT | SD_WRITE | draft.flags([SD_UNLOCK, 25])
        : draft.flags([SD_WRITE, 80]);
    draft.add('sdget', ['m', flags, 99, octal(0o666)], { ...DONE, variable: VARIABLE.data });
  },
};
