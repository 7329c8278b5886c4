import { Screen } from './screen.js';
import { PLAIN } from './style.js';
import { XtermPainter, XtermText } from './xterm-painter.js';
import type { WindowSize } from './xterm-painter.js';

interface XtermWindow {
  size(): WindowSize;
  /** Whether a program is handling single keys, as a pager does, and so may count on 80 columns. */
  countsColumns(): boolean;
}

const SHOW_CURSOR = '\x1b[?25h';
const HIDE_CURSOR = '\x1b[?25l';
const KEYPAD_SEQUENCES = '\x1b=';
const KEYPAD_DIGITS = '\x1b>';
/** Moves down a line, which a newline would not do alone: hosts add a return to it. */
const INDEX = '\x1bD';

/**
 * A Screen that shows itself on an xterm. While output stays within the current line it is passed
 * on where the window's cursor is, at the window's width, like any command's. The first move to
 * another line, or clearing, takes over the screen's cells at the top of the window for good.
 */
export class XtermScreen extends Screen {
  /** Says how the window was too small, if it ever was while the full screen was in use. */
  complaint: string | undefined;
  private readonly output = new XtermText();
  private painter: XtermPainter | undefined;
  private cursorHidden = false;
  private keypadSwitched = false;

  constructor(private readonly window: XtermWindow) {
    super();
  }

  get fullScreen(): boolean {
    return this.painter !== undefined;
  }

  /** Whether the window is in a state that must be put right before anyone else uses it. */
  get holdsWindow(): boolean {
    return this.fullScreen || !this.cursorVisible || this.applicationKeypad;
  }

  /** What brings the window up to date. */
  takeOutput(): string {
    this.painter?.paint();
    this.painter?.placeCursor();
    this.hideCursor(!this.cursorVisible);
    this.switchKeypad(this.applicationKeypad);
    return this.output.take();
  }

  /** What gives the window back as it was found. */
  takeFarewell(): string {
    this.painter?.leave();
    this.hideCursor(false);
    this.switchKeypad(false);
    return this.output.take();
  }

  /** After a change of size, or when something else has used the window. */
  repaint(): void {
    if (this.painter) this.startPainting();
  }

  /** Shows a message of xrun's own over the full screen, if that is in use, or with '' takes it away. */
  showNotice(message: string): boolean {
    if (this.painter) this.painter.notice = message && ` xrun: ${message} `;
    return this.fullScreen;
  }

  override tab(): void {
    this.passOn('\t');
    super.tab();
  }

  override carriageReturn(): void {
    this.passOn('\r');
    super.carriageReturn();
  }

  override lineFeed(): void {
    this.passOn(this.column === 0 ? '\n' : INDEX, PLAIN);
    super.lineFeed();
  }

  override moveAcross(columns: number): void {
    if (columns !== 0)
      this.passOn(columns === -1 ? '\b' : `\x1b[${Math.abs(columns)}${columns > 0 ? 'C' : 'D'}`);
    super.moveAcross(columns);
  }

  override eraseInLine(part: number): void {
    this.passOn(`\x1b[${part}K`);
    super.eraseInLine(part);
  }

  override eraseCharacters(count: number): void {
    this.passOn(`\x1b[${count}X`);
    super.eraseCharacters(count);
  }

  override insertCharacters(count: number): void {
    this.passOn(count > 0 ? `\x1b[${count}@` : `\x1b[${-count}P`);
    super.insertCharacters(count);
  }

  override moveTo(row: number, column: number): void {
    this.takeWindow();
    super.moveTo(row, column);
  }

  override eraseInDisplay(part: number): void {
    this.takeWindow();
    super.eraseInDisplay(part);
  }

  override insertLines(row: number, count: number): void {
    this.takeWindow();
    super.insertLines(row, count);
  }

  override showWhole(): void {
    this.takeWindow();
  }

  override bell(): void {
    this.output.add('\x07');
  }

  protected override draw(character: number): void {
    this.passOn(String.fromCharCode(character));
    super.draw(character);
  }

  protected override resized(): void {
    this.repaint();
  }

  protected override wrap(): void {
    if (this.window.countsColumns()) this.passOn('\r\n', PLAIN);
    super.wrap();
  }

  protected override scroll(): void {
    if (this.top === 0 && this.bottom === this.height - 1) this.painter?.scroll();
    super.scroll();
  }

  private passOn(text: string, style = this.pen.style): void {
    if (!this.painter) this.output.add(text, style);
  }

  private hideCursor(hidden: boolean): void {
    if (hidden !== this.cursorHidden) this.output.add(hidden ? HIDE_CURSOR : SHOW_CURSOR);
    this.cursorHidden = hidden;
  }

  /** Only so does a window tell the keypad's keys from the others. */
  private switchKeypad(switched: boolean): void {
    if (switched !== this.keypadSwitched) this.output.add(switched ? KEYPAD_SEQUENCES : KEYPAD_DIGITS);
    this.keypadSwitched = switched;
  }

  /** What the window held is scrolled into its history, not erased. */
  private takeWindow(): void {
    if (this.painter) return;
    this.output.add('\n'.repeat(this.window.size().rows), PLAIN);
    this.startPainting();
  }

  private startPainting(): void {
    const size = this.window.size();
    this.painter = new XtermPainter(this, this.output, size);
    if (size.columns >= this.width && size.rows >= this.shownHeight) return;
    this.complaint = `the window is too small: it is ${size.columns}x${size.rows}, and XENIX needs ${this.width}x${this.shownHeight}`;
    this.showNotice(this.complaint);
  }
}
