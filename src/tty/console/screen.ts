import { ASCII, TAB_WIDTH } from '../termio.js';
import { Pen } from './pen.js';
import { PLAIN, UNDERLINE } from './style.js';

export const COLUMNS = 80;
export const ROWS = 25;

/** A cell is a UTF-16 unit, with its Style in the bits above. */
export const STYLE_SHIFT = 16;
export const EMPTY_CELL = ASCII.space | (PLAIN << STYLE_SHIFT);

/** The parameter of the erasing sequences. */
export const ERASE = { toEnd: 0, fromStart: 1, all: 2 } as const;

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(highest, value));
}

/**
 * The cells and cursor of the console. Unlike an xterm it wraps as soon as the last column is
 * written, and fills what it erases with the current colours, reversed or not.
 */
export class Screen {
  readonly cells = new Uint32Array(ROWS * COLUMNS).fill(EMPTY_CELL);
  readonly pen = new Pen();
  row = 0;
  column = 0;
  wraps = true;
  cursorVisible = true;

  /** Each row, 80 characters long. */
  rows(): string[] {
    return Array.from({ length: ROWS }, (_, row) =>
      String.fromCharCode(...this.cells.subarray(row * COLUMNS, (row + 1) * COLUMNS)),
    );
  }

  put(character: number): void {
    this.cells[this.offset()] = character | (this.pen.style << STYLE_SHIFT);
    this.advanceTo(this.column + 1);
  }

  tab(): void {
    this.advanceTo(this.column + TAB_WIDTH - (this.column % TAB_WIDTH));
  }

  carriageReturn(): void {
    this.column = 0;
  }

  lineFeed(): void {
    this.descend();
  }

  moveAcross(columns: number): void {
    this.column = clamp(this.column + columns, 0, COLUMNS - 1);
  }

  moveTo(row: number, column: number): void {
    this.row = clamp(row, 0, ROWS - 1);
    this.column = clamp(column, 0, COLUMNS - 1);
  }

  eraseInLine(part: number): void {
    this.erasePart(part, this.row * COLUMNS, this.lineEnd());
  }

  eraseInDisplay(part: number): void {
    this.erasePart(part, 0, this.cells.length);
    if (part === ERASE.all) this.moveTo(0, 0);
  }

  eraseCharacters(count: number): void {
    this.erase(this.offset(), Math.min(this.offset() + count, this.lineEnd()));
  }

  /** Inserts at the cursor or, with a negative count, deletes. */
  insertCharacters(count: number): void {
    this.shift(this.offset(), this.lineEnd(), count);
  }

  /** Inserts at `row` or, with a negative count, deletes. */
  insertLines(row: number, count: number): void {
    this.shift(row * COLUMNS, this.cells.length, count * COLUMNS);
  }

  /** There is nothing to see. */
  bell(): void {}

  /** The cursor has run off the end of a row. */
  protected wrap(): void {
    this.column = 0;
    this.descend();
  }

  /** The cursor has run off the bottom. */
  protected scroll(): void {
    this.shift(0, this.cells.length, -COLUMNS);
  }

  private descend(): void {
    if (this.row < ROWS - 1) this.row++;
    else this.scroll();
  }

  private advanceTo(column: number): void {
    if (column < COLUMNS) this.column = column;
    else if (this.wraps) this.wrap();
    else this.column = COLUMNS - 1;
  }

  private offset(): number {
    return this.row * COLUMNS + this.column;
  }

  private lineEnd(): number {
    return (this.row + 1) * COLUMNS;
  }

  private erasePart(part: number, start: number, end: number): void {
    if (part > ERASE.all) return;
    this.erase(
      part === ERASE.toEnd ? this.offset() : start,
      part === ERASE.fromStart ? this.offset() + 1 : end,
    );
  }

  private erase(start: number, end: number): void {
    this.cells.fill(ASCII.space | ((this.pen.style & ~UNDERLINE) << STYLE_SHIFT), start, end);
  }

  private shift(start: number, end: number, by: number): void {
    const distance = Math.min(Math.abs(by), end - start);
    if (by > 0) {
      this.cells.copyWithin(start + distance, start, end - distance);
      this.erase(start, start + distance);
    } else {
      this.cells.copyWithin(start, start + distance, end);
      this.erase(end - distance, end);
    }
  }
}
