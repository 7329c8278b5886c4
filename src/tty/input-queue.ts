import { WaitQueue } from '../base/wait-queue.js';
import type { CancelTimer, Clock } from '../host/clock.js';
import { ICANON, VMIN, VTIME } from './termio.js';
import type { Modes } from './termio.js';

const MILLISECONDS_PER_TENTH = 100;

/** What has been typed and not yet read, and the rules for when a read may have it. */
export class InputQueue {
  readonly readers = new WaitQueue();
  /** The line being typed or, outside canonical mode, the bytes that no read has claimed. */
  pending: number[] = [];
  /** A read takes from one of these only. An empty one is an end of file. */
  private lines: Uint8Array[] = [];
  private bytesInLines = 0;
  private cancelTimer: CancelTimer | undefined;
  private timedOut = false;

  constructor(private readonly clock: Clock) {}

  endLine(): void {
    this.lines.push(Uint8Array.from(this.pending));
    this.bytesInLines += this.pending.length;
    this.pending = [];
    this.readers.wakeAll();
  }

  /** Outside canonical mode. TIME runs from the latest byte. */
  addByte(byte: number): void {
    this.pending.push(byte);
    this.stopTimer();
    this.readers.wakeAll();
  }

  /** Empties the queue of what a change of mode must see afresh. */
  takeForNewMode(canonical: boolean): number[] {
    const bytes = canonical
      ? this.pending
      : [...this.lines.splice(0).flatMap((line) => [...line]), ...this.pending];
    this.pending = [];
    if (!canonical) this.bytesInLines = 0;
    return bytes;
  }

  flush(): void {
    this.lines = [];
    this.pending = [];
    this.bytesInLines = 0;
  }

  readableBytes(modes: Modes): number {
    return this.bytesInLines + (modes.local & ICANON ? 0 : this.pending.length);
  }

  hasData(modes: Modes): boolean {
    return this.lines.length > 0 || (!(modes.local & ICANON) && this.pending.length > 0);
  }

  read(target: Uint8Array, modes: Modes): number | WaitQueue {
    if (this.lines.length === 0) {
      if (modes.local & ICANON || !this.isSatisfied(modes)) return this.readers;
      this.stopTimer();
      this.endLine();
    }
    const line = this.lines[0];
    const count = Math.min(line.length, target.length);
    target.set(line.subarray(0, count));
    this.bytesInLines -= count;
    if (count < line.length) this.lines[0] = line.subarray(count);
    else this.lines.shift();
    return count;
  }

  /** Whether MIN and TIME let a read return now. If only time is lacking, starts the timer. */
  private isSatisfied({ characters }: Modes): boolean {
    const [minimum, tenths, count] = [characters[VMIN], characters[VTIME], this.pending.length];
    if (count >= Math.max(minimum, 1) || minimum + tenths === 0) return true;
    if (tenths === 0 || (minimum > 0 && count === 0)) return false;
    this.cancelTimer ??= this.clock.after(tenths * MILLISECONDS_PER_TENTH, () => {
      this.timedOut = true;
      this.readers.wakeAll();
    });
    return this.timedOut;
  }

  stopTimer(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    this.timedOut = false;
  }
}
