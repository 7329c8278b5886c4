import { EMPTY_CELL, STYLE_SHIFT, clamp } from './screen.js';
import type { Screen } from './screen.js';
import { PLAIN, REVERSE, xtermStyle } from './style.js';
import type { Style } from './style.js';

export interface WindowSize {
  readonly columns: number;
  readonly rows: number;
}

/** Output for an xterm, which is left in its plain style after every batch. */
export class XtermText {
  private text = '';
  private style: Style = PLAIN;

  add(text: string, style: Style = this.style): void {
    if (style !== this.style) this.text += xtermStyle(style);
    this.style = style;
    this.text += text;
  }

  take(): string {
    this.add('', PLAIN);
    const { text } = this;
    this.text = '';
    return text;
  }
}

/**
 * Keeps the top left of an xterm's window looking like a Screen, by sending what differs.
 * A window that is too small shows the part with the cursor in it.
 */
export class XtermPainter {
  /** Shown over the top right corner. */
  notice = '';
  private readonly width: number;
  private readonly height: number;
  private readonly shown: Uint32Array;
  private top = 0;
  private left = 0;

  /** Starts by clearing the window. */
  constructor(
    private readonly screen: Screen,
    private readonly output: XtermText,
    window: WindowSize,
  ) {
    this.width = Math.min(screen.width, window.columns);
    this.height = Math.min(screen.shownHeight, window.rows);
    this.shown = new Uint32Array(this.width * this.height).fill(EMPTY_CELL);
    output.add(`\x1b[1;${this.height}r\x1b[H\x1b[J`, PLAIN);
  }

  paint(): void {
    const { row, shownColumn: column } = this.screen;
    this.top = clamp(this.top, row - this.height + 1, row);
    this.left = clamp(this.left, column - this.width + 1, column);
    for (let line = 0; line < this.height; line++) this.paintLine(line);
  }

  placeCursor(): void {
    this.moveTo(this.screen.row - this.top, this.screen.shownColumn - this.left);
  }

  /** Call before the screen scrolls: the top line goes into the window's history. */
  scroll(): void {
    this.paint();
    this.moveTo(this.height - 1, 0);
    this.output.add('\n', PLAIN);
    this.shown.copyWithin(0, this.width).fill(EMPTY_CELL, -this.width);
  }

  /** Gives the whole window back, with the cursor on a free line under what is shown. */
  leave(): void {
    this.notice = '';
    this.paint();
    const lastUsed = Math.floor(this.shown.findLastIndex((cell) => (cell & 0xffff) !== 0x20) / this.width);
    const cursorLine = this.screen.row - this.top;
    this.output.add('\x1b[r', PLAIN);
    this.moveTo(Math.max(lastUsed, cursorLine), 0);
    this.output.add(lastUsed >= cursorLine ? '\r\n' : '\x1b[J');
  }

  private wantedLine(line: number): Uint32Array {
    const cells = this.screen.shownRow(this.top + line).subarray(this.left, this.left + this.width);
    if (line > 0 || this.notice === '') return cells;
    const notice = this.notice.slice(0, this.width);
    const offset = this.width - notice.length;
    return cells.map((cell, at) =>
      at < offset ? cell : notice.charCodeAt(at - offset) | ((PLAIN | REVERSE) << STYLE_SHIFT),
    );
  }

  private paintLine(line: number): void {
    const wanted = this.wantedLine(line);
    const base = line * this.width;
    let [start, end] = [0, this.width];
    while (start < end && wanted[start] === this.shown[base + start]) start++;
    if (start === end) return;
    while (wanted[end - 1] === this.shown[base + end - 1]) end--;
    const used = wanted.findLastIndex((cell) => cell !== EMPTY_CELL) + 1;
    this.moveTo(line, start);
    for (const cell of wanted.subarray(start, Math.min(end, used))) {
      this.output.add(String.fromCharCode(cell & 0xffff), cell >>> STYLE_SHIFT);
    }
    if (end > used) this.output.add('\x1b[K', PLAIN);
    this.shown.set(wanted, base);
  }

  private moveTo(line: number, column: number): void {
    this.output.add(`\x1b[${line + 1};${column + 1}H`);
  }
}
