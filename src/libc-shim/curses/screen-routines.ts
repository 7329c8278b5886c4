import { TCGETA, TCSETA } from '../../abi/ioctls.js';
import { MAX_DESCRIPTORS } from '../../abi/limits.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { int, nothing, text, textPointer } from '../bridge/c-types.js';
import { Display, refresh, sendCapabilities } from './display.js';
import { changeModes, control, learnModes, MODE, restoreModes, saveModes } from './modes.js';
import {
  capability,
  CURSES,
  FLAGS,
  isSet,
  OK,
  setFlag,
  STATE,
  TERMINAL_NAME_SIZE,
  TEXT_SPACE_SIZE,
  TEXTS,
} from './state.js';
import { Window, window, windowPointer } from './window.js';
import { NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { BAD_MOTION, flagIn, numberIn, textIn } from '../termcap/entries.js';
import { routine } from '../bridge/routine.js';
import type { Routine } from '../bridge/routine.js';
import { STDERR } from '../stdio/stream.js';
import { ENTRY, environmentText, loadEntry, motionTo, PAD, textOf } from '../termcap/state.js';
import { isTerminal } from '../users/is-terminal.js';
import { variable } from '../bridge/variable.js';
import type { Variable } from '../bridge/variable.js';

const uses = CURSES;
const UNKNOWN_TERMINAL = 'xx|dumb:';
const SIZES = [
  { id: 'li', holder: STATE.lines, least: 6, usual: 24 },
  { id: 'co', holder: STATE.columns, least: 5, usual: 80 },
];

/** What the unctrl macro looks in. */
export const VISIBLE_FORMS = variable({
  number: 421,
  symbol: '__unctrl',
  initial: () =>
    Array.from({ length: 128 }, (_, code) =>
      code < 0x20 || code === 0x7f ? `^${String.fromCharCode(code ^ 0x40)}` : String.fromCharCode(code),
    ),
});

/** NULL if the terminal lacks it, or there is no room left. */
function keepText(guest: Guest, id: ByteString): number {
  const value = textIn(textOf(guest, ENTRY) ?? '', id);
  const used = guest.get(STATE.textSpaceUsed);
  if (value === undefined || used + value.length >= TEXT_SPACE_SIZE) return NULL;
  guest.set(STATE.textSpaceUsed, used + value.length + 1);
  return guest.setText(guest.addressOf(STATE.textSpace) + used, value);
}

function keepCapabilities(guest: Guest, entry: ByteString): void {
  const set = (id: string, address: number): void => guest.set(TEXTS.get(id)!, address);
  guest.set(STATE.textSpaceUsed, 0);
  for (const [id, flag] of FLAGS) setFlag(guest, flag, flagIn(entry, id));
  for (const id of TEXTS.keys()) set(id, keepText(guest, id));
  guest.setByte(guest.addressOf(PAD), textIn(entry, 'pc')?.charCodeAt(0) ?? 0);
  // A mode that takes up a cell on the screen is of no use.
  if (numberIn(entry, 'sg') > 0) set('so', NULL);
  if (numberIn(entry, 'ug') > 0) set('us', NULL);
  if (!capability(guest, 'so') && capability(guest, 'us')) {
    set('so', guest.get(TEXTS.get('us')!));
    set('se', guest.get(TEXTS.get('ue')!));
  }
  const canAddress = motionTo(guest, capability(guest, 'cm') ?? '%', 0, 0) !== BAD_MOTION;
  setFlag(guest, STATE.canAddress, canAddress);
  if (!canAddress) set('cm', NULL);
}

function* chooseTerminal(guest: Guest, type: ByteString): Sleeping<boolean> {
  const buffer = guest.addressOf(STATE.entry);
  const isKnown = (yield* loadEntry(guest, buffer, type || 'xx')) === 1;
  const entry = guest.text(isKnown ? buffer : guest.setText(buffer, UNKNOWN_TERMINAL));
  for (const { id, holder, least, usual } of SIZES) {
    const size = guest.get(holder) || numberIn(entry, id);
    guest.set(holder, size < least ? usual : size);
  }
  keepCapabilities(guest, entry);
  const name = entry.split(':')[0].split('|')[1] ?? type;
  guest.setText(guest.addressOf(STATE.typeName), name.slice(0, TERMINAL_NAME_SIZE - 1));
  return isKnown;
}

function* findTerminal(guest: Guest): Sleeping<void> {
  for (const descriptor of [STDERR, ...Array(MAX_DESCRIPTORS).keys()]) {
    if (yield* isTerminal(guest, descriptor)) return guest.set(STATE.descriptor, descriptor);
  }
}

export const initscr = routine({
  number: 400,
  result: windowPointer,
  uses,
  *run(guest) {
    yield* findTerminal(guest);
    yield* control(guest, TCGETA, STATE.firstModes);
    yield* learnModes(guest);
    const type = isSet(guest, STATE.usesDefaultType) ? '' : environmentText(guest, 'TERM');
    yield* chooseTerminal(guest, type || (textOf(guest, STATE.defaultType) ?? ''));
    const area = { height: guest.get(STATE.lines), width: guest.get(STATE.columns), top: 0, left: 0 };
    for (const holder of [STATE.shownScreen, STATE.standardScreen]) {
      if (guest.get(holder) !== NULL) Window.in(guest, holder).destroy();
      guest.set(holder, yield* Window.create(guest, area));
      if (guest.get(holder) === NULL) return NULL;
    }
    yield* sendCapabilities(guest, 'ti', 'vs');
    return guest.get(STATE.standardScreen);
  },
});

export const endwin = routine({
  number: 401,
  result: nothing,
  uses,
  *run(guest) {
    if (guest.get(STATE.shownScreen) === NULL) return;
    yield* restoreModes(guest);
    yield* control(guest, TCSETA, STATE.firstModes);
    yield* sendCapabilities(guest, 've', 'te');
    setFlag(guest, STATE.hasEnded, true);
  },
});

export const wrefresh = routine({
  number: 402,
  args: { window },
  uses,
  differs:
    'Draws the same screen with other control sequences. It leaves out the last cell of a terminal that would scroll, and goes on; XENIX stops there with ERR, or scrolls.',
  *run(_, { window }) {
    yield* refresh(window);
    return OK;
  },
});

export const mvcur = routine({
  number: 403,
  args: { fromRow: int, fromColumn: int, row: int, column: int },
  result: nothing,
  uses,
  run(guest, { fromRow, fromColumn, row, column }) {
    const display = Object.assign(new Display(guest), { row: fromRow, column: fromColumn });
    display.moveTo(row, column);
    return display.finish();
  },
});

export const setterm = routine({
  number: 404,
  args: { type: text },
  uses,
  run: (guest, { type }) => chooseTerminal(guest, type),
});
export const getcap = routine({
  number: 405,
  differs: 'It works; on XENIX initscr cuts the entry short, and getcap finds nothing.',
  args: { id: text },
  result: textPointer,
  uses,
  run: (guest, { id }) => keepText(guest, id),
});
export const gettmode = routine({ number: 406, result: nothing, uses, run: learnModes });
export const savetty = routine({ number: 407, result: nothing, uses, run: saveModes });
export const resetty = routine({ number: 408, uses, run: restoreModes });

/** The second name in a termcap entry, which is cut off after it. */
export const longname = routine({
  number: 409,
  args: { entry: textPointer, otherwise: textPointer },
  result: textPointer,
  run(guest, { entry, otherwise }) {
    const [first, second] = guest.text(entry).split(':')[0].split('|');
    return second === undefined ? otherwise : guest.setText(entry + first.length + 1, second);
  },
});

/** The routine that turns a mode on, and the one that turns it off. */
function switches(number: number, mode: number, record?: Variable): Routine[] {
  return [true, false].map((on, index) =>
    routine({
      number: number + index,
      uses,
      run(guest) {
        if (record) setFlag(guest, record, on);
        return changeModes(guest, on ? mode : 0, mode);
      },
    }),
  );
}

export const [raw, noraw] = switches(410, MODE.raw, STATE.isRaw);
export const [crmode, nocrmode] = switches(412, MODE.cbreak, STATE.isRaw);
export const [echo, noecho] = switches(414, MODE.echo, STATE.echoes);
export const [nl, nonl] = switches(416, MODE.newline);
