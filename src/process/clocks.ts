import { MILLISECONDS_PER_TICK } from '../abi/limits.js';
import { WaitQueue, type Sleeping } from '../base/wait-queue.js';
import type { CancelTimer, Clock } from '../host/clock.js';

export function toTicks(milliseconds: number): number {
  return Math.floor(milliseconds / MILLISECONDS_PER_TICK);
}

export function* sleepFor(clock: Clock, milliseconds: number): Sleeping<void> {
  const over = new WaitQueue();
  const cancel = clock.after(milliseconds, () => over.wakeAll());
  try {
    yield over;
  } finally {
    cancel();
  }
}

interface Timer {
  readonly due: number;
  readonly action: () => void;
}

/** Time that passes only when told to, for the deterministic mode. */
export class VirtualClock implements Clock {
  private timers: Timer[] = [];

  constructor(private time: number) {}

  now(): number {
    return Math.floor(this.time);
  }

  after(milliseconds: number, action: () => void): CancelTimer {
    const timer = { due: this.time + milliseconds, action };
    this.timers.splice(this.timers.findLastIndex(({ due }) => due <= timer.due) + 1, 0, timer);
    return () => {
      this.timers = this.timers.filter((other) => other !== timer);
    };
  }

  /** Undefined when no timer is set. */
  untilNextTimer(): number | undefined {
    return this.timers.length > 0 ? Math.max(0, this.timers[0].due - this.time) : undefined;
  }

  advance(milliseconds: number): void {
    const end = this.time + milliseconds;
    // Fractions of a millisecond add up inexactly, and must not leave a timer just short of due.
    while (this.timers.length > 0 && this.timers[0].due <= end + 1e-3) {
      const timer = this.timers.shift()!;
      this.time = Math.max(this.time, timer.due);
      timer.action();
    }
    this.time = Math.max(this.time, end);
  }
}

/** The guest's time of day, which stime sets without touching the clock below. */
export class CalendarClock implements Clock {
  private offset = 0;

  constructor(private readonly base: Clock) {}

  now(): number {
    return this.base.now() + this.offset;
  }

  seconds(): number {
    return Math.floor(this.now() / 1000);
  }

  set(milliseconds: number): void {
    this.offset = milliseconds - this.base.now();
  }

  after(milliseconds: number, action: () => void): CancelTimer {
    return this.base.after(milliseconds, action);
  }
}
