import { InputError } from '../../../base/input-error.js';
import type { WaitQueue } from '../../../base/wait-queue.js';
import type { HostWindow, WindowListener, WindowSize } from '../../../platform/node/terminal-window.js';
import { type Request, WINDOW } from '../protocol.js';
import { ClientOutput, type Outbox } from './client-streams.js';

/** Little, so that output stops soon after Ctrl-C or Ctrl-S. */
const ALLOWANCE = 16 * 1024;
/** The line discipline keeps every key, so a client could otherwise fill the server's memory. */
const MAX_UNREAD_KEYS = 1024 * 1024;
const MAX_SIDE = 1000;
/** It reaches the environment of login, which runs as the super-user. */
const TERMINAL_NAME = /^[\w.+-]{1,64}$/;

function sensible({ columns, rows }: WindowSize): WindowSize {
  const side = (length: number): number => Math.min(Math.max(length, 1), MAX_SIDE);
  return { columns: side(columns), rows: side(rows) };
}

/** The terminal of a client, which keeps its own OwnWindow in step with this. */
export class ClientWindow implements HostWindow {
  readonly term: string | undefined;
  readonly output: ClientOutput;
  private listener: WindowListener | undefined;
  private currentSize: WindowSize;
  private hasKeyboard = false;
  private unreadKeys = 0;

  constructor(
    private readonly outbox: Outbox,
    description: NonNullable<Request['window']>,
  ) {
    this.term = TERMINAL_NAME.test(description.term ?? '') ? description.term : undefined;
    this.currentSize = sensible(description);
    this.output = new ClientOutput(outbox, WINDOW, ALLOWANCE, { kind: 'terminal', size: 0 });
  }

  listen(listener: WindowListener): void {
    this.listener = listener;
  }

  size(): WindowSize {
    return this.currentSize;
  }

  write(bytes: Uint8Array): void {
    this.output.add(bytes);
  }

  congestion(): WaitQueue | undefined {
    return this.output.congestion();
  }

  /** Every read of the terminal comes here. */
  takeKeyboard(isOutputRaw: boolean): void {
    this.unreadKeys = 0;
    if (!this.hasKeyboard) this.outbox.send({ type: 'takeKeyboard', isOutputRaw });
    this.hasKeyboard = true;
  }

  suspend(): void {
    this.listener?.leaving(this.hasKeyboard);
    this.outbox.send({ type: 'suspend' });
  }

  /** The client sees to that before it ends. */
  drained(): Promise<void> {
    return Promise.resolve();
  }

  close(): void {
    this.listener?.leaving(this.hasKeyboard);
    this.listener = undefined;
  }

  receiveKeys(bytes: Uint8Array, echo: boolean): void {
    this.unreadKeys += bytes.length;
    if (this.unreadKeys > MAX_UNREAD_KEYS)
      throw new InputError('a megabyte has been typed that no program reads');
    this.listener?.keys(bytes, echo);
  }

  resize(size: WindowSize): void {
    this.currentSize = sensible(size);
    this.listener?.repaint();
  }
}
