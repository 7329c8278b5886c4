import type { Clock } from '../host/clock.js';
import { Console } from '../tty/console/console.js';
import type { TerminalType } from '../tty/console/emulation.js';
import type { Key } from '../tty/console/keys.js';
import { Screen } from '../tty/console/screen.js';
import type { Terminal } from '../tty/terminal.js';
import { showOnly } from './public-state.js';

export type { Key };

const DEFAULT_TIMEOUT_MILLISECONDS = 10_000;

export interface TerminalOptions {
  /** The XENIX console (80 by 25, TERM=ansi) unless given. The others start as 80 by 24. */
  readonly type?: TerminalType;
  /** The code page, cp437 unless given. */
  readonly charset?: string;
}

/** A terminal with a script at the keyboard. */
export class ScriptedTerminal {
  /** The line that programs read and write. */
  readonly terminal: Terminal;
  private readonly screen = new Screen();
  private readonly console: Console;
  private readonly watchers = new Set<() => void>();

  constructor(
    private readonly clock: Clock,
    options: TerminalOptions = {},
  ) {
    const onChange = (): void => this.watchers.forEach((watcher) => watcher());
    this.console = new Console(clock, this.screen, { ...options, onChange });
    this.terminal = this.console.terminal;
    showOnly(this, ['text', 'cursor']);
  }

  /** The screen, a line for each row, without blanks at the ends of rows or empty rows at the bottom. */
  get text(): string {
    return this.lines.join('\n').trimEnd();
  }

  /** All the rows, without blanks at their ends. */
  get lines(): string[] {
    return this.screen.rows().map((row) => row.trimEnd());
  }

  /** Counted from 0, so that it indexes `lines`. */
  get cursor(): { row: number; column: number } {
    return { row: this.screen.row, column: this.screen.column };
  }

  /** Types text, with "\n" as the Enter key. */
  type(text: string): void {
    this.console.type(text.replace(/\r?\n/g, '\r'));
  }

  /** Presses keys by name, as in `press('Down', 'Shift+F3', 'Ctrl+C', 'Enter')`. */
  press(...keys: Key[]): void {
    for (const key of keys) this.console.press(key);
  }

  /** Drops the line: programs get SIGHUP, and end of file from reads. */
  hangUp(): void {
    this.terminal.hangUp();
  }

  /**
   * Resolves with the screen's text as soon as `wanted` is on it, which may be at once. After
   * `timeout` milliseconds (10,000 unless given), rejects with an error that shows the screen.
   */
  waitFor(wanted: string | RegExp, options: { timeout?: number } = {}): Promise<string> {
    const { timeout = DEFAULT_TIMEOUT_MILLISECONDS } = options;
    if (this.shows(wanted)) return Promise.resolve(this.text);
    // Made here so that its stack leads to the caller, not to the timer.
    const failure = new Error();
    return new Promise((resolve, reject) => {
      const cancel = this.clock.after(timeout, () => {
        this.watchers.delete(watcher);
        const what = typeof wanted === 'string' ? JSON.stringify(wanted) : String(wanted);
        failure.message = `${what} did not appear within ${timeout} ms. The screen shows:\n${this.picture()}`;
        reject(failure);
      });
      const watcher = (): void => {
        if (!this.shows(wanted)) return;
        this.watchers.delete(watcher);
        cancel();
        resolve(this.text);
      };
      this.watchers.add(watcher);
    });
  }

  /** A prompt's last blank counts, though `text` leaves it out. */
  private shows(wanted: string | RegExp): boolean {
    const { row, column } = this.cursor;
    const upToCursor = this.lines.map((line, index) => (index === row ? line.padEnd(column) : line));
    return [this.text, upToCursor.join('\n').replace(/\n+$/, ''), this.screen.rows().join('\n')].some(
      (text) => (typeof wanted === 'string' ? text.includes(wanted) : text.search(wanted) >= 0),
    );
  }

  private picture(): string {
    return this.text.replace(/^/gm, '  | ');
  }
}
