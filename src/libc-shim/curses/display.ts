import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Guest } from '../bridge/guest.js';
import { STDOUT, streamNumbered } from '../stdio/stream.js';
import { motionTo, withPadding } from '../termcap/state.js';
import { capability, FLAGS, isSet, setFlag, STATE } from './state.js';
import { BLANK, FULL_SCREEN, STANDOUT, Window } from './window.js';

/** Gathers what must be sent to the terminal, and keeps `curscr` in step with it. */
export class Display {
  readonly shown: Window;
  row: number;
  column: number;
  private output = '';
  /** Echoed keys and the program's own output move the cursor unseen, so at first it is not trusted. */
  private isCursorKnown = false;
  private isStandingOut = false;

  constructor(private readonly guest: Guest) {
    this.shown = Window.in(guest, STATE.shownScreen);
    [this.row, this.column] = [this.shown.get('row'), this.shown.get('column')];
  }

  /** Nothing, if the terminal lacks the capability. */
  send(id: string, lines = 1): void {
    this.output += withPadding(this.guest, capability(this.guest, id) ?? '', lines);
  }

  /** A terminal that cannot clear its screen starts a new one below. */
  clear(): void {
    if (capability(this.guest, 'cl')) this.send('cl', this.shown.get('height'));
    else this.output += '\r\n';
    [this.row, this.column] = [0, 0];
  }

  moveTo(row: number, column: number): void {
    if (this.isCursorKnown && row === this.row && column === this.column) return;
    if (!isSet(this.guest, FLAGS.get('ms')!)) this.standOut(false);
    const template = capability(this.guest, 'cm');
    if (template) this.output += withPadding(this.guest, motionTo(this.guest, template, column, row), 1);
    else this.stepTo(row, column);
    [this.row, this.column, this.isCursorKnown] = [row, column, true];
  }

  /** Leaves out the last cell of a terminal that would scroll on showing it. */
  show(row: number, column: number, cell: number): void {
    const { height, width } = this.shown.area;
    const wraps = column === width - 1 && isSet(this.guest, FLAGS.get('am')!);
    if (wraps && row === height - 1) return;
    this.moveTo(row, column);
    this.print(cell);
    this.shown.cells(row)[column] = cell;
    [this.row, this.column] = wraps ? [row + 1, 0] : [row, column + 1];
    this.isCursorKnown = column < width - 1;
  }

  /** Puts it all in the buffer of stdout. */
  *finish(): Sleeping<void> {
    this.standOut(false);
    yield* streamNumbered(this.guest, STDOUT).write(this.output);
  }

  private print(cell: number): void {
    this.standOut((cell & STANDOUT) !== 0);
    this.output += String.fromCharCode(cell & ~STANDOUT);
  }

  private standOut(wanted: boolean): void {
    if (wanted !== this.isStandingOut) this.send(wanted ? 'so' : 'se');
    this.isStandingOut = wanted;
  }

  /** Without addressing: to the left edge, up or down, and across over what is already there. */
  private stepTo(row: number, column: number): void {
    const isAhead = row === this.row && column >= this.column;
    if (!isAhead) this.output += `\r${'\n'.repeat(Math.max(0, row - this.row))}`;
    for (let steps = this.row - row; steps > 0; steps--) this.send('up');
    for (let at = isAhead ? this.column : 0; at < column; at++) {
      this.print(this.shown.contains(row, at) ? this.shown.cells(row)[at] : BLANK);
    }
  }
}

export function* sendCapabilities(guest: Guest, ...ids: ByteString[]): Sleeping<void> {
  const display = new Display(guest);
  for (const id of ids) display.send(id);
  yield* display.finish();
}

function showChanges(display: Display, window: Window, cells: readonly Uint8Array[]): void {
  const { top, left } = window.area;
  cells.forEach((line, row) => {
    const [first, last] = window.takeChanges(row) ?? [0, -1];
    for (let column = first; column <= last; column++) {
      const isVisible = display.shown.contains(top + row, left + column);
      if (isVisible && display.shown.cells(top + row)[left + column] !== line[column])
        display.show(top + row, left + column, line[column]);
    }
  });
}

export function* refresh(window: Window): Sleeping<void> {
  const { guest } = window;
  if (isSet(guest, STATE.hasEnded)) yield* sendCapabilities(guest, 'vs', 'ti');
  setFlag(guest, STATE.hasEnded, false);
  const display = new Display(guest);
  const { shown } = display;
  const { height, top, left } = window.area;
  const cells = Array.from({ length: height }, (_, row) => window.cells(row).slice());
  const [row, column] = [window.get('row'), window.get('column')];
  const canGoUp = capability(guest, 'cm') ?? capability(guest, 'up');
  const wantsClear = window.option('clear') && window.get('flags') & FULL_SCREEN;
  if (wantsClear || shown.option('clear') || window.address === shown.address || !canGoUp) {
    display.clear();
    shown.erase();
    shown.setOption('clear', false);
    window.touchRows();
  }
  window.setOption('clear', false);
  showChanges(display, window, cells);
  if (!window.option('leave') && canGoUp) display.moveTo(top + row, left + column);
  else if (window.option('leave') && !window.move(display.row - top, display.column - left))
    window.move(0, 0);
  shown.assign({ row: display.row, column: display.column });
  yield* display.finish();
  yield* streamNumbered(guest, STDOUT).flush();
}
