import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { flagIn, numberIn, padded, textIn } from '../../../libc-shim/termcap/entries.js';
import { TAB_WIDTH } from '../../../tty/termio.js';
import type { CommandProcess } from '../../runtime/command.js';

const USUAL = { lines: 24, columns: 80 };
const UNDERLINED = /(?:_[\b][^]|[^][\b]_)+/g;

/** The terminal that is written to, as its termcap entry describes it. An empty entry will do. */
export class Screen {
  readonly lines: number;
  private readonly columns: number;
  /** How many columns the prompt, or what took its place, covers. */
  private promptWidth = 0;

  constructor(
    private readonly self: CommandProcess,
    private readonly entry: ByteString,
    private readonly speed: number,
    private readonly flags: ReadonlySet<string>,
  ) {
    this.lines = numberIn(entry, 'li') > 0 ? numberIn(entry, 'li') : USUAL.lines;
    this.columns = numberIn(entry, 'co') > 0 ? numberIn(entry, 'co') : USUAL.columns;
  }

  /** Shows as much of a line as fits a row, or with -f all of it. Answers how much that was. */
  *showRow(line: ByteString): Sleeping<number> {
    const limit = this.flags.has('f') ? Infinity : this.columns;
    const end = line.endsWith('\n') ? line.length - 1 : line.length;
    let [text, column, at] = ['', 0, 0];
    for (; at < end; at++) {
      const shown = this.spelled(line[at]);
      const next = columnAfter(shown, column);
      // Terminals differ over a tab that reaches the margin, so a newline stands in for it.
      if (next >= limit && shown === '\t') {
        at++;
        break;
      }
      if (next > limit && at > 0) break;
      text += shown;
      column = next;
    }
    const hasWrapped = column === limit && flagIn(this.entry, 'am') && !flagIn(this.entry, 'xn');
    yield* this.print(this.underlined(text) + (hasWrapped ? '' : '\n'));
    return at === end ? line.length : at;
  }

  /** In place of the prompt. */
  *print(text: ByteString): Sleeping<void> {
    if (this.promptWidth > 0) {
      const erasure = this.control('ce') || `${' '.repeat(this.promptWidth)}\r`;
      yield* this.self.stdout.write(flagIn(this.entry, 'hc') ? '\n' : `\r${erasure}`);
    }
    this.promptWidth = 0;
    yield* this.self.stdout.write(text);
  }

  /** Shows text that the next output is to replace. It is cut to fit, as only one row can be erased. */
  *prompt(text: ByteString, standsOut = true): Sleeping<void> {
    const shown = text.slice(1 - this.columns);
    yield* this.print(standsOut ? this.control('so') + shown + this.control('se') : shown);
    this.promptWidth = shown.length;
  }

  clear(): Sleeping<void> {
    return this.print(this.control('cl'));
  }

  private spelled(character: ByteString): ByteString {
    if (character === '\f' && !this.flags.has('l')) return '^L';
    return character === '\r' && this.flags.has('r') ? '^M' : character;
  }

  private underlined(text: ByteString): ByteString {
    if (this.flags.has('u') || !text.includes('\b')) return text;
    const [on, off] = (this.control('us') ? ['us', 'ue'] : ['so', 'se']).map((id) => this.control(id));
    return on ? text.replace(UNDERLINED, (run) => on + run.replace(/_[\b]|[\b]_/g, '') + off) : text;
  }

  private control(id: string): ByteString {
    return padded(textIn(this.entry, id) ?? '', 1, this.speed, textIn(this.entry, 'pc')?.charCodeAt(0) ?? 0);
  }
}

function columnAfter(shown: ByteString, column: number): number {
  if (shown === '\t') return column + TAB_WIDTH - (column % TAB_WIDTH);
  if (shown === '\b') return Math.max(column - 1, 0);
  if (shown === '\r') return 0;
  return shown < ' ' || shown === '\x7f' ? column : column + shown.length;
}
