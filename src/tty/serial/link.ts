import { WaitQueue } from '../../base/wait-queue.js';
import type { CancelTimer, Clock } from '../../host/clock.js';
import type { LineSettings, SerialConnection, SerialPort } from '../../host/serial.js';

const CARRIER_POLL_MILLISECONDS = 100;
const NOTICE_MILLISECONDS = 3000;

/** Whoever has the line at present. */
export interface LinkUser {
  received(bytes: Uint8Array): void;
  carrierDropped(): void;
  lost(): void;
}

/**
 * The host's port as a queue of orders, so that output, changes of speed and hang-ups reach it in the order that the
 * guest gave them. The port is open only while DTR is to be up.
 */
export class Link {
  /** Woken after each order, and when the carrier changes. */
  readonly changed = new WaitQueue();
  user: LinkUser | undefined;
  hasCarrier = false;
  unsentBytes = 0;
  private orders = 0;
  private last = Promise.resolve();
  private connection: SerialConnection | undefined;
  private settings = '';
  private isPaused = false;
  private isAbandoned = false;
  private droppedBytes = 0;
  private cancelPoll: CancelTimer | undefined;

  constructor(
    private readonly port: SerialPort,
    private readonly clock: Clock,
    private readonly warn: (message: string) => void,
  ) {}

  get isIdle(): boolean {
    return this.orders === 0;
  }

  /** Opens the port if need be. */
  configure(settings: LineSettings): void {
    if (settings.speed === 0) return this.hangUp();
    this.order(async () => {
      const before = this.settings;
      this.settings = JSON.stringify(settings);
      if (!this.connection) await this.connect(settings);
      else if (this.settings !== before) await this.connection.configure(settings);
    });
  }

  write(bytes: Uint8Array): void {
    this.unsentBytes += bytes.length;
    this.order(async () => {
      let isSent = false;
      try {
        if (!this.connection) return;
        await this.connection.write(bytes);
        isSent = true;
      } finally {
        this.unsentBytes -= bytes.length;
        if (!isSent) this.droppedBytes += bytes.length;
      }
    });
  }

  sendBreak(): void {
    this.order(async () => this.connection?.sendBreak());
  }

  hangUp(): void {
    this.order(() => this.disconnect());
  }

  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused;
    this.connection?.setPaused(isPaused);
  }

  /** Resolves when all is sent and the port is closed. */
  async finish(): Promise<void> {
    this.hangUp();
    const cancel = this.clock.after(NOTICE_MILLISECONDS, () =>
      this.warn(`waiting for ${this.port.name} to take the last ${this.unsentBytes} bytes; Ctrl-C gives up`),
    );
    await this.last;
    cancel();
  }

  /** The same, without waiting for a far end that takes nothing. */
  async abandon(): Promise<void> {
    this.isAbandoned = true;
    await this.disconnect();
    await this.last;
  }

  private order(action: () => Promise<void>): void {
    const { user } = this;
    this.orders++;
    this.last = this.last
      .then(action)
      .catch((error: unknown) => this.fail((error as Error).message, user))
      .then(() => {
        if (--this.orders === 0 && this.droppedBytes > 0) {
          this.warn(`${this.droppedBytes} bytes may not have been sent, as the line was down`);
          this.droppedBytes = 0;
        }
        this.changed.wakeAll();
      });
  }

  private async connect(settings: LineSettings): Promise<void> {
    if (this.isAbandoned) return;
    this.connection = await this.port.open(settings, {
      received: (bytes) => this.user?.received(bytes),
      lost: () => void this.fail(`${this.port.name} was unplugged, or its other end closed`, this.user),
    });
    this.connection.setPaused(this.isPaused);
    await this.watchCarrier(this.connection);
  }

  private async watchCarrier(connection: SerialConnection): Promise<void> {
    const hasCarrier = await connection.hasCarrier();
    if (connection !== this.connection) return;
    this.cancelPoll = this.clock.after(CARRIER_POLL_MILLISECONDS, () => void this.watchCarrier(connection));
    if (hasCarrier === this.hasCarrier) return;
    this.hasCarrier = hasCarrier;
    if (!hasCarrier) this.user?.carrierDropped();
    this.changed.wakeAll();
  }

  private async disconnect(): Promise<void> {
    const { connection } = this;
    this.connection = undefined;
    this.hasCarrier = false;
    this.cancelPoll?.();
    await connection?.close();
  }

  /** A write that is under way when the device goes fails too, and the user is told but once. */
  private async fail(reason: string, user: LinkUser | undefined): Promise<void> {
    if (!this.isAbandoned && (this.connection || (user && user === this.user))) this.warn(reason);
    const closing = this.disconnect();
    user?.lost();
    this.changed.wakeAll();
    await closing;
  }
}
