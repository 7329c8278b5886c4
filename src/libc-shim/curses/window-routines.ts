import type { Sleeping } from '../../base/wait-queue.js';
import { int, nothing } from '../bridge/c-types.js';
import { refresh } from './display.js';
import { CURSES, ERR, OK, STATE } from './state.js';
import { BLANK, IN_LAST_CORNER, Window, window, windowPointer } from './window.js';
import type { Area } from './window.js';
import { NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { routine } from '../bridge/routine.js';
import type { Routine } from '../bridge/routine.js';

const uses = CURSES;
const area = { height: int, width: int, top: int, left: int };

function screenArea(guest: Guest): Area {
  return { height: guest.get(STATE.lines), width: guest.get(STATE.columns), top: 0, left: 0 };
}

/** A size of 0 reaches to the edge of `outer`. */
function extended({ height, width, top, left }: Area, outer: Area): Area {
  return {
    height: height || outer.top + outer.height - top,
    width: width || outer.left + outer.width - left,
    top,
    left,
  };
}

function liesWithin({ height, width, top, left }: Area, outer: Area): boolean {
  return (
    top >= outer.top &&
    left >= outer.left &&
    top + height <= outer.top + outer.height &&
    left + width <= outer.left + outer.width
  );
}

function onWindow(number: number, change: (window: Window, row: number, column: number) => void): Routine {
  return routine({
    number,
    args: { window },
    uses,
    run(_, { window }) {
      change(window, window.get('row'), window.get('column'));
      return OK;
    },
  });
}

export const newwin = routine({
  number: 420,
  args: area,
  result: windowPointer,
  uses,
  run: (guest, wanted) => Window.create(guest, extended(wanted, screenArea(guest))),
});

export const subwin = routine({
  number: 421,
  args: { parent: window, ...area },
  result: windowPointer,
  uses,
  differs: 'A subwindow goes on sharing the right cells after scroll, insertln and deleteln.',
  run: (guest, { parent, ...wanted }) =>
    liesWithin(wanted, parent.area) ? Window.create(guest, extended(wanted, parent.area), parent) : NULL,
});

export const delwin = onWindow(422, (window) => window.destroy());
export const touchwin = onWindow(423, (window) => window.touchRows());
export const werase = onWindow(424, (window) => window.erase());
export const wclrtoeol = onWindow(425, (window, row, column) => window.blank(row, column));
export const winsertln = onWindow(426, (window, row) => window.shiftRows(row, 'down'));
export const wdeleteln = onWindow(427, (window, row) => window.shiftRows(row, 'up'));
export const wdelch = onWindow(428, (window, row, column) =>
  window.write(row, column, [...window.cells(row).subarray(column + 1), BLANK]),
);

/** As on XENIX, it also sends the cursor home. */
export const wclrtobot = onWindow(429, (window, first, column) => {
  for (let row = first; row < window.get('height'); row++) window.blank(row, row === first ? column : 0);
  window.move(0, 0);
});

/** Clearing curscr clears stdscr, and at once. */
export const wclear = routine({
  number: 430,
  args: { window },
  uses,
  *run(guest, { window }): Sleeping<number> {
    const isShown = window.address === guest.get(STATE.shownScreen);
    const target = isShown ? Window.in(guest, STATE.standardScreen) : window;
    target.erase();
    target.setOption('clear', true);
    if (isShown) yield* refresh(target);
    return OK;
  },
});

export const wmove = routine({
  number: 431,
  args: { window, row: int, column: int },
  uses,
  run: (_, { window, row, column }) => window.move(row, column),
});

export const mvwin = routine({
  number: 432,
  args: { window, top: int, left: int },
  uses,
  run(guest, { window, top, left }) {
    if (!liesWithin({ ...window.area, top, left }, screenArea(guest))) return ERR;
    window.assign({ top, left });
    window.touchRows();
    return OK;
  },
});

/** The cursor goes up with its row. */
export const scroll = routine({
  number: 433,
  args: { window },
  uses,
  run(_, { window }) {
    if (!window.option('scroll')) return ERR;
    window.shiftRows(0, 'up');
    window.move(window.get('row') - 1, window.get('column'));
    return OK;
  },
});

export const box = routine({
  number: 434,
  args: { window, vertical: int, horizontal: int },
  result: nothing,
  uses,
  run(_, { window, vertical, horizontal }) {
    const { height, width } = window.area;
    const corner = !window.option('scroll') && window.get('flags') & IN_LAST_CORNER ? BLANK : vertical;
    for (let row = 0; row < height; row++) {
      const isEdge = row === 0 || row === height - 1;
      if (isEdge)
        window.write(
          row,
          0,
          window.cells(row).map(() => horizontal),
        );
      for (const column of [0, width - 1]) window.write(row, column, [isEdge ? corner : vertical]);
    }
    window.touchRows();
  },
});

function copying(number: number, copiesBlanks: boolean): Routine {
  return routine({
    number,
    args: { source: window, target: window },
    result: nothing,
    uses,
    run(_, { source, target }) {
      const [down, across] = [source.get('top') - target.get('top'), source.get('left') - target.get('left')];
      for (let row = 0; row < source.get('height'); row++) {
        if (!target.contains(row + down, 0)) continue;
        const under = target.cells(row + down);
        target.write(
          row + down,
          across,
          source
            .cells(row)
            .map((cell, column) => (copiesBlanks || cell !== BLANK ? cell : under[column + across])),
        );
      }
    },
  });
}

export const overlay = {
  ...copying(435, false),
  differs:
    "Like overwrite, it copies exactly where the two windows overlap on the screen, and leaves the cursor. XENIX's misplaces the copy unless both start at the top left corner.",
};
export const overwrite = copying(436, true);
