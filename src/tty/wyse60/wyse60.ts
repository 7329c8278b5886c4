// The Wyse 60 in its own mode. syntax.ts says where a sequence ends, page.ts has the cursor's moves and the protected
// fields, labels.ts the rows under the screen, and keyboard.ts what the keys send.
import type { ByteString } from '../../base/bytes.js';
import { glyphsOf } from '../console/charset.js';
import type { Console } from '../console/console.js';
import type { Emulation } from '../console/emulation.js';
import type { Key } from '../console/keys.js';
import { COLUMNS, WIDE_COLUMNS, clamp } from '../console/screen.js';
import type { Screen } from '../console/screen.js';
import { BLINK, DIM, HIDDEN, PLAIN, REVERSE, UNDERLINE } from '../console/style.js';
import type { Style } from '../console/style.js';
import { ASCII } from '../termio.js';
import { WyseKeyboard, isWyseFunctionKey } from './keyboard.js';
import { Labels } from './labels.js';
import { Page } from './page.js';
import type { AttributeReach } from './page.js';
import { MAX_SEQUENCE_LENGTH, codeOf, isWhole, numberAt } from './syntax.js';

const ROWS = 24;
const ACKNOWLEDGE = '\x06';
const PRINTING_ENDS = '\x14';
const FIELD_SEPARATOR = '\x1c';
const ROW_SEPARATOR = '\x1f';
/** By the low four bits of the character. */
const LINE_DRAWING = '┬└┌┐├┘│█┼┤─▒═┴║░';
/** The secondary character set is the upper half of the PC's. */
const PC_GLYPHS = glyphsOf('cp437');
const ATTRIBUTE_BITS = [
  [0x01, HIDDEN],
  [0x02, BLINK],
  [0x04, REVERSE],
  [0x08, UNDERLINE],
  [0x40, DIM],
];
/** After ESC `. The first three replace the look of protected characters, and the others add to it. */
const PROTECTED_LOOKS: Readonly<Record<string, Style>> = {
  6: REVERSE,
  7: DIM,
  A: 0,
  B: BLINK,
  C: HIDDEN,
  E: UNDERLINE,
  F: REVERSE,
  G: DIM,
};
/** After ESC e. */
const HEIGHTS: Readonly<Record<string, number>> = { '(': 24, ')': 25, '*': 42, '+': 43 };
const REACHES: Readonly<Record<string, AttributeReach>> = { 0: 'page', 1: 'character', 2: 'page', 3: 'line' };

function styleOf(code: number): Style {
  return ATTRIBUTE_BITS.reduce((style, [bit, flag]) => (code & bit ? style | flag : style), PLAIN);
}

export class Wyse60 implements Emulation {
  private readonly screen: Screen;
  private readonly page: Page;
  private readonly labels: Labels;
  private readonly keyboard = new WyseKeyboard();
  /** What has come since an ESC, while a sequence is unfinished. */
  private sequence: ByteString | undefined;
  private drawsLines = false;
  private usesSecondarySet = false;
  private acknowledges = true;
  private returnFeeds = false;
  private answerback = '';
  /** In block mode the user fills in the screen, and the program has it sent. */
  private isBlockMode = false;

  constructor(private readonly console: Console) {
    this.screen = Object.assign(console.screen, { erasesWithPen: false });
    this.screen.resize(COLUMNS, ROWS);
    this.page = new Page(this.screen);
    this.labels = new Labels(this.screen);
  }

  interpret(byte: number): void {
    if (this.sequence !== undefined) this.continueSequence(this.sequence, byte);
    else if (byte === ASCII.escape) this.sequence = '';
    else if (byte < ASCII.space) this.control(String.fromCharCode(byte + 0x40));
    else if (byte === ASCII.delete) return;
    else if (this.drawsLines && byte >= 0x30 && byte < 0x80) this.write(LINE_DRAWING[byte & 0xf]);
    else if (this.usesSecondarySet && byte > ASCII.space) this.write(PC_GLYPHS[byte | 0x80]);
    else this.page.write(() => this.console.showGlyph(byte));
  }

  stringOfKey(key: Key): ByteString | undefined {
    return this.keyboard.stringOf(key);
  }

  /** Ctrl-C and Delete are let through, as there is no Break key to interrupt with. */
  keepsKey(text: ByteString, key?: Key): boolean {
    return this.isBlockMode && !(key && isWyseFunctionKey(key)) && text !== '\x03' && text !== '\x7f';
  }

  private write(glyph: string): void {
    this.page.write(() => this.screen.put(glyph.charCodeAt(0)));
  }

  /** `letter` is the key that is typed with Ctrl. */
  private control(letter: string): void {
    const { page, console } = this;
    if (letter === 'J') page.down();
    else if (letter === '_' || (letter === 'M' && this.returnFeeds)) page.newLine();
    else if (letter === 'M') page.carriageReturn();
    else if (letter === 'H') page.left();
    else if (letter === 'I') page.tab(1);
    else if (letter === 'K') page.up(false);
    else if (letter === 'L') page.right();
    else if (letter === '^') page.moveTo(0, 0);
    else if (letter === 'Z') this.clearUnprotected();
    else if (letter === 'G') this.screen.bell();
    else if (letter === 'E') console.answer(this.acknowledges ? ACKNOWLEDGE : '');
    else if (letter === 'N' || letter === 'O') console.keyboardLocked = letter === 'O';
    else if (letter === 'R' || letter === 'X') console.printerPort.passThrough(PRINTING_ENDS, letter === 'R');
  }

  private continueSequence(before: ByteString, byte: number): void {
    // Padding, or a fresh start.
    if (byte === 0 || (before === '' && byte === ASCII.escape)) return;
    const sequence = before + String.fromCharCode(byte);
    const whole = isWhole(sequence);
    this.sequence = whole || sequence.length >= MAX_SEQUENCE_LENGTH ? undefined : sequence;
    if (!whole) return;
    // No sequence is known to more than one of these.
    this.move(sequence);
    this.edit(sequence);
    this.setMode(sequence);
    this.define(sequence);
    this.send(sequence);
  }

  private move(sequence: ByteString): void {
    const { page, screen } = this;
    const address = /^a(\d*)R(\d*)C$/.exec(sequence);
    if (address) page.moveTo(Number(address[1]) - 1, Number(address[2]) - 1);
    else if (/^(=|-|w@)/.test(sequence))
      page.moveTo(numberAt(sequence, sequence.length - 2), numberAt(sequence, sequence.length - 1));
    else if (sequence[0] === '[') page.moveTo(numberAt(sequence, 1), screen.column);
    else if (sequence[0] === '_') page.moveTo(screen.row, numberAt(sequence, 1));
    else if (sequence === '{') page.moveTo(0, 0);
    else if (sequence === 'j') page.up(true);
    else if (sequence === 'i' || sequence === 'I') page.tab(sequence === 'i' ? 1 : -1);
    else if (sequence === '0') page.tabs.clear();
    else if (/^[123]$/.test(sequence)) page.tabs.set(screen.column, sequence === '1');
  }

  private edit(sequence: ByteString): void {
    const { page, screen } = this;
    const [name, argument] = sequence;
    if (name === '*' || name === '+') page.clear();
    else if (name === ',') {
      page.clear();
      page.fill(0, page.end, ASCII.space, { protect: true });
    } else if (name === ';' || name === ':') this.clearUnprotected();
    else if (name === '.') this.clearUnprotected(sequence.charCodeAt(1));
    else if (name === 'T' || name === 't') page.eraseField();
    else if (name === 'Y' || name === 'y' || /^c[PQ]/.test(sequence)) page.fill(screen.offset, page.end);
    else if (/^c[OL]/.test(sequence)) page.fill(screen.offset, page.rowEnd);
    else if (/^c[RS]/.test(sequence)) page.eraseField();
    else if (name === 'Q' || name === 'W') page.insertCharacters(name === 'Q' ? 1 : -1);
    else if (name === 'E' || name === 'R') page.insertLines(name === 'E' ? 1 : -1);
    else if (name === 'G') page.setAttribute(styleOf(sequence.charCodeAt(1)));
    else if (name === '!') page.setUnprotectedAttribute(styleOf(sequence.charCodeAt(1)));
    else if (name === 'H' && argument < ' ') this.drawsLines = argument === '\x02';
    else if (name === 'H') this.write(LINE_DRAWING[sequence.charCodeAt(1) & 0xf]);
    else if (/^c[FGHN]/.test(sequence)) this.rectangle(sequence);
    else if (name === 'V') {
      for (let place = screen.offset; place < page.end; place += screen.width)
        page.fill(place, place + 1, ASCII.space, { protect: true });
      page.skipProtected(1);
    }
  }

  private clearUnprotected(character: number = ASCII.space): void {
    this.page.fill(0, this.page.end, this.printable(character));
    this.page.moveTo(0, 0);
  }

  private printable(byte: number): number {
    return byte > ASCII.space && byte < ASCII.delete ? byte : ASCII.space;
  }

  /** Draws a box, or fills, from the cursor to a corner; ESC c N gives a width and a height instead. */
  private rectangle(sequence: ByteString): void {
    const { row, column, width, height } = this.screen;
    const [first, second] = [numberAt(sequence, 2), numberAt(sequence, 3)];
    const corner = sequence[1] === 'N' ? [row + second, column + first] : [first, second];
    const [top, bottom] = [row, clamp(corner[0], 0, height - 1)].sort((a, b) => a - b);
    const [left, right] = [column, clamp(corner[1], 0, width - 1)].sort((a, b) => a - b);
    const side = (at: number, low: number, high: number): number => (at === low ? 0 : at === high ? 2 : 1);
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const edge = '┌─┐│ │└─┘'[3 * side(y, top, bottom) + side(x, left, right)];
        const place = y * width + x;
        if (sequence.length > 4)
          this.page.fill(place, place + 1, this.printable(sequence.charCodeAt(4)), {
            all: sequence[1] === 'H',
          });
        else if (edge !== ' ')
          this.page.fill(place, place + 1, edge.charCodeAt(0), { protect: this.page.writesProtected });
      }
    }
  }

  private setMode(sequence: ByteString): void {
    const { page, screen } = this;
    const [name, argument] = sequence;
    if (name === ')' || name === '(') page.writesProtected = name === ')';
    else if (name === "'") page.protects = false;
    else if (name === '&') {
      screen.showWhole();
      page.protects = true;
      page.skipProtected(1);
    } else if (name === 'q' || name === 'r') page.inserts = name === 'q';
    else if (name === 'O' || name === 'N') page.scrolls = name === 'O';
    else if (name === '#' || name === '"') this.console.keyboardLocked = name === '#';
    else if (name === 'B' || name === 'C') this.isBlockMode = name === 'B';
    else if (sequence === 'cE' || sequence === 'cD') this.usesSecondarySet = argument === 'E';
    else if (sequence === 'd/' || sequence === 'd.') screen.wraps = argument === '/';
    else if (sequence === 'e7' || sequence === 'e6') this.acknowledges = argument === '7';
    else if (sequence === 'e5' || sequence === 'e4') this.returnFeeds = argument === '5';
    else if (name === 'e' && argument in REACHES) page.reach = REACHES[argument];
    else if (name === 'e' && argument in HEIGHTS) screen.resize(screen.width, HEIGHTS[argument]);
    else if (name === '`' && ':;'.includes(argument))
      screen.resize(argument === ';' ? WIDE_COLUMNS : COLUMNS, screen.height);
    else if (name === '`' && '012345'.includes(argument)) screen.cursorVisible = argument !== '0';
    else if (name === '`' && argument in PROTECTED_LOOKS)
      page.setProtectedLook(PROTECTED_LOOKS[argument], argument > 'A');
    else if (name === '^') {
      screen.reversed = argument === '1';
      if (screen.reversed) screen.showWhole();
    } else if (sequence.startsWith('A1')) this.labels.hide((styleOf(sequence.charCodeAt(2)) & HIDDEN) !== 0);
  }

  private define(sequence: ByteString): void {
    const { labels, keyboard } = this;
    const shown = (text: ByteString): string => text.replace(/\x1bG.|[^ -~]/gs, '');
    if (sequence[0] === 'F') labels.setMessage(shown(sequence.slice(1)));
    else if (/^z[()0-?P-_]/.test(sequence)) labels.setLabel(sequence[1], shown(sequence.slice(2)));
    else if (/^z../s.test(sequence)) keyboard.define(sequence[1], sequence.slice(2, -1));
    else if (/^Z[012]../s.test(sequence)) keyboard.define(sequence[2], sequence.slice(3, -1));
    else if (sequence === 'cU') keyboard.forgetDefinitions();
    else if (sequence.startsWith('c;')) this.answerback = sequence.slice(2, -1);
  }

  /** To the program, or to the printer. */
  private send(sequence: ByteString): void {
    const { console, page, screen } = this;
    const { row, column, offset } = screen;
    const digits = (number: number): string => String(number + 1).padStart(3, '0');
    if (sequence === ' ') console.answer('60\r');
    else if (sequence === '?') console.answer(`${codeOf(row)}${codeOf(column)}\r`);
    else if (sequence === '/' || sequence === 'w`') console.answer(`0${codeOf(row)}${codeOf(column)}\r`);
    else if (sequence === 'b') console.answer(`${digits(row)}R${digits(column)}C`);
    else if (sequence === 'c<') console.answer(this.answerback + ACKNOWLEDGE);
    else if (sequence.startsWith('Z~'))
      console.answer(`1${sequence[2]}${this.keyboard.definitionOf(sequence[2])}\x7f`);
    else if (sequence === 'M') console.answer(console.bytesOf(String.fromCharCode(screen.cells[offset])));
    else if (sequence === 'd#') console.printerPort.passThrough(PRINTING_ENDS);
    else if (/^[4-7Ss]$/.test(sequence)) {
      const withCaptions = '67s'.includes(sequence);
      const mark = (caption: string): string => (withCaptions ? `\x1b)${caption}\x1b(` : FIELD_SEPARATOR);
      const rows = this.rowsToCursor('46'.includes(sequence) ? page.rowStart : 0, mark);
      console.answer(`${console.bytesOf(rows.join(ROW_SEPARATOR))}\r`);
    } else if (/^[PpL@]$/.test(sequence)) {
      console.printRows(
        this.rowsToCursor(0, (caption) => (sequence === '@' ? ' '.repeat(caption.length) : caption)),
      );
    }
  }

  private rowsToCursor(start: number, mark: (caption: string) => string): string[] {
    const { width, offset } = this.screen;
    const rows: string[] = [];
    for (let from = start; from <= offset; from += width)
      rows.push(this.page.textOf(from, Math.min(from + width, offset + 1), mark));
    return rows;
  }
}
