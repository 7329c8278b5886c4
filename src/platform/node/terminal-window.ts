import type { WaitQueue } from '../../base/wait-queue.js';
import { TerminalDevice, inForeground } from './terminal-device.js';

export interface WindowSize {
  readonly columns: number;
  readonly rows: number;
}

export interface WindowListener {
  /** `echo` is off for keys that were typed ahead, which the host has shown. */
  keys(bytes: Uint8Array, echo: boolean): void;
  lost(): void;
  /** The user's shell is about to have the window back: the last chance to write to it. */
  leaving(hadKeyboard: boolean): void;
  /** Its size has changed, or something else has used it. */
  repaint(): void;
}

/** A user's terminal as bytes both ways: this command's own, or that of a client at the end of a socket. */
export interface HostWindow {
  /** The user's own TERM. */
  readonly term: string | undefined;
  /** Precedes all the rest. */
  listen(listener: WindowListener): void;
  size(): WindowSize;
  write(bytes: Uint8Array): void;
  /** While it is behind, the queue for writers to sleep on. */
  congestion(): WaitQueue | undefined;
  /** Starts the keys coming. With `isOutputRaw`, a newline is no longer given a return. */
  takeKeyboard(isOutputRaw: boolean): void;
  /** Stops the command, as Ctrl-Z would. */
  suspend(): void;
  /** Resolves when it has taken all the output. */
  drained(): Promise<void>;
  /** Puts it back as it was. */
  close(): void;
}

/** Plain attributes, the usual character set and a visible cursor. */
export const XTERM_RESET = '\x1b[0m\x1b(B\x1b[?25h';
const FOREGROUND_RETRY_MILLISECONDS = 100;

/** This command's terminal, with job control. It is also closed when Node exits. */
export class OwnWindow implements HostWindow {
  readonly term = process.env.TERM;
  private listener!: WindowListener;
  private readonly device = new TerminalDevice(
    (bytes) => this.listener.keys(bytes, true),
    () => setImmediate(() => this.listener.lost()),
  );
  private keyboard: 'left alone' | 'awaited' | 'taken' | 'closed' = 'left alone';
  private isOutputRaw = false;
  private retry: NodeJS.Timeout | undefined;
  private readonly signals = {
    SIGTSTP: () => this.suspend(),
    SIGCONT: () => this.resume(),
    // Node learns the new size in a listener of its own.
    SIGWINCH: () => setImmediate(() => this.listener.repaint()),
  };

  listen(listener: WindowListener): void {
    this.listener = listener;
    process.once('exit', () => {
      if (this.keyboard !== 'closed') {
        this.close();
        this.device.outlet.flush();
      }
      this.device.prepareForExit();
    });
  }

  size(): WindowSize {
    return this.device.size();
  }

  write(bytes: Uint8Array): void {
    if (this.keyboard !== 'closed') this.device.write(bytes);
  }

  congestion(): WaitQueue | undefined {
    const { outlet } = this.device;
    return outlet.isFull ? outlet.drained : undefined;
  }

  takeKeyboard(isOutputRaw: boolean): void {
    if (this.keyboard !== 'left alone') return;
    this.keyboard = 'awaited';
    this.isOutputRaw = isOutputRaw;
    this.takeInForeground();
  }

  suspend(): void {
    this.release();
    this.device.outlet.flush();
    process.kill(0, 'SIGTSTP');
    this.resume();
  }

  drained(): Promise<void> {
    return this.device.outlet.emptied();
  }

  close(): void {
    if (this.keyboard === 'closed') return;
    clearTimeout(this.retry);
    this.release();
    this.keyboard = 'closed';
    this.device.close();
  }

  /** A background job stops here, as any would. Taking the keys first would save the shell's modes as the user's. */
  private takeInForeground(): void {
    if (!inForeground()) process.kill(0, 'SIGTTIN');
    if (!inForeground()) {
      this.retry = setTimeout(() => this.takeInForeground(), FOREGROUND_RETRY_MILLISECONDS);
      return;
    }
    const typedAhead = this.device.takeKeyboard();
    this.keyboard = 'taken';
    if (this.isOutputRaw) this.device.stopOutputProcessing();
    for (const [signal, listener] of Object.entries(this.signals)) process.on(signal, listener);
    this.listener.keys(typedAhead, false);
  }

  private release(): void {
    this.listener.leaving(this.keyboard === 'taken');
    if (this.keyboard !== 'taken') return;
    for (const [signal, listener] of Object.entries(this.signals)) process.off(signal, listener);
    this.device.releaseKeyboard();
    this.keyboard = 'awaited';
  }

  private resume(): void {
    if (this.keyboard === 'taken') this.release();
    this.takeInForeground();
    this.listener.repaint();
  }
}
