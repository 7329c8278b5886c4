import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { int, pointer, rest, text, textPointer } from '../bridge/c-types.js';
import { CURSES, ERR, OK, STATE, TEXTS } from './state.js';
import { addCharacter, addText, readCharacter, readLine } from './typing.js';
import { STANDOUT, Window, window } from './window.js';
import { formatFrom } from '../stdio/formatting.js';
import { NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { routine } from '../bridge/routine.js';
import type { Routine } from '../bridge/routine.js';
import { scan, textSource } from '../stdio/scanning.js';

const uses = CURSES;

export const waddch = routine({
  number: 440,
  args: { window, character: int },
  uses,
  run: (_, { window, character }) => addCharacter(window, character & 0xff),
});

export const waddstr = routine({
  number: 441,
  args: { window, text },
  uses,
  run: (_, { window, text }) => addText(window, text),
});

export const winsch = routine({
  number: 442,
  args: { window, character: int },
  uses,
  run(_, { window, character }) {
    const [row, column] = [window.get('row'), window.get('column')];
    window.write(row, column, [character & 0xff, ...window.cells(row).subarray(column)]);
    return OK;
  },
});

/** Gives the capability, or NULL on a terminal that has no way to stand out. */
function standing(number: number, id: 'so' | 'se'): Routine {
  return routine({
    number,
    args: { window },
    result: textPointer,
    uses,
    run(guest, { window }) {
      if (guest.get(TEXTS.get('so')!) === NULL) return NULL;
      window.assign({ flags: (window.get('flags') & ~STANDOUT) | (id === 'so' ? STANDOUT : 0) });
      return guest.get(TEXTS.get(id)!);
    },
  });
}

export const wstandout = standing(443, 'so');
export const wstandend = standing(444, 'se');

export const wgetch = routine({
  number: 445,
  args: { window },
  uses,
  differs:
    'With echo on and neither raw nor crmode, it reads in crmode. XENIX reads raw, so that Enter does not end a getstr.',
  run: (_, { window }) => readCharacter(window),
});

export const wgetstr = routine({
  number: 446,
  args: { window, buffer: pointer },
  uses,
  differs: 'The end of the input gives ERR, where XENIX reads on for ever.',
  *run(guest, { window, buffer }) {
    const { line, isWhole } = yield* readLine(window);
    guest.setText(buffer, line);
    return isWhole;
  },
});

type Formatting = (window: Window, format: ByteString, list: number) => Sleeping<number | boolean>;

/** The four forms: on stdscr or another window, and after a move or not. */
function forms(first: number, work: Formatting): Routine[] {
  const tail = { format: text, list: rest };
  const place = { row: int, column: int };
  const standard = (guest: Guest): Window => Window.in(guest, STATE.standardScreen);
  return [
    routine({
      number: first,
      args: tail,
      uses,
      run: (guest, { format, list }) => work(standard(guest), format, list),
    }),
    routine({
      number: first + 1,
      args: { window, ...tail },
      uses,
      run: (_, { window, format, list }) => work(window, format, list),
    }),
    routine({
      number: first + 2,
      args: { ...place, ...tail },
      uses,
      run: (guest, { row, column, format, list }) =>
        standard(guest).move(row, column) && work(standard(guest), format, list),
    }),
    routine({
      number: first + 3,
      args: { window, ...place, ...tail },
      uses,
      run: (_, { window, row, column, format, list }) =>
        window.move(row, column) && work(window, format, list),
    }),
  ];
}

export const [printw, wprintw, mvprintw, mvwprintw] = forms(447, (window, format, list) =>
  addText(window, formatFrom(window.guest, format, list)),
);

export const [scanw, wscanw, mvscanw, mvwscanw] = forms(451, function* (window, format, list) {
  const { line, isWhole } = yield* readLine(window);
  return isWhole ? yield* scan(window.guest, textSource(line), format, list) : ERR;
});
