import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { onTestFinished } from 'vitest';
import { XRUN, scratchFolder } from '../support/cli.js';

export const KEYS = { up: '\x1b[A', down: '\x1b[B', right: '\x1b[C', left: '\x1b[D', backspace: '\x7f' };
export const quoted = (word) => `'${word.replaceAll("'", String.raw`'\''`)}'`;
export const xrunCommand = (...args) => [process.execPath, XRUN, ...args].map(quoted).join(' ');

const PATIENCE_MILLISECONDS = 30_000;

/** A shell command on a real pseudo-terminal, with a terminal emulator reading the screen. */
export class Window {
  /** All that the emulator was sent. */
  received = '';
  changed = () => {};

  constructor(command, { columns = 80, rows = 25, cwd = scratchFolder(), env = {} } = {}) {
    this.folder = cwd;
    this.emulator = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
    this.pty = spawn('/bin/sh', ['-c', command], {
      cols: columns,
      rows,
      cwd,
      env: { ...process.env, XRUN_ROOT: '', TERM: 'xterm', ...env },
    });
    this.pty.onData((data) => {
      this.emulator.write(data, () => {
        this.received += data;
        this.changed();
      });
    });
    onTestFinished(() => this.pty.kill('SIGHUP'));
  }

  /** Runs xrun, then shows "[status N]" and whether the terminal's settings are as they were. */
  static ofXrun(args, options) {
    const check = '[ "$(stty -g)" = "$before" ] && same=restored || same=changed';
    const start = `sh -c 'echo $$ >pid; exec "$@"' sh ${xrunCommand(...args)}`;
    return new Window(
      `before=$(stty -g); ${start}; status=$?; ${check}; echo "[status $status, $same]"; cat`,
      options,
    );
  }

  get lines() {
    return Array.from({ length: this.emulator.rows }, (_, row) =>
      this.line(row).translateToString().trimEnd(),
    );
  }

  get text() {
    return this.lines.join('\n').trimEnd();
  }

  get cursor() {
    return [this.emulator.buffer.active.cursorY, this.emulator.buffer.active.cursorX];
  }

  line(row) {
    const buffer = this.emulator.buffer.active;
    return buffer.getLine(buffer.baseY + row);
  }

  resize(columns, rows) {
    this.emulator.resize(columns, rows);
    this.pty.resize(columns, rows);
  }

  /** Types the keys, then waits for text, a pattern or a condition. */
  type(keys, wanted) {
    this.pty.write(keys);
    return this.waitFor(wanted);
  }

  waitFor(wanted) {
    const arrived = () =>
      typeof wanted === 'function'
        ? wanted()
        : typeof wanted === 'string'
          ? this.text.includes(wanted)
          : wanted.test(this.text);
    const failure = new Error();
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        failure.message = `waited in vain for ${wanted}; the screen shows:\n${this.text}`;
        reject(failure);
      }, PATIENCE_MILLISECONDS);
      this.changed = () => {
        if (!arrived()) return;
        clearTimeout(timer);
        resolve();
      };
      this.changed();
    });
  }
}
