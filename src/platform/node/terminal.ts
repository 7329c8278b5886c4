import { WaitQueue } from '../../base/wait-queue.js';
import { Console } from '../../tty/console/console.js';
import { TERMINAL_TYPES } from '../../tty/console/emulation.js';
import { decodeXtermKeys } from '../../tty/console/xterm-keys.js';
import { XtermScreen } from '../../tty/console/xterm-screen.js';
import { Terminal } from '../../tty/terminal.js';
import { ASCII, ICANON, ISIG } from '../../tty/termio.js';
import type { CancelTimer, Clock } from '../../host/clock.js';
import { type HostWindow, OwnWindow, XTERM_RESET } from './terminal-window.js';

interface HostConsoleOptions {
  readonly clock: Clock;
  /** This command's own unless given. A server has one for each client, so nothing here may use `process`. */
  readonly window?: HostWindow | undefined;
  /** The value of --terminal. */
  readonly mode?: string | undefined;
  readonly charset?: string | undefined;
  readonly warn: (message: string) => void;
  /** The user has typed the escape key and q. */
  readonly onQuit: () => void;
  /** The same with n, where a drive has a list. Answers what to show. */
  readonly onNextFloppy?: (() => string) | undefined;
}

export interface HostConsole {
  readonly terminal: Terminal;
  /** The guest's TERM. */
  readonly term: string;
  /** Once this is set, Ctrl-C calls it and does not reach the guest. */
  onInterruptKey: (() => void) | undefined;
  /** Resolves when the host's terminal has taken all the output. */
  drained(): Promise<void>;
  /** Puts the host's terminal back as it was. Also runs when Node exits. */
  close(): void;
}

const ESCAPE_KEY = 0x1d;
const QUIT_KEYS = 'qQ';
/** Windows has no job control, so there the guest gets the key. */
const SUSPEND_KEYS = process.platform === 'win32' ? '' : 'zZ';
const NEXT_FLOPPY_KEYS = 'nN';
/** How long a program that takes keys one by one is kept waiting for an escape key that may be its own. */
const HOLD_MILLISECONDS = 1000;
const INTERRUPTS_BEFORE_HINT = 3;
const ESCAPE_TIMEOUT_MILLISECONDS = 30;
/** Writes are done at once, so after this many bytes the event loop gets a turn to read keys. */
const BYTES_PER_TURN = 8192;

/** Joins a guest terminal to the host's. Throws InputError for an unknown charset. */
export function openHostConsole(options: HostConsoleOptions): HostConsole {
  return new HostConnection(options, options.window ?? new OwnWindow());
}

/** The keyboard is left alone, with whatever was typed ahead, until the guest wants it. */
class HostConnection implements HostConsole {
  readonly terminal: Terminal;
  readonly term: string;
  onInterruptKey: (() => void) | undefined;
  private readonly screen: XtermScreen | undefined;
  private readonly console: Console | undefined;
  private readonly decoder = new TextDecoder();
  private readonly nextTurn = new WaitQueue();
  private isClosed = false;
  private bytesThisTurn = 0;
  private sentEscapes = false;
  private previousKey = 0;
  private holdsEscapeKey = false;
  private cancelHold: CancelTimer | undefined;
  private ignoredInterrupts = 0;
  private unfinishedKey = '';
  private cancelKeyTimer: CancelTimer | undefined;

  constructor(
    private readonly options: HostConsoleOptions,
    private readonly window: HostWindow,
  ) {
    const congestion = (): WaitQueue | undefined =>
      window.congestion() ?? (this.bytesThisTurn < BYTES_PER_TURN ? undefined : this.nextTurn);
    const wantKeys = (): void => this.wantKeys();
    if (options.mode !== 'raw') {
      this.screen = new XtermScreen({
        size: () => window.size(),
        countsColumns: () => !(this.terminal.modes.local & ICANON),
      });
      const onChange = (): void => this.update();
      this.console = new Console(options.clock, this.screen, {
        type: TERMINAL_TYPES.find((type) => type === options.mode),
        charset: options.charset,
        congestion,
        wantKeys,
        onChange,
      });
    }
    const write = (bytes: Uint8Array): void => {
      this.sentEscapes ||= bytes.includes(ASCII.escape);
      this.write(bytes);
    };
    this.terminal =
      this.console?.terminal ??
      new Terminal(options.clock, {
        term: window.term || 'dumb',
        windowSize: () => window.size(),
        eraseKey: ASCII.delete,
        congestion,
        wantKeys,
        write,
      });
    this.term = this.terminal.display.term ?? 'ansi';
    window.listen({
      keys: (bytes, echo) => (echo ? this.onKeys(bytes) : this.deliver(bytes, false)),
      lost: () => this.terminal.hangUp(),
      leaving: (hadKeyboard) => this.sayFarewell(hadKeyboard),
      repaint: () => this.repaint(),
    });
  }

  drained(): Promise<void> {
    return this.window.drained();
  }

  close(): void {
    if (this.isClosed) return;
    this.cancelKeyTimer?.();
    this.cancelHold?.();
    this.window.close();
    this.isClosed = true;
    if (this.screen?.complaint) this.options.warn(this.screen.complaint);
  }

  private write(output: Uint8Array | string): void {
    if (output.length === 0 || this.isClosed) return;
    const before = this.bytesThisTurn;
    this.bytesThisTurn += output.length;
    this.window.write(typeof output === 'string' ? Buffer.from(output) : output);
    if (before >= BYTES_PER_TURN || this.bytesThisTurn < BYTES_PER_TURN) return;
    setImmediate(() => {
      this.bytesThisTurn = 0;
      this.nextTurn.wakeAll();
    });
  }

  private update(): void {
    if (!this.screen) return;
    this.write(this.screen.takeOutput());
    // The host must not echo over a full screen, nor stop or end xrun with the cursor hidden.
    if (this.screen.holdsWindow) this.wantKeys();
  }

  private repaint(): void {
    this.screen?.repaint();
    this.update();
  }

  private wantKeys(): void {
    this.window.takeKeyboard(!this.console);
  }

  private sayFarewell(hadKeyboard: boolean): void {
    if (this.screen) this.write(this.screen.takeFarewell());
    else if (this.sentEscapes && hadKeyboard) this.write(XTERM_RESET);
  }

  private onKeys(bytes: Uint8Array): void {
    if (this.screen?.showNotice('')) this.update();
    if (this.onInterruptKey && bytes.includes(ASCII.controlC)) return this.onInterruptKey();
    const { onNextFloppy } = this.options;
    const keys = this.takeHeldKey(bytes);
    let start = 0;
    for (let at = keys.length - bytes.length; at < keys.length; at++) {
      const command = this.previousKey === ESCAPE_KEY ? String.fromCharCode(keys[at]) : undefined;
      this.previousKey = keys[at];
      this.noticeIgnoredInterrupts(keys[at]);
      if (command === undefined) continue;
      if (onNextFloppy && NEXT_FLOPPY_KEYS.includes(command)) {
        this.deliver(keys.subarray(start, Math.max(start, at - 1)), true);
        this.tell(onNextFloppy());
        start = at + 1;
      } else if ((QUIT_KEYS + SUSPEND_KEYS).includes(command)) {
        this.deliver(keys.subarray(start, at), true);
        return QUIT_KEYS.includes(command) ? this.options.onQuit() : this.window.suspend();
      }
    }
    const holds = onNextFloppy !== undefined && keys.at(-1) === ESCAPE_KEY;
    this.deliver(keys.subarray(start, holds ? -1 : undefined), true);
    if (holds) this.holdEscapeKey();
  }

  /** An installer that asks for a floppy would take the escape key for part of the answer. */
  private holdEscapeKey(): void {
    this.holdsEscapeKey = true;
    if (this.terminal.modes.local & ICANON) return;
    const deliver = (): void => this.deliver(this.takeHeldKey(new Uint8Array()), true);
    this.cancelHold = this.options.clock.after(HOLD_MILLISECONDS, deliver);
  }

  private takeHeldKey(later: Uint8Array): Uint8Array {
    if (!this.holdsEscapeKey) return later;
    this.holdsEscapeKey = false;
    this.cancelHold?.();
    return Uint8Array.of(ESCAPE_KEY, ...later);
  }

  private tell(message: string): void {
    if (this.screen?.showNotice(message)) this.update();
    else this.write(`\r\nxrun: ${message}\r\n`);
  }

  private noticeIgnoredInterrupts(key: number): void {
    const ignored = key === ASCII.controlC && !(this.terminal.modes.local & ISIG);
    this.ignoredInterrupts = ignored ? this.ignoredInterrupts + 1 : 0;
    if (this.ignoredInterrupts % INTERRUPTS_BEFORE_HINT !== 0 || !ignored) return;
    this.tell('the program has taken over Ctrl-C; to quit, type Ctrl-] and then q');
  }

  private deliver(bytes: Uint8Array, echo: boolean): void {
    const { console } = this;
    if (!console) return this.terminal.receive(bytes, echo);
    this.cancelKeyTimer?.();
    const { keystrokes, rest } = decodeXtermKeys(
      this.unfinishedKey + this.decoder.decode(bytes, { stream: true }),
      { term: this.window.term, applicationKeypad: console.screen.applicationKeypad },
    );
    this.unfinishedKey = rest;
    for (const stroke of keystrokes) {
      if ('key' in stroke) console.press(stroke.key);
      else console.type(stroke.text, echo);
    }
    if (rest === '') return;
    this.cancelKeyTimer = this.options.clock.after(ESCAPE_TIMEOUT_MILLISECONDS, () => {
      this.unfinishedKey = '';
      console.type(rest);
    });
  }
}
