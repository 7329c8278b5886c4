import { ASCII, TAB_WIDTH } from '../termio.js';
import { Pen } from './pen.js';
import { PLAIN, REVERSE, UNDERLINE } from './style.js';

/** The size of the XENIX console. */
export const COLUMNS = 80;
export const ROWS = 25;
export const WIDE_COLUMNS = 132;

/** A cell is a UTF-16 unit, with its Style in the bits above. */
export const STYLE_SHIFT = 16;
export const EMPTY_CELL = ASCII.space | (PLAIN << STYLE_SHIFT);

/** The parameter of the erasing sequences. */
export const ERASE = { toEnd: 0, fromStart: 1, all: 2 } as const;

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(highest, value));
}

/**
 * The cells and cursor of a terminal. It starts as the console's, which unlike an xterm wraps as soon as
 * the last column is written, and fills what it erases with the current colours, reversed or not.
 */
export class Screen {
  width = COLUMNS;
  height = ROWS;
  cells = new Uint32Array(ROWS * COLUMNS).fill(EMPTY_CELL);
  /** Bits that an emulation keeps with each cell. They move and are erased with it. */
  marks = new Uint8Array(ROWS * COLUMNS);
  readonly pen = new Pen();
  row = 0;
  column = 0;
  /** The first and last rows that scroll. */
  top = 0;
  bottom = ROWS - 1;
  wraps = true;
  /** Whether the cursor waits in the last column until there is another character to write. */
  defersWrap = false;
  erasesWithPen = true;
  cursorVisible = true;
  /** Dark on light. */
  reversed = false;
  /** Whether the keypad's keys are to be told from the others. */
  applicationKeypad = false;
  private isWrapDue = false;
  /** Rows that hold half as many characters, each shown with a blank after it. */
  private doubled: boolean[] = Array.from({ length: ROWS }, () => false);
  /** Rows under the screen, which the cursor cannot reach. */
  private footer: readonly string[] = [];

  get shownHeight(): number {
    return this.height + this.footer.length;
  }

  get shownColumn(): number {
    return this.doubled[this.row] ? 2 * this.column : this.column;
  }

  /** The cursor's index in `cells`. */
  get offset(): number {
    return this.row * this.width + this.column;
  }

  /** The cells of a row as the user sees it. */
  shownRow(row: number): Uint32Array {
    const { width } = this;
    const cells =
      row < this.height
        ? this.cells.subarray(row * width, (row + 1) * width)
        : Uint32Array.from(
            this.footer[row - this.height].padEnd(width).slice(0, width),
            (character) => character.charCodeAt(0) | ((PLAIN | REVERSE) << STYLE_SHIFT),
          );
    const spread = this.doubled[row]
      ? cells.map((_, at) => (at % 2 ? (cells[at >> 1] & ~0xffff) | ASCII.space : cells[at >> 1]))
      : cells;
    return this.reversed ? spread.map((cell) => cell ^ (REVERSE << STYLE_SHIFT)) : spread;
  }

  /** Each row that is shown, at its full width. */
  rows(): string[] {
    return Array.from({ length: this.shownHeight }, (_, row) => String.fromCharCode(...this.shownRow(row)));
  }

  /** Keeps what fits, and lets the whole screen scroll. */
  resize(width: number, height: number): void {
    [this.top, this.bottom] = [0, height - 1];
    if (width === this.width && height === this.height) return;
    const cells = new Uint32Array(width * height).fill(EMPTY_CELL);
    const marks = new Uint8Array(width * height);
    for (let row = 0; row < Math.min(height, this.height); row++) {
      const [start, end] = [row * this.width, row * this.width + Math.min(width, this.width)];
      cells.set(this.cells.subarray(start, end), row * width);
      marks.set(this.marks.subarray(start, end), row * width);
    }
    Object.assign(this, { width, height, cells, marks });
    this.doubled = Array.from({ length: height }, () => false);
    this.place(this.row, this.column);
    this.resized();
  }

  setFooter(rows: readonly string[]): void {
    const before = this.footer.length;
    this.footer = rows;
    if (rows.length !== before) this.resized();
    if (rows.length > 0) this.showWhole();
  }

  /** For the cursor's row. */
  setDoubleWidth(isDoubled: boolean): void {
    if (isDoubled) this.showWhole();
    this.doubled[this.row] = isDoubled;
    this.place(this.row, this.column);
  }

  /** Carries out a wrap that was deferred, as the next character would. */
  settleWrap(): void {
    if (this.isWrapDue && this.wraps) this.wrap();
    this.isWrapDue = false;
  }

  put(character: number): void {
    this.settleWrap();
    this.draw(character);
    this.advanceTo(this.column + 1);
  }

  tab(): void {
    this.advanceTo(this.column + TAB_WIDTH - (this.column % TAB_WIDTH));
  }

  carriageReturn(): void {
    this.place(this.row, 0);
  }

  lineFeed(): void {
    this.descend();
  }

  reverseLineFeed(): void {
    if (this.row === this.top) this.insertLines(this.top, 1);
    else this.moveTo(this.row - 1, this.column);
  }

  moveAcross(columns: number): void {
    this.place(this.row, this.column + columns);
  }

  moveTo(row: number, column: number): void {
    this.place(row, column);
  }

  eraseInLine(part: number): void {
    this.erasePart(part, this.row * this.width, this.lineEnd());
  }

  /** Erasing all of it also goes to the top left. */
  eraseInDisplay(part: number): void {
    const { row, column } = this;
    this.erasePart(part, 0, this.cells.length);
    if (part === ERASE.toEnd) this.doubled.fill(false, column === 0 ? row : row + 1);
    if (part === ERASE.fromStart) this.doubled.fill(false, 0, row);
    if (part !== ERASE.all) return;
    this.doubled.fill(false);
    this.moveTo(0, 0);
  }

  eraseCharacters(count: number): void {
    this.erase(this.offset, Math.min(this.offset + count, this.lineEnd()));
  }

  /** Inserts at the cursor or, with a negative count, deletes. */
  insertCharacters(count: number): void {
    this.shift(this.offset, this.lineEnd(), count);
  }

  /** Inserts at `row` or, with a negative count, deletes, within the rows that scroll. */
  insertLines(row: number, count: number): void {
    if (row >= this.top && row <= this.bottom) this.shiftRows(row, count);
  }

  /** Moves the cells from `start` up to `end` along, and erases those that they leave. */
  shift(start: number, end: number, by: number): void {
    const distance = Math.min(Math.abs(by), end - start);
    for (const array of [this.cells, this.marks]) {
      if (by > 0) array.copyWithin(start + distance, start, end - distance);
      else array.copyWithin(start, start + distance, end);
    }
    if (by > 0) this.erase(start, start + distance);
    else this.erase(end - distance, end);
  }

  /** Call before changing cells other than through the methods above. */
  showWhole(): void {}

  /** There is nothing to see. */
  bell(): void {}

  protected draw(character: number): void {
    this.cells[this.offset] = character | (this.pen.style << STYLE_SHIFT);
  }

  protected resized(): void {}

  /** The cursor has run off the end of a row. */
  protected wrap(): void {
    this.column = 0;
    this.descend();
  }

  /** The cursor has run off the bottom. */
  protected scroll(): void {
    this.shiftRows(this.top, -1);
  }

  private descend(): void {
    if (this.row === this.bottom) this.scroll();
    else this.row++;
    this.place(this.row, this.column);
  }

  private place(row: number, column: number): void {
    this.row = clamp(row, 0, this.height - 1);
    this.column = clamp(column, 0, this.rowWidth() - 1);
    this.isWrapDue = false;
  }

  private advanceTo(column: number): void {
    if (column < this.rowWidth()) this.column = column;
    else if (this.wraps && !this.defersWrap) this.wrap();
    else [this.column, this.isWrapDue] = [this.rowWidth() - 1, this.wraps];
  }

  private rowWidth(): number {
    return this.doubled[this.row] ? this.width / 2 : this.width;
  }

  private lineEnd(): number {
    return (this.row + 1) * this.width;
  }

  private erasePart(part: number, start: number, end: number): void {
    if (part > ERASE.all) return;
    this.erase(part === ERASE.toEnd ? this.offset : start, part === ERASE.fromStart ? this.offset + 1 : end);
  }

  private erase(start: number, end: number): void {
    const style = this.erasesWithPen ? this.pen.style & ~UNDERLINE : PLAIN;
    this.cells.fill(ASCII.space | (style << STYLE_SHIFT), start, end);
    this.marks.fill(0, start, end);
  }

  private shiftRows(first: number, by: number): void {
    const end = this.bottom + 1;
    this.shift(first * this.width, end * this.width, by * this.width);
    if (!this.doubled.includes(true)) return;
    this.doubled = this.doubled.map((own, row, all) =>
      row < first || row >= end ? own : row - by >= first && row - by < end && all[row - by],
    );
  }
}
