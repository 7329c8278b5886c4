import xterm from '@xterm/headless';
import { toByteString } from '../../src/base/bytes.js';
import { Console } from '../../src/tty/console/console.js';
import { STYLE_SHIFT } from '../../src/tty/console/screen.js';
import { PLAIN } from '../../src/tty/console/style.js';
import { decodeXtermKeys } from '../../src/tty/console/xterm-keys.js';
import { XtermScreen } from '../../src/tty/console/xterm-screen.js';
import { ManualClock, WOULD_BLOCK, read, write } from './support.js';

/** "«" stands for ESC [, and "‹" for ESC. */
export const escaped = (text) => text.replaceAll('«', '\x1b[').replaceAll('‹', '\x1b');

/** What a window shows once it has been sent the text. */
export async function windowAfter(text, columns, rows) {
  const window = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
  await new Promise((resolve) => window.write(text, resolve));
  const buffer = window.buffer.active;
  const line = (row) => buffer.getLine(buffer.baseY + row);
  const lines = Array.from({ length: rows }, (_, row) => line(row).translateToString().trimEnd());
  return {
    lines,
    line,
    cursor: [buffer.cursorY, Math.min(buffer.cursorX, columns - 1)],
    modes: window.modes,
  };
}

/** An emulated terminal in raw mode, with a printer, in a window. */
export class Desk {
  clock = new ManualClock();
  jobs = [];
  output = '';

  constructor(type, text = '', size = { columns: 80, rows: 25 }) {
    this.size = size;
    this.screen = new XtermScreen({ size: () => size, countsColumns: () => true });
    this.console = new Console(this.clock, this.screen, {
      type,
      onChange: () => (this.output += this.screen.takeOutput()),
    });
    this.terminal = this.console.terminal;
    this.terminal.setModes({
      ...this.terminal.modes,
      input: 0,
      output: 0,
      local: 0,
      characters: [0, 0, 0, 0, 1, 0, 0, 0],
    });
    const printer = { print: (job) => this.jobs.push(toByteString(job)) };
    this.terminal.spool = { printer, clock: this.clock, held: new Set() };
    this.write(text);
  }

  write(text) {
    write(this.terminal, escaped(text));
    return this;
  }

  /** What a program would read. */
  get sent() {
    const text = read(this.terminal, 4096);
    return text === WOULD_BLOCK ? '' : text.replaceAll('\x1b[', '«').replaceAll('\x1b', '‹');
  }

  /** Bytes from the window's keyboard. */
  keys(text, term = 'xterm') {
    const { applicationKeypad } = this.screen;
    for (const stroke of decodeXtermKeys(escaped(text), { term, applicationKeypad }).keystrokes) {
      if ('key' in stroke) this.console.press(stroke.key);
      else this.console.type(stroke.text);
    }
    return this.sent;
  }

  press(...keys) {
    for (const key of keys) this.console.press(key);
    return this.sent;
  }

  get lines() {
    return this.screen.rows().map((row) => row.trimEnd());
  }

  get text() {
    return this.lines.join('\n').trimEnd();
  }

  get cursor() {
    return [this.screen.row, this.screen.column];
  }

  flagsOf(row, count) {
    return Array.from(
      this.screen.shownRow(row).subarray(0, count),
      (cell) => (cell >>> STYLE_SHIFT) & ~PLAIN,
    );
  }

  get printed() {
    this.clock.advance(3000);
    return this.jobs;
  }

  window() {
    return windowAfter(this.output, this.size.columns, this.size.rows);
  }
}
