import { fromByteString } from '../../base/bytes.js';
import { WaitQueue } from '../../base/wait-queue.js';
import { Console } from '../../tty/console/console.js';
import type { Key } from '../../tty/console/keys.js';
import { COLUMNS, ROWS } from '../../tty/console/screen.js';
import { PLAIN } from '../../tty/console/style.js';
import { decodeXtermKeys } from '../../tty/console/xterm-keys.js';
import { XtermScreen } from '../../tty/console/xterm-screen.js';
import type { Terminal } from '../../tty/terminal.js';
import { ICANON } from '../../tty/termio.js';
import { browserClock, defer } from './clock.js';

type Keystroke = { readonly key: Key } | { readonly text: string };

/** Writers sleep while this much is not yet on the screen, so that Ctrl-C ends a flood at once. */
const MOST_UNSHOWN = 32 * 1024;
const TYPED_PER_TURN = 2048;

/** The XENIX console, on an xterm in another thread. */
export class PageConsole {
  readonly terminal: Terminal;
  private readonly screen = new XtermScreen({
    size: () => ({ columns: COLUMNS, rows: ROWS }),
    countsColumns: () => !(this.terminal.modes.local & ICANON),
  });
  private readonly console: Console;
  private readonly drained = new WaitQueue();
  private unsent = '';
  private unshown = 0;
  /** The next is the last. */
  private untyped: Keystroke[] = [];
  private isTyping = false;
  private isTurnDue = false;

  /** Each text given to `send` must be answered by `shown`. */
  constructor(private readonly send: (text: string) => void) {
    this.console = new Console(browserClock, this.screen, {
      congestion: () => (this.isBehind ? this.drained : undefined),
      onChange: () => this.isTyping || this.takeOutput(),
    });
    this.terminal = this.console.terminal;
  }

  shown(length: number): void {
    this.unshown -= length;
    this.typeSome();
    if (!this.isBehind) this.drained.wakeAll();
  }

  /** What an xterm sends for whole keys, or for a paste of any size. Ctrl-C drops what is left of a paste. */
  type(input: string): void {
    if (input === '\x03') this.untyped = [];
    const { keystrokes, rest } = decodeXtermKeys(input);
    this.enqueue(rest === '' ? keystrokes : [...keystrokes, { text: rest }]);
  }

  press(key: Key): void {
    if (key === 'Ctrl+C') this.untyped = [];
    this.enqueue([{ key }]);
  }

  /** Makes it fit for a shell, whatever the last program left. */
  tidy(): void {
    this.untyped = [];
    this.console.keyboardLocked = false;
    this.screen.cursorVisible = true;
    if (this.screen.pen.style !== PLAIN) this.terminal.display.write(fromByteString('\x1b[0m'));
    if (this.screen.column > 0) this.terminal.display.write(fromByteString('\r\n'));
    this.takeOutput();
  }

  private get isBehind(): boolean {
    return this.unshown >= MOST_UNSHOWN;
  }

  private enqueue(keystrokes: Keystroke[]): void {
    const isWaiting = this.untyped.length > 0;
    this.untyped = keystrokes.reverse().concat(this.untyped);
    if (!isWaiting) this.typeSome(true);
  }

  /** The first of a paste goes in even during a flood, as it may be the key that stops it. */
  private typeSome(isUrgent = false): void {
    if (this.untyped.length === 0 || (this.isBehind && !isUrgent)) return;
    this.isTyping = true;
    for (let room = TYPED_PER_TURN, stroke; room > 0 && (stroke = this.untyped.pop()); room--) {
      if ('key' in stroke) {
        this.console.press(stroke.key);
        continue;
      }
      if (stroke.text.length > room) this.untyped.push({ text: stroke.text.slice(room) });
      this.console.type(stroke.text.slice(0, room));
      room -= stroke.text.length;
    }
    this.isTyping = false;
    this.takeOutput();
    if (this.untyped.length === 0 || this.isTurnDue) return;
    this.isTurnDue = true;
    defer(() => {
      this.isTurnDue = false;
      this.typeSome();
    });
  }

  /** All that a turn of the scheduler writes goes in one message. */
  private takeOutput(): void {
    const text = this.screen.takeOutput();
    if (this.unsent === '' && text !== '')
      queueMicrotask(() => {
        this.send(this.unsent);
        this.unsent = '';
      });
    this.unsent += text;
    this.unshown += text.length;
  }
}
