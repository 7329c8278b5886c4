import type { InputQueue } from './input-queue.js';
import { ASCII, CASE_ESCAPED, CASE_ESCAPES, ECHO, ECHOE, ECHOK, ECHONL, TAB_WIDTH, XCASE } from './termio.js';
import { VEOF, VEOL, VEOL2, VERASE, VKILL } from './termio.js';
import type { Modes } from './termio.js';

const RUB_OUT = [ASCII.backspace, ASCII.space, ASCII.backspace];

/** Canonical input: erase, kill, end of line and of file, and the backslash that makes them plain. */
export class LineEditor {
  private afterBackslash = false;
  private startColumn = 0;

  constructor(private readonly queue: InputQueue) {}

  /** Takes one key, typed with the cursor in `column`, and gives what to echo. */
  edit(key: number, modes: Modes, column: number): number[] {
    const { local, characters } = modes;
    const line = this.queue.pending;
    const is = (index: number): boolean => key !== 0 && key === characters[index];
    const echo = local & ECHO ? [key] : [];
    const escaped = this.afterBackslash && line.length > 0;
    this.afterBackslash = false;
    if (line.length === 0) this.startColumn = column;

    const literal = escaped && (is(VERASE) || is(VKILL) || is(VEOF)) ? key : undefined;
    const replacement = literal ?? (escaped && local & XCASE ? capitalFor(key) : undefined);
    if (replacement !== undefined) {
      line[line.length - 1] = replacement;
      return echo;
    }
    if (is(VERASE)) {
      const rubbedOut = this.erase();
      return local & ECHO && local & ECHOE ? rubbedOut : echo;
    }
    if (is(VKILL)) {
      line.length = 0;
      return local & ECHO && local & ECHOK ? [key, ASCII.newline] : echo;
    }
    if (is(VEOF)) {
      this.queue.endLine();
      return [];
    }
    line.push(key);
    this.afterBackslash = key === ASCII.backslash;
    if (key === ASCII.newline || is(VEOL) || is(VEOL2)) this.queue.endLine();
    return key === ASCII.newline && local & ECHONL ? [key] : echo;
  }

  /** Drops the last character, and gives what takes it off the screen, sparing the prompt. */
  private erase(): number[] {
    const before = this.endColumn();
    this.queue.pending.pop();
    return Array.from({ length: before - this.endColumn() }, () => RUB_OUT).flat();
  }

  private endColumn(): number {
    let column = this.startColumn;
    for (const byte of this.queue.pending) {
      if (byte === ASCII.tab) column += TAB_WIDTH - (column % TAB_WIDTH);
      else if (byte >= ASCII.space) column++;
    }
    return column;
  }
}

/** What a backslash and this key stand for on a terminal that has only capitals. */
function capitalFor(key: number): number | undefined {
  const character = String.fromCharCode(key);
  if (/[a-z\\]/.test(character)) return character.toUpperCase().charCodeAt(0);
  return CASE_ESCAPED[CASE_ESCAPES.indexOf(character)]?.charCodeAt(0);
}
