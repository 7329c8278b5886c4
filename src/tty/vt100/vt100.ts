// DEC's VT100, with the editing and printing of the VT102, which programs of the time took for granted. parser.ts finds
// the sequences, rendition.ts has the attributes and character sets, and keyboard.ts what the keys send.
import type { ByteString } from '../../base/bytes.js';
import type { Console } from '../console/console.js';
import type { Emulation } from '../console/emulation.js';
import type { Key } from '../console/keys.js';
import { ANSI_PRINTING_ENDS, MEDIA_COPY } from '../console/printer-port.js';
import { COLUMNS, ERASE, STYLE_SHIFT, WIDE_COLUMNS, clamp } from '../console/screen.js';
import type { Screen } from '../console/screen.js';
import { PLAIN } from '../console/style.js';
import { TabStops } from '../console/tab-stops.js';
import { ASCII } from '../termio.js';
import { stringOfVt100Key } from './keyboard.js';
import { Vt100Parser } from './parser.js';
import type { Vt100Actions } from './parser.js';
import { asSeen, glyphInSet, withRendition } from './rendition.js';

const ROWS = 24;
/** A VT100 with the advanced video option. */
const IDENTITY = '\x1b[?1;2c';
const VT52_IDENTITY = '\x1b/Z';
/** No parity, eight bits, 9600 baud each way. */
const LINE_PARAMETERS = '1;1;112;112;1;0x';
const REPORT = { status: 5, cursor: 6, printer: 15 };
const TABS = { here: 0, all: 3 };

/** What ESC 7 saves, with the cursor. */
const WRITING = { rendition: PLAIN, sets: ['B', 'B'], activeSet: 0, origin: false };
const MODES = { inserts: false, newLine: false, applicationCursor: false, printsLines: false };

export class Vt100 implements Emulation, Vt100Actions {
  vt52 = false;
  private readonly parser = new Vt100Parser(this);
  private readonly screen: Screen;
  private tabs = new TabStops();
  private modes = { ...MODES };
  private writing = structuredClone(WRITING);
  private saved = { row: 0, column: 0, writing: structuredClone(WRITING) };

  constructor(private readonly console: Console) {
    this.screen = Object.assign(console.screen, { defersWrap: true, erasesWithPen: false });
    this.screen.resize(COLUMNS, ROWS);
  }

  interpret(byte: number): void {
    this.parser.take(byte);
  }

  stringOfKey(key: Key): ByteString | undefined {
    const { applicationKeypad } = this.screen;
    return stringOfVt100Key(key, { ...this.modes, vt52: this.vt52, applicationKeypad });
  }

  character(byte: number): void {
    const { screen, writing } = this;
    const { row, column } = screen;
    const filled = this.modes.printsLines ? screen.rows()[row] : undefined;
    screen.settleWrap();
    if (filled !== undefined && screen.column !== column) this.console.printRows([filled]);
    if (this.modes.inserts) screen.insertCharacters(1);
    screen.pen.style = asSeen(writing.rendition);
    const glyph = glyphInSet(writing.sets[writing.activeSet], byte);
    if (glyph) screen.put(glyph.charCodeAt(0));
    else this.console.showGlyph(byte);
    // A window that is passed an erasure fills it in the pen's style.
    screen.pen.style = PLAIN;
  }

  control(byte: number): void {
    const { screen } = this;
    if (byte >= ASCII.newline && byte <= ASCII.formFeed) {
      if (this.modes.printsLines) this.printCursorRow();
      if (this.modes.newLine) screen.carriageReturn();
      screen.lineFeed();
    } else if (byte === ASCII.return) screen.carriageReturn();
    else if (byte === ASCII.backspace) screen.moveAcross(-1);
    else if (byte === ASCII.tab) this.tab();
    else if (byte === ASCII.bell) screen.bell();
    else if (byte === ASCII.shiftOut) this.writing.activeSet = 1;
    else if (byte === ASCII.shiftIn) this.writing.activeSet = 0;
  }

  escape(sequence: string): void {
    const { screen } = this;
    if (sequence === '=' || sequence === '>') screen.applicationKeypad = sequence === '=';
    else if (this.vt52) this.vt52Escape(sequence);
    else if ('()'.includes(sequence[0])) this.writing.sets['()'.indexOf(sequence[0])] = sequence[1];
    else if (/^#[3-6]$/.test(sequence)) screen.setDoubleWidth(sequence !== '#5');
    else if (sequence === '#8') this.fillForAlignment();
    else if (sequence === '7') this.saveCursor();
    else if (sequence === '8') this.restoreCursor();
    else if (sequence === 'H') this.tabs.set(screen.column, true);
    else if (sequence === 'M') screen.reverseLineFeed();
    else if (sequence === 'Z') this.console.answer(IDENTITY);
    else if (sequence === 'c') this.reset();
    else if (sequence === 'D' || sequence === 'E') {
      if (sequence === 'E') screen.carriageReturn();
      screen.lineFeed();
    }
  }

  controlSequence(name: string, parameters: number[]): void {
    const { screen, console } = this;
    const { row, column, top, bottom } = screen;
    const [first = 0, second = 0] = parameters;
    const count = first || 1;
    switch (name) {
      case 'A':
        return screen.moveTo(Math.max(row - count, row >= top ? top : 0), column);
      case 'B':
        return screen.moveTo(Math.min(row + count, row <= bottom ? bottom : ROWS), column);
      case 'C':
        return screen.moveAcross(count);
      case 'D':
        return screen.moveAcross(-count);
      case 'H':
      case 'f':
        return this.address(count - 1, second - 1);
      case 'J':
        screen.eraseInDisplay(first);
        return screen.moveTo(row, column);
      case 'K':
        return screen.eraseInLine(first);
      case 'X':
        return screen.eraseCharacters(count);
      case '@':
      case 'P':
        return screen.insertCharacters(name === '@' ? count : -count);
      case 'L':
      case 'M':
        if (row < top || row > bottom) return;
        screen.insertLines(row, name === 'L' ? count : -count);
        return screen.carriageReturn();
      case 'r':
        return this.setMargins(count - 1, Math.min(second || ROWS, ROWS) - 1);
      case 'g':
        if (first === TABS.all) this.tabs.clear();
        if (first === TABS.here) this.tabs.set(column, false);
        return;
      case 's':
        return this.saveCursor();
      case 'u':
        return this.restoreCursor();
      case 'c':
        return console.answer(first === 0 ? IDENTITY : '');
      case 'x':
        return console.answer(first <= 1 ? `\x1b[${first + 2};${LINE_PARAMETERS}` : '');
      case 'n':
      case '?n':
        return console.answer(this.report(first));
      case 'i':
      case '?i':
        return this.mediaCopy(first, name === '?i');
      case 'h':
      case 'l':
      case '?h':
      case '?l':
        for (const mode of parameters) this.setMode(name.slice(0, -1) + mode, name.endsWith('h'));
        return;
      case 'm':
        this.writing.rendition = parameters.reduce(withRendition, this.writing.rendition);
    }
  }

  private vt52Escape(sequence: string): void {
    const { screen, console } = this;
    if ('ABCDHJK'.includes(sequence)) this.controlSequence(sequence, []);
    else if (sequence[0] === 'Y')
      screen.moveTo(sequence.charCodeAt(1) - ASCII.space, sequence.charCodeAt(2) - ASCII.space);
    else if (sequence === 'F' || sequence === 'G') this.writing.sets.fill(sequence === 'F' ? '0' : 'B');
    else if (sequence === 'I') screen.reverseLineFeed();
    else if (sequence === 'Z') console.answer(VT52_IDENTITY);
    else if (sequence === 'W') console.printerPort.passThrough('\x1bX');
    else if (sequence === 'V') this.printCursorRow();
    else if (sequence === ']') console.printRows(screen.rows());
    else if (sequence === '^' || sequence === '_') this.modes.printsLines = sequence === '^';
    else if (sequence === '<') this.vt52 = false;
  }

  private setMode(mode: string, on: boolean): void {
    const { screen, modes } = this;
    if (mode === '2') this.console.keyboardLocked = on;
    else if (mode === '4') modes.inserts = on;
    else if (mode === '20') modes.newLine = on;
    else if (mode === '?1') modes.applicationCursor = on;
    else if (mode === '?2') this.vt52 = !on;
    else if (mode === '?3') this.clearAtWidth(on ? WIDE_COLUMNS : COLUMNS);
    else if (mode === '?7') screen.wraps = on;
    else if (mode === '?25') screen.cursorVisible = on;
    else if (mode === '?5') {
      screen.reversed = on;
      if (on) screen.showWhole();
    } else if (mode === '?6') {
      this.writing.origin = on;
      this.address(0, 0);
    }
  }

  private report(kind: number): ByteString {
    const { row, column, top } = this.screen;
    if (kind === REPORT.cursor) return `\x1b[${row + 1 - (this.writing.origin ? top : 0)};${column + 1}R`;
    return kind === REPORT.status ? '\x1b[0n' : kind === REPORT.printer ? '\x1b[?10n' : '';
  }

  private mediaCopy(action: number, isByLine: boolean): void {
    const { console } = this;
    if (!isByLine && action === MEDIA_COPY.screen) console.printRows(this.screen.rows());
    else if (!isByLine && action === MEDIA_COPY.start) console.printerPort.passThrough(ANSI_PRINTING_ENDS);
    else if (isByLine && action === MEDIA_COPY.line) this.printCursorRow();
    else if (isByLine) this.modes.printsLines = action === MEDIA_COPY.start;
  }

  private printCursorRow(): void {
    this.console.printRows([this.screen.rows()[this.screen.row]]);
  }

  private tab(): void {
    const { column, width } = this.screen;
    const stop = this.tabs.after(column, width) ?? width - 1;
    if (stop > column) this.screen.moveAcross(stop - column);
  }

  /** In origin mode, rows are counted from the top margin, and the cursor stays within the margins. */
  private address(row: number, column: number): void {
    const { top, bottom } = this.screen;
    this.screen.moveTo(this.writing.origin ? clamp(top + row, top, bottom) : row, column);
  }

  private setMargins(top: number, bottom: number): void {
    if (top >= bottom) return;
    Object.assign(this.screen, { top, bottom });
    this.address(0, 0);
  }

  private saveCursor(): void {
    this.saved = { row: this.screen.row, column: this.screen.column, writing: structuredClone(this.writing) };
  }

  private restoreCursor(): void {
    this.writing = structuredClone(this.saved.writing);
    this.screen.moveTo(this.saved.row, this.saved.column);
  }

  private clearAtWidth(width: number): void {
    this.screen.resize(width, ROWS);
    this.screen.eraseInDisplay(ERASE.all);
  }

  private fillForAlignment(): void {
    this.clearAtWidth(this.screen.width);
    this.screen.cells.fill('E'.charCodeAt(0) | (PLAIN << STYLE_SHIFT));
  }

  private reset(): void {
    this.clearAtWidth(COLUMNS);
    Object.assign(this.screen, {
      wraps: true,
      cursorVisible: true,
      reversed: false,
      applicationKeypad: false,
    });
    this.console.keyboardLocked = false;
    this.tabs = new TabStops();
    this.modes = { ...MODES };
    this.writing = structuredClone(WRITING);
    this.saveCursor();
  }
}
