import type { ByteString } from '../../base/bytes.js';
import { ASCII, TAB_WIDTH } from '../termio.js';
import type { Console } from './console.js';
import type { Emulation } from './emulation.js';
import type { PaletteName } from './pen.js';
import { ANSI_PRINTING_ENDS, MEDIA_COPY } from './printer-port.js';
import { ERASE } from './screen.js';

const CONTROL_SEQUENCE_INTRODUCER = 0x9b;
const MAX_SEQUENCE_LENGTH = 64;
const MAX_PARAMETER = 9999;
const PALETTES: readonly PaletteName[] = ['normal', 'reverse', 'graphic'];
const MODE = { keyboardLock: 2, wrap: 7, cursor: 25 };

/** Acts on what programs write to the console: text, control characters and SCO's escape sequences. */
export class SequenceInterpreter implements Emulation {
  /** What has come since an ESC, while a sequence is unfinished. */
  private sequence: ByteString | undefined;
  private savedCursor: [row: number, column: number] = [0, 0];

  /** `eightBitIntroducer` is off for code pages that need 0x9b as a letter. */
  constructor(
    private readonly console: Console,
    private readonly eightBitIntroducer: boolean,
  ) {}

  interpret(byte: number): void {
    const { font } = this.console.screen.pen;
    if (this.sequence !== undefined) this.continueSequence(this.sequence, byte);
    else if (byte === ASCII.escape) this.sequence = '';
    else if (font > 0) this.console.showGlyph(font === 2 ? byte ^ 0x80 : byte);
    else if (byte < ASCII.space) this.control(byte);
    else if (byte === CONTROL_SEQUENCE_INTRODUCER && this.eightBitIntroducer) this.sequence = '[';
    else this.console.showGlyph(byte);
  }

  private control(byte: number): void {
    const { screen } = this.console;
    if (byte === ASCII.newline) screen.lineFeed();
    else if (byte === ASCII.return) screen.carriageReturn();
    else if (byte === ASCII.tab) screen.tab();
    else if (byte === ASCII.backspace) screen.moveAcross(-1);
    else if (byte === ASCII.formFeed) screen.eraseInDisplay(ERASE.all);
    else if (byte === ASCII.bell) screen.bell();
  }

  private continueSequence(before: ByteString, byte: number): void {
    const sequence = before + String.fromCharCode(byte);
    const unfinished = /^(\[[=?]?[\d;]*|Q[^]?|Q[^]([^])(?:(?!\2)[^])*)$/.test(sequence);
    this.sequence = unfinished && sequence.length < MAX_SEQUENCE_LENGTH ? sequence : undefined;
    if (unfinished) return;
    if (sequence[0] === 'Q') this.defineKey(sequence);
    else if (byte === ASCII.escape) this.sequence = '';
    else if (sequence === '7') this.standard('s', []);
    else if (sequence === '8') this.standard('u', []);
    else if (sequence[0] === '[') this.dispatch(sequence);
  }

  /** Q, the key's number from "0", and its string between two of any character; ^ makes a control. */
  private defineKey(sequence: ByteString): void {
    const text = sequence.slice(3, -1).replace(/\^([^])/g, (_, character: string) => {
      return String.fromCharCode((character.charCodeAt(0) - ASCII.space) & 0xff);
    });
    const index = sequence.charCodeAt(1) - '0'.charCodeAt(0);
    if (index in this.console.keyStrings) this.console.keyStrings[index] = text;
  }

  private dispatch(sequence: ByteString): void {
    const final = sequence[sequence.length - 1];
    const prefix = '=?'.includes(sequence[1]) ? sequence[1] : '';
    const digits = sequence.slice(1 + prefix.length, -1);
    const parameters = digits.split(';').map((text) => Math.min(Number(text), MAX_PARAMETER));
    if (prefix === '=') this.scoExtension(final, parameters);
    else if (final === 'h' || final === 'l') this.setMode(prefix, parameters[0], final === 'h');
    else if (prefix === '') this.standard(final, parameters);
  }

  private setMode(prefix: string, mode: number, on: boolean): void {
    if (prefix === '' && mode === MODE.keyboardLock) this.console.keyboardLocked = on;
    if (prefix === '?' && mode === MODE.wrap) this.console.screen.wraps = on;
    if (prefix === '?' && mode === MODE.cursor) this.console.screen.cursorVisible = on;
  }

  private standard(final: string, parameters: readonly number[]): void {
    const { screen } = this.console;
    const { row, column } = screen;
    const [first = 0, second = 0] = parameters;
    const count = first || 1;
    switch (final) {
      case 'A':
        return screen.moveTo(row - count, column);
      case 'B':
      case 'e':
        return screen.moveTo(row + count, column);
      case 'C':
      case 'a':
        return screen.moveAcross(count);
      case 'D':
        return screen.moveAcross(-count);
      case 'E':
        return screen.moveTo(row + count, 0);
      case 'F':
        return screen.moveTo(row - count, 0);
      case 'H':
      case 'f':
        return screen.moveTo(count - 1, second - 1);
      case '`':
        return screen.moveAcross(count - 1 - column);
      case 'd':
        return screen.moveTo(count - 1, column);
      case 'Z':
        return screen.moveAcross((Math.ceil(column / TAB_WIDTH) - count) * TAB_WIDTH - column);
      case 'J':
        return screen.eraseInDisplay(first);
      case 'K':
        return screen.eraseInLine(first);
      case 'X':
        return screen.eraseCharacters(count);
      case '@':
        return screen.insertCharacters(count);
      case 'P':
        return screen.insertCharacters(-count);
      case 'L':
        return screen.insertLines(row, count);
      case 'M':
        return screen.insertLines(row, -count);
      case 'S':
        return screen.insertLines(0, -count);
      case 'T':
        return screen.insertLines(0, count);
      case 'm':
        return screen.pen.select(parameters);
      case 'g':
        return this.console.showGlyph(first & 0xff);
      case 'i':
        if (first === MEDIA_COPY.start) this.console.printerPort.passThrough(ANSI_PRINTING_ENDS);
        if (first === MEDIA_COPY.screen) this.console.printRows(screen.rows());
        return;
      case 'u':
        return screen.moveTo(...this.savedCursor);
      case 's':
        this.savedCursor = [row, column];
    }
  }

  /** ESC [ = ... The border's colour and the bell's pitch have no counterpart, and are dropped. */
  private scoExtension(final: string, [first, second = 0]: readonly number[]): void {
    const { screen } = this.console;
    const colour = 'FGHIJK'.indexOf(final);
    if (colour >= 0) screen.pen.setColour(PALETTES[colour >> 1], colour & 1, first);
    // A cursor that starts on a scan line below its last one cannot be seen.
    else if (final === 'C') screen.cursorVisible = first <= second;
    else if (final === 'E') screen.pen.brightBackgrounds = first === 0;
    else if (final === 'g') this.console.showGlyph(first & 0xff);
    else if (final === 'M' && first in PALETTES) {
      this.console.send(`${screen.pen.palette[PALETTES[first]].join(' ')}\n`);
    }
  }
}
