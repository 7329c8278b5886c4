import type { Job, TraceEvent } from '../../src/process/job.js';
import { formatTraceEvent } from '../../src/syscalls/dispatch/trace.js';
import type { Tell, TraceMode } from '../messages.js';
import { throttled } from './throttled.js';

/** A program can make a million calls a second. The page is sent the latest of them, and a count of the rest. */
const MOST_SENT = 1000;
const SEND_MILLISECONDS = 200;

const errnoOf = (event: TraceEvent): string | undefined => ('errno' in event ? event.errno : undefined);

export class Tracer {
  private mode: TraceMode = 'off';
  private events: TraceEvent[] = [];
  private skipped = 0;
  private readonly sendSoon = throttled(SEND_MILLISECONDS, () => this.send());

  constructor(private readonly tell: Tell) {}

  listenerFor(mode: TraceMode): Job['onEvent'] {
    this.mode = mode;
    return mode === 'off' ? undefined : (event) => this.add(event);
  }

  private add(event: TraceEvent): void {
    if (this.mode === 'off' || (this.mode === 'failures' && !errnoOf(event))) return;
    if (this.events.push(event) >= 2 * MOST_SENT) this.trim();
    this.sendSoon();
  }

  private trim(): void {
    this.skipped += this.events.splice(0, this.events.length - MOST_SENT).length;
  }

  private send(): void {
    this.trim();
    const lines = this.events.map((event) => ({ text: formatTraceEvent(event), errno: errnoOf(event) }));
    this.tell('traced', { lines, skipped: this.skipped });
    [this.events, this.skipped] = [[], 0];
  }
}
