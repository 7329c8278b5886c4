import { functionPointer, int, nothing, pointer, pointerTo, text, textPointer } from '../bridge/c-types.js';
import { NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { BAD_MOTION, flagIn, numberIn, textIn } from './entries.js';
import { Callback, routine } from '../bridge/routine.js';
import { BACKSPACE, ENTRY, loadEntry, motionTo, PAD, SPEED, textOf, UP, withPadding } from './state.js';
import { ENVIRON, variable } from '../bridge/variable.js';

const MOTION_SIZE = 64;
const MOTION = variable({ number: 505, symbol: 'tgoto_text', size: MOTION_SIZE });
const lookingUp = { args: { id: text }, uses: [ENTRY] };

export const tgetent = routine({
  number: 500,
  args: { buffer: pointer, name: text },
  uses: [ENTRY, ENVIRON],
  run: (guest, { buffer, name }) => loadEntry(guest, buffer, name),
});

export const tgetflag = routine({
  ...lookingUp,
  number: 501,
  run: (guest, { id }) => flagIn(textOf(guest, ENTRY) ?? '', id),
});
export const tgetnum = routine({
  ...lookingUp,
  number: 502,
  run: (guest, { id }) => numberIn(textOf(guest, ENTRY) ?? '', id),
});

export const tgetstr = routine({
  number: 503,
  args: { id: text, area: pointerTo('char *') },
  result: textPointer,
  uses: [ENTRY],
  run(guest, { id, area }) {
    const value = textIn(textOf(guest, ENTRY) ?? '', id);
    if (value === undefined) return NULL;
    const address = guest.setText(guest.word(area), value);
    guest.setWord(area, address + value.length + 1);
    return address;
  },
});

export const tgoto = routine({
  number: 504,
  args: { template: textPointer, column: int, row: int },
  result: textPointer,
  uses: [MOTION, UP, BACKSPACE],
  run(guest, { template, column, row }) {
    const filled = template === NULL ? BAD_MOTION : motionTo(guest, guest.text(template), column, row);
    return guest.setText(guest.addressOf(MOTION), filled.slice(0, MOTION_SIZE - 1));
  },
});

function sendFrom(
  guest: Guest,
  { text, lines, put }: Record<'text' | 'lines' | 'put', number>,
  index: number,
): Callback | void {
  const output = text === NULL ? '' : withPadding(guest, guest.text(text), lines);
  if (index < output.length) return new Callback(put, [(output.charCodeAt(index) << 24) >> 24], [index + 1]);
}

export const tputs = routine({
  number: 505,
  args: { text: textPointer, lines: int, put: functionPointer },
  result: nothing,
  uses: [PAD, SPEED],
  run: (guest, args) => sendFrom(guest, args, 0),
  resume: (guest, args, { state: [index] }) => sendFrom(guest, args, index),
});
