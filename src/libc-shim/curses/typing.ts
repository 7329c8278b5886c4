import { fromByteString } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { EOF, STDIN, streamNumbered } from '../stdio/stream.js';
import { refresh } from './display.js';
import { changeModes, MODE } from './modes.js';
import { ERR, isSet, STATE } from './state.js';
import { BLANK, FULL_SCREEN, STANDOUT, Window } from './window.js';

const [BACKSPACE, TAB, NEWLINE, RETURN] = [8, 9, 10, 13];
const TAB_WIDTH = 8;

/** False, with the cursor where it was, at the bottom of a window that may not scroll. */
function* nextRow(window: Window, column: number): Sleeping<boolean> {
  if (window.move(window.get('row') + 1, column)) return true;
  if (!window.option('scroll')) return false;
  yield* refresh(window);
  window.shiftRows(0, 'up');
  window.assign({ column });
  return true;
}

export function* addCharacter(window: Window, code: number): Sleeping<boolean> {
  const [row, column] = [window.get('row'), window.get('column')];
  if (!window.contains(row, column)) return false;
  switch (code) {
    case BACKSPACE:
      return window.move(row, Math.max(0, column - 1));
    case RETURN:
      return window.move(row, 0);
    case TAB:
      return yield* addText(window, String.fromCharCode(BLANK).repeat(TAB_WIDTH - (column % TAB_WIDTH)));
    case NEWLINE:
      window.blank(row, column);
      return yield* nextRow(window, isSet(window.guest, STATE.keepsColumn) ? column : 0);
    default:
      window.write(row, column, [code | (window.get('flags') & STANDOUT)]);
      return window.move(row, column + 1) || (yield* nextRow(window, 0));
  }
}

export function* addText(window: Window, text: ByteString): Sleeping<boolean> {
  for (const code of fromByteString(text)) if (!(yield* addCharacter(window, code))) return false;
  return true;
}

/** As a signed char, or ERR when its echo would scroll the screen. The terminal does the echoing. */
export function* readCharacter(window: Window): Sleeping<number> {
  const { guest } = window;
  const { height, width, top, left } = window.area;
  const [row, column] = [window.get('row'), window.get('column')];
  if (
    !window.option('scroll') &&
    window.get('flags') & FULL_SCREEN &&
    row === height - 1 &&
    column === width - 1
  )
    return ERR;
  const echoes = isSet(guest, STATE.echoes);
  const wantsWholeLines = echoes && !isSet(guest, STATE.isRaw);
  if (wantsWholeLines) yield* changeModes(guest, MODE.cbreak, 0);
  const code = yield* streamNumbered(guest, STDIN).get();
  if (echoes && code !== EOF) {
    const shown = Window.in(guest, STATE.shownScreen);
    if (code >= BLANK && shown.move(top + row, left + column)) yield* addCharacter(shown, code);
    yield* addCharacter(window, code);
  }
  if (wantsWholeLines) yield* changeModes(guest, 0, MODE.cbreak);
  return (code << 24) >> 24;
}

/** Up to a newline, which is dropped. */
export function* readLine(window: Window): Sleeping<{ line: ByteString; isWhole: boolean }> {
  for (let line = ''; ;) {
    const code = yield* readCharacter(window);
    if (code === NEWLINE || code === ERR || code === EOF) return { line, isWhole: code === NEWLINE };
    line += String.fromCharCode(code & 0xff);
  }
}
