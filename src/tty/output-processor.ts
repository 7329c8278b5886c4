import { ASCII, CASE_ESCAPED, CASE_ESCAPES, ICANON, TAB3, TAB_WIDTH, XCASE } from './termio.js';
import { OCRNL, OLCUC, ONLCR, ONLRET, ONOCR, OPOST } from './termio.js';
import type { Modes } from './termio.js';

const CASE_BIT = 0x20;

function isLetter(byte: number): boolean {
  return (byte | CASE_BIT) >= 0x61 && (byte | CASE_BIT) <= 0x7a;
}

/** What OPOST does to output. Delays and fill characters are left out: no screen needs them. */
export class OutputProcessor {
  column = 0;

  process(bytes: Iterable<number>, modes: Modes): Uint8Array {
    if (!(modes.output & OPOST)) return Uint8Array.from(bytes);
    const result: number[] = [];
    const marksCapitals = (modes.local & (XCASE | ICANON)) === (XCASE | ICANON);
    for (let byte of bytes) {
      if (marksCapitals) {
        const escape = CASE_ESCAPED.indexOf(String.fromCharCode(byte));
        if (escape >= 0) byte = CASE_ESCAPES.charCodeAt(escape);
        if (escape >= 0 || byte === ASCII.backslash || (isLetter(byte) && !(byte & CASE_BIT))) {
          this.add(result, ASCII.backslash, modes.output);
        }
      }
      this.add(result, byte, modes.output);
    }
    return Uint8Array.from(result);
  }

  private add(result: number[], byte: number, flags: number): void {
    if (byte >= ASCII.space) {
      result.push(flags & OLCUC && isLetter(byte) ? byte & ~CASE_BIT : byte);
      if (byte !== ASCII.delete) this.column++;
    } else if (byte === ASCII.newline) {
      if (flags & ONLCR) this.addReturn(result, flags);
      this.addNewline(result, flags);
    } else if (byte === ASCII.return) {
      if (flags & OCRNL) this.addNewline(result, flags);
      else this.addReturn(result, flags);
    } else if (byte === ASCII.tab) {
      const width = TAB_WIDTH - (this.column % TAB_WIDTH);
      if ((flags & TAB3) !== TAB3) result.push(byte);
      else for (let count = 0; count < width; count++) result.push(ASCII.space);
      this.column += width;
    } else {
      result.push(byte);
      if (byte === ASCII.backspace && this.column > 0) this.column--;
    }
  }

  private addReturn(result: number[], flags: number): void {
    if (this.column > 0 || !(flags & ONOCR)) result.push(ASCII.return);
    this.column = 0;
  }

  private addNewline(result: number[], flags: number): void {
    result.push(ASCII.newline);
    if (flags & ONLRET) this.column = 0;
  }
}
