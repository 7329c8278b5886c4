import type { ByteString } from '../../base/bytes.js';
import { SGTTY_SIZE } from '../../tty/sgtty.js';
import { TERMIO_SIZE } from '../../tty/termio.js';
import type { Guest } from '../bridge/guest.js';
import { STDIO } from '../stdio/stream.js';
import { BACKSPACE, ENTRY, ENTRY_SIZE, PAD, SPEED, textOf, UP } from '../termcap/state.js';
import { ENVIRON, variable } from '../bridge/variable.js';
import type { Variable } from '../bridge/variable.js';

export const OK = 1;
export const ERR = 0;
export const TERMINAL_NAME_SIZE = 50;
export const TEXT_SPACE_SIZE = 512;

/** What a program sees under the names in guest/include/curses.h, and what curses keeps for itself. */
export const STATE = {
  standardScreen: variable({ number: 400, symbol: '_stdscr', size: 2 }),
  shownScreen: variable({ number: 401, symbol: '_curscr', size: 2 }),
  lines: variable({ number: 402, symbol: '_LINES', size: 2 }),
  columns: variable({ number: 403, symbol: '_COLS', size: 2 }),
  usesDefaultType: variable({ number: 404, symbol: '_My_term', size: 1 }),
  defaultType: variable({ number: 405, symbol: '_Def_term', initial: () => ['unknown'] }),
  typeName: variable({ number: 406, symbol: '_ttytype', size: TERMINAL_NAME_SIZE }),
  descriptor: variable({ number: 407, symbol: '__tty_ch', initial: () => [1] }),
  modes: variable({ number: 408, symbol: '__tty', size: SGTTY_SIZE }),
  savedFlags: variable({ number: 409, symbol: '__res_flg', size: 2 }),
  echoes: variable({ number: 410, symbol: '__echoit', initial: () => [1] }),
  isRaw: variable({ number: 411, symbol: '__rawmode', size: 1 }),
  hasEnded: variable({ number: 412, symbol: '__endwin', size: 1 }),
  canAddress: variable({ number: 413, symbol: '_CA', size: 1 }),
  hasTabs: variable({ number: 414, symbol: '_GT', size: 1 }),
  keepsColumn: variable({ number: 415, symbol: '_NONL', size: 1 }),
  isUpperCase: variable({ number: 416, symbol: '_UPPERCASE', size: 1 }),
  firstModes: variable({ number: 417, symbol: 'curses_first_modes', size: TERMIO_SIZE }),
  entry: variable({ number: 418, symbol: 'curses_entry', size: ENTRY_SIZE }),
  textSpace: variable({ number: 419, symbol: 'curses_text_space', size: TEXT_SPACE_SIZE }),
  textSpaceUsed: variable({ number: 420, symbol: 'curses_text_space_used', size: 2 }),
};

/** Each is in a variable with its name in capitals. Its place in the list gives its number, so add at the end. */
function capabilities(first: number, size: number, ids: string): [string, Variable][] {
  return ids
    .split(' ')
    .map((id, index) => [id, variable({ number: first + index, symbol: `_${id.toUpperCase()}`, size })]);
}

export const FLAGS = new Map(capabilities(430, 1, 'am bs da db eo hz in mi ms nc os ul xn'));
export const TEXTS = new Map([
  ...capabilities(
    450,
    2,
    'al bt cd ce cl cm cr dc dl dm do ed ei ho ic im ip ll ma nd nl se sf so sr ta te ti uc ue us vb ve vs',
  ),
  ['up', UP],
  ['bc', BACKSPACE],
]);

export const CURSES = [
  ...Object.values(STATE),
  ...FLAGS.values(),
  ...TEXTS.values(),
  ENTRY,
  PAD,
  SPEED,
  ENVIRON,
  ...STDIO,
];

/** For a variable of one char. */
export function isSet(guest: Guest, flag: Variable): boolean {
  return guest.byte(guest.addressOf(flag)) !== 0;
}

export function setFlag(guest: Guest, flag: Variable, value: boolean): void {
  guest.setByte(guest.addressOf(flag), Number(value));
}

export function capability(guest: Guest, id: string): ByteString | undefined {
  return textOf(guest, TEXTS.get(id)!);
}
