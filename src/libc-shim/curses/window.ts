import type { Sleeping } from '../../base/wait-queue.js';
import { pointerTo } from '../bridge/c-types.js';
import type { CType } from '../bridge/c-types.js';
import { NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { allocate, release } from '../memory/heap.js';
import type { Variable } from '../bridge/variable.js';
import { STATE } from './state.js';

/** Where the words of a WINDOW lie, as guest/include/curses.h has it. */
const WORDS = {
  row: 0,
  column: 2,
  height: 4,
  width: 6,
  top: 8,
  left: 10,
  flags: 12,
  rows: 18,
  firstChanges: 20,
  lastChanges: 22,
  next: 24,
  parent: 26,
};
const OPTIONS = { clear: 14, leave: 15, scroll: 16 };
const WINDOW_SIZE = 28;

const AT_RIGHT_EDGE = 0o1;
export const FULL_SCREEN = 0o2;
export const IN_LAST_CORNER = 0o4;
/** In the flags, and in each cell. */
export const STANDOUT = 0o200;
export const BLANK = 0x20;
const UNCHANGED = -1;

export type Area = Readonly<Record<'height' | 'width' | 'top' | 'left', number>>;

export const windowPointer = pointerTo('WINDOW');
export const window: CType<Window> = {
  ...windowPointer,
  read: (guest, address) => new Window(guest, guest.word(address)),
  show: (guest, { address }) => windowPointer.show(guest, address),
};

/** A WINDOW. A subwindow's rows point into its parent's, and the two are in one ring. */
export class Window {
  constructor(
    readonly guest: Guest,
    readonly address: number,
  ) {}

  static in(guest: Guest, holder: Variable): Window {
    return new Window(guest, guest.get(holder));
  }

  /** All in one block of the heap. Gives its address, or NULL. */
  static *create(guest: Guest, area: Area, parent?: Window): Sleeping<number> {
    const { height, width, top, left } = area;
    const cellsOffset = WINDOW_SIZE + 6 * height;
    const size = cellsOffset + (parent ? 0 : height * width);
    const address = height > 0 && width > 0 ? yield* allocate(guest, size) : NULL;
    if (address === NULL) return NULL;
    guest.bytes(address, size).fill(0).fill(0xff, WINDOW_SIZE, cellsOffset).fill(BLANK, cellsOffset);
    const made = new Window(guest, address);
    const [rows, firstChanges, lastChanges] = [0, 1, 2].map(
      (table) => address + WINDOW_SIZE + 2 * height * table,
    );
    made.assign({
      ...area,
      rows,
      firstChanges,
      lastChanges,
      next: parent?.get('next') ?? address,
      parent: parent?.address ?? NULL,
    });
    parent?.assign({ next: address });
    for (let row = 0; row < height; row++) {
      const start = parent?.cellAddress(top - parent.get('top') + row, left - parent.get('left'));
      guest.setWord(rows + 2 * row, start ?? address + cellsOffset + row * width);
    }
    const [lines, columns] = [guest.get(STATE.lines), guest.get(STATE.columns)];
    const isFull = height === lines && width === columns;
    const atRight = left + width === columns;
    made.setOption('clear', isFull);
    made.assign({
      flags: atRight
        ? AT_RIGHT_EDGE | (isFull ? FULL_SCREEN : 0) | (top + height === lines ? IN_LAST_CORNER : 0)
        : 0,
    });
    return address;
  }

  get(field: keyof typeof WORDS): number {
    const address = this.address + WORDS[field];
    return WORDS[field] < WORDS.flags ? this.guest.int(address) : this.guest.word(address);
  }

  get area(): Area {
    return {
      height: this.get('height'),
      width: this.get('width'),
      top: this.get('top'),
      left: this.get('left'),
    };
  }

  assign(fields: Partial<Record<keyof typeof WORDS, number>>): void {
    for (const [field, value] of Object.entries(fields))
      this.guest.setWord(this.address + WORDS[field as keyof typeof WORDS], value);
  }

  option(name: keyof typeof OPTIONS): boolean {
    return this.guest.byte(this.address + OPTIONS[name]) !== 0;
  }

  setOption(name: keyof typeof OPTIONS, value: boolean): void {
    this.guest.setByte(this.address + OPTIONS[name], Number(value));
  }

  contains(row: number, column: number): boolean {
    return row >= 0 && row < this.get('height') && column >= 0 && column < this.get('width');
  }

  move(row: number, column: number): boolean {
    if (this.contains(row, column)) this.assign({ row, column });
    return this.contains(row, column);
  }

  /** The window's own bytes. */
  cells(row: number): Uint8Array {
    return this.guest.bytes(this.cellAddress(row, 0), this.get('width'));
  }

  /** Writes as many as fit, and notes those that differ in every window that shares them. */
  write(row: number, column: number, values: ArrayLike<number>): void {
    const cells = this.cells(row);
    const changed = [];
    for (let at = Math.max(column, 0); at < Math.min(column + values.length, cells.length); at++) {
      if (cells[at] !== values[at - column]) changed.push(at);
      cells[at] = values[at - column];
    }
    if (changed.length > 0) this.touch(row, changed[0], changed[changed.length - 1]);
  }

  blank(row: number, column = 0): void {
    this.write(
      row,
      column,
      this.cells(row).map(() => BLANK),
    );
  }

  erase(): void {
    for (let row = 0; row < this.get('height'); row++) this.blank(row);
    this.assign({ row: 0, column: 0 });
  }

  /** Moves the rows from `first` on up or down by one, and blanks the one that is left over. */
  shiftRows(first: number, direction: 'up' | 'down'): void {
    const rows = Array.from({ length: this.get('height') - first }, (_, index) => first + index);
    if (direction === 'down') rows.reverse();
    rows.forEach((row, index) =>
      index + 1 < rows.length ? this.write(row, 0, this.cells(rows[index + 1])) : this.blank(row),
    );
    this.touchRows(first);
  }

  touchRows(first = 0): void {
    for (let row = first; row < this.get('height'); row++) this.touch(row, 0, this.get('width') - 1);
  }

  /** The first and last column that may have changed since this was last asked. */
  takeChanges(row: number): [number, number] | undefined {
    const [first, last] = this.changeMarks(row);
    const range: [number, number] = [this.guest.int(first), this.guest.int(last)];
    this.guest.setWord(first, UNCHANGED);
    return range[0] === UNCHANGED ? undefined : range;
  }

  /** A window takes its subwindows with it. */
  destroy(): void {
    const ring = this.ring();
    ring[ring.length - 1].assign({ next: this.get('next') });
    for (const { address } of this.get('parent') === NULL ? ring : [this]) release(this.guest, address);
  }

  private ring(): Window[] {
    const addresses = new Set<number>();
    for (let at = this.address; !addresses.has(at); at = new Window(this.guest, at).get('next'))
      addresses.add(at);
    return Array.from(addresses, (address) => new Window(this.guest, address));
  }

  private touch(row: number, first: number, last: number): void {
    for (const other of this.ring()) {
      const [down, across] = [this.get('top') - other.get('top'), this.get('left') - other.get('left')];
      const [from, to] = [Math.max(0, first + across), Math.min(last + across, other.get('width') - 1)];
      if (from > to || !other.contains(row + down, from)) continue;
      const [earlierFrom, earlierTo] = other.takeChanges(row + down) ?? [from, to];
      const [firstMark, lastMark] = other.changeMarks(row + down);
      this.guest.setWord(firstMark, Math.min(from, earlierFrom));
      this.guest.setWord(lastMark, Math.max(to, earlierTo));
    }
  }

  private changeMarks(row: number): number[] {
    return [this.get('firstChanges') + 2 * row, this.get('lastChanges') + 2 * row];
  }

  private cellAddress(row: number, column: number): number {
    return this.guest.word(this.get('rows') + 2 * row) + column;
  }
}
