import { concatBytes } from '../base/bytes.js';
import type { CancelTimer, Clock } from '../host/clock.js';
import type { Printer } from '../host/printer.js';

/** Some 15,000 full pages: a job that reaches this is a program gone astray. */
export const MAX_JOB_BYTES = 64 * 1024 * 1024;
/** Many programs open the printer in the morning and close it at night. */
const IDLE_MILLISECONDS = 3000;

/** What a system's print jobs share. */
export interface Spool {
  readonly printer: Printer;
  readonly clock: Clock;
  readonly warn: (message: string) => void;
  /** Those with bytes that are not yet delivered. */
  readonly held: Set<PrintJob>;
}

/** One writer's printing. It is held until the writer ends or pauses, so that jobs never mix. */
export class PrintJob {
  size = 0;
  /** Off where the writer is sure to say when it has done. */
  endsWhenIdle = true;
  /** The writer has finished a piece, and the job waits only in case another follows. */
  isBetweenPieces = false;
  private parts: Uint8Array[] = [];
  private lastAdded = 0;
  private cancelTimer: CancelTimer | undefined;

  constructor(
    private readonly spool: Spool,
    public names: readonly string[],
  ) {}

  /** Keeps `bytes`. */
  add(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.parts.push(bytes);
    this.size += bytes.length;
    this.spool.held.add(this);
    this.lastAdded = this.spool.clock.now();
    if (this.endsWhenIdle && !this.cancelTimer) this.awaitIdleness();
  }

  /** What is added later makes another job. */
  deliver(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    if (!this.spool.held.delete(this)) return;
    this.size = 0;
    this.spool.printer.print(concatBytes(this.parts.splice(0)), this.names);
  }

  private awaitIdleness(): void {
    const { clock } = this.spool;
    const idle = clock.now() - this.lastAdded;
    // It is negative if the host's clock was put back.
    if (idle >= IDLE_MILLISECONDS || idle < 0) this.deliver();
    else this.cancelTimer = clock.after(IDLE_MILLISECONDS - idle, () => this.awaitIdleness());
  }
}
