import { EMPTY_CELL, ERASE, STYLE_SHIFT } from '../console/screen.js';
import type { Screen } from '../console/screen.js';
import { DIM, PLAIN } from '../console/style.js';
import type { Style } from '../console/style.js';
import { TabStops } from '../console/tab-stops.js';
import { ASCII } from '../termio.js';

/** A cell's marks. */
const PROTECTED = 1;
const STARTS_ATTRIBUTE = 2;

/** How far an attribute reaches: over what is written next, or over the cells up to the next attribute. */
export type AttributeReach = 'character' | 'line' | 'page';

/**
 * A Wyse's screen as a form. Cells written while `writesProtected` is on are its captions. Once `protects` is on, the
 * cursor skips them, erasing spares them, and nothing scrolls. Places are indexes into the screen's cells.
 */
export class Page {
  readonly tabs = new TabStops();
  protects = false;
  writesProtected = false;
  inserts = false;
  scrolls = true;
  reach: AttributeReach = 'character';
  private attribute: Style = PLAIN;
  private protectedLook: Style = DIM;

  constructor(private readonly screen: Screen) {}

  get end(): number {
    return this.screen.cells.length;
  }

  get rowStart(): number {
    return this.screen.row * this.screen.width;
  }

  get rowEnd(): number {
    return this.rowStart + this.screen.width;
  }

  isProtected(place: number): boolean {
    return (this.screen.marks[place] & PROTECTED) !== 0;
  }

  /** `draw` puts one character on the screen. */
  write(draw: () => void): void {
    const { screen } = this;
    this.skipProtected(1);
    if (this.inserts) this.insertCharacters(1);
    const { offset, wraps } = screen;
    if (this.isGuarded(offset)) return;
    const attribute = this.reach === 'character' ? this.attribute : this.attributeAt(offset);
    screen.pen.style = attribute | (this.writesProtected ? this.protectedLook : 0);
    screen.marks[offset] = (screen.marks[offset] & ~PROTECTED) | (this.writesProtected ? PROTECTED : 0);
    const returnsHome = wraps && offset === this.end - 1 && !this.mayScroll();
    if (returnsHome) screen.wraps = false;
    draw();
    screen.pen.style = PLAIN;
    screen.wraps = wraps;
    if (returnsHome) this.goTo(0);
    this.skipProtected(1);
  }

  setAttribute(style: Style): void {
    const { screen } = this;
    this.attribute = style;
    if (this.reach === 'character') return;
    screen.showWhole();
    screen.marks[screen.offset] |= STARTS_ATTRIBUTE;
    const end = this.reach === 'line' ? this.rowEnd : this.end;
    let place = screen.offset;
    do this.restyle(place++, style);
    while (place < end && !(screen.marks[place] & STARTS_ATTRIBUTE));
  }

  setUnprotectedAttribute(style: Style): void {
    this.screen.showWhole();
    for (let place = 0; place < this.end; place++) if (!this.isProtected(place)) this.restyle(place, style);
  }

  /** It applies to what is protected already. `isAdded` keeps the flags that are there. */
  setProtectedLook(flags: Style, isAdded: boolean): void {
    const before = this.protectedLook;
    this.protectedLook = isAdded ? before | flags : flags;
    for (let place = 0; place < this.end; place++)
      if (this.isProtected(place)) this.restyle(place, (this.screen.cells[place] >>> STYLE_SHIFT) & ~before);
  }

  moveTo(row: number, column: number): void {
    this.screen.moveTo(row, column);
    this.skipProtected(1);
  }

  left(): void {
    if (this.screen.column > 0) this.screen.moveAcross(-1);
    else if (this.screen.wraps && (this.screen.row > 0 || this.protects)) this.goTo(this.screen.offset - 1);
    this.skipProtected(-1);
  }

  right(): void {
    const { screen } = this;
    if (screen.column < screen.width - 1) screen.moveAcross(1);
    else if (screen.wraps) return this.newLine();
    this.skipProtected(1);
  }

  /** From the top row it goes to the bottom one, or with `scrolls` makes room above. */
  up(scrolls: boolean): void {
    const { screen } = this;
    if (scrolls && this.mayScroll()) screen.reverseLineFeed();
    else this.goTo(screen.offset - screen.width);
    this.skipProtected(-1);
  }

  down(): void {
    if (this.mayScroll()) this.screen.lineFeed();
    else this.goTo(this.screen.offset + this.screen.width);
    this.skipProtected(1);
  }

  carriageReturn(): void {
    this.screen.carriageReturn();
    this.skipProtected(1);
  }

  newLine(): void {
    this.screen.carriageReturn();
    this.down();
  }

  /** To the next or previous tab stop or, in a form, field. */
  tab(direction: 1 | -1): void {
    const { column, width, offset } = this.screen;
    const startsField = (place: number): boolean =>
      !this.isProtected(place) && (place === 0 || this.isProtected(place - 1));
    if (this.protects) return this.goTo(this.find(offset + direction, direction, startsField) ?? offset);
    const stop = direction > 0 ? this.tabs.after(column, width) : this.tabs.before(column);
    this.screen.moveAcross((stop ?? column) - column);
  }

  /** With a negative count, deletes. */
  insertCharacters(count: number): void {
    if (this.protects) this.screen.shift(this.screen.offset, this.fieldEnd(), count);
    else this.screen.insertCharacters(count);
  }

  insertLines(count: number): void {
    if (this.protects) return;
    this.screen.insertLines(this.screen.row, count);
    this.screen.carriageReturn();
  }

  /** Captions and all. */
  clear(): void {
    this.protects = this.writesProtected = false;
    this.screen.eraseInDisplay(ERASE.all);
  }

  eraseField(): void {
    if (this.protects) this.fill(this.screen.offset, this.fieldEnd());
    else this.screen.eraseInLine(ERASE.toEnd);
  }

  /** Spares the captions of a form, unless `all`. */
  fill(
    start: number,
    end: number,
    character: number = ASCII.space,
    { all = false, protect = false } = {},
  ): void {
    const { screen } = this;
    screen.showWhole();
    for (let place = start; place < end; place++) {
      if (!all && this.isGuarded(place)) continue;
      screen.cells[place] = (EMPTY_CELL & ~0xffff) | character;
      screen.marks[place] = protect ? PROTECTED : 0;
      if (protect) this.restyle(place, PLAIN);
    }
  }

  /** What the send commands give for one stretch. `mark` wraps each run of captions, or stands for it. */
  textOf(start: number, end: number, mark: (caption: string) => string): string {
    let text = '';
    for (let from = start, to = start; from < end; from = to) {
      while (to < end && this.isGuarded(to) === this.isGuarded(from)) to++;
      const run = String.fromCharCode(...this.screen.cells.subarray(from, to));
      text += this.isGuarded(from) ? mark(run) : run;
    }
    return text;
  }

  skipProtected(direction: 1 | -1): void {
    const { offset } = this.screen;
    if (this.isGuarded(offset))
      this.goTo(this.find(offset, direction, (place) => !this.isProtected(place)) ?? offset);
  }

  private isGuarded(place: number): boolean {
    return this.protects && this.isProtected(place);
  }

  private mayScroll(): boolean {
    return this.scrolls && !this.protects;
  }

  /** Going round the page, from its end to its start. */
  private find(from: number, direction: number, isWanted: (place: number) => boolean): number | undefined {
    for (let step = 0; step < this.end; step++) {
      const place = (from + direction * step + 2 * this.end) % this.end;
      if (isWanted(place)) return place;
    }
    return undefined;
  }

  private goTo(place: number): void {
    const { width } = this.screen;
    const within = (place + this.end) % this.end;
    this.screen.moveTo(Math.floor(within / width), within % width);
  }

  private fieldEnd(): number {
    let place = this.screen.offset;
    while (place < this.rowEnd && !this.isProtected(place)) place++;
    return place;
  }

  private attributeAt(place: number): Style {
    const style = this.screen.cells[place] >>> STYLE_SHIFT;
    return this.isProtected(place) ? style & ~this.protectedLook : style;
  }

  private restyle(place: number, style: Style): void {
    const look = this.isProtected(place) ? this.protectedLook : 0;
    this.screen.cells[place] = (this.screen.cells[place] & 0xffff) | ((style | look) << STYLE_SHIFT);
  }
}
