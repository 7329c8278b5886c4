export interface Waiter {
  wake(): void;
}

/**
 * What an object answers in place of blocking. The scheduler parks the caller here until
 * `wakeAll`, and the caller then asks again, so a needless wake-up is harmless.
 */
export class WaitQueue {
  private waiters: Waiter[] = [];

  /**
   * With `stallsSystem`, the wait is no sleep that a guest could notice: nothing else runs meanwhile, and
   * the caller then goes on with its time slice. It hides the host's timing from a deterministic system.
   */
  constructor(readonly stallsSystem = false) {}

  add(waiter: Waiter): void {
    this.waiters.push(waiter);
  }

  remove(waiter: Waiter): void {
    const index = this.waiters.indexOf(waiter);
    if (index >= 0) this.waiters.splice(index, 1);
  }

  wakeAll(): void {
    if (this.waiters.length === 0) return;
    const woken = this.waiters;
    this.waiters = [];
    for (const waiter of woken) waiter.wake();
  }
}

/** Work that may sleep. A signal ends the sleep by throwing EINTR at the `yield`. */
export type Sleeping<Result> = Generator<WaitQueue, Result, void>;

/** Runs `work`, calling `hook` before each of its sleeps. What the hook throws ends that sleep, as a signal would. */
export function* beforeEachSleep<Result>(work: Sleeping<Result>, hook: () => void): Sleeping<Result> {
  let step = work.next();
  while (!step.done) {
    try {
      if (!step.value.stallsSystem) hook();
      yield step.value;
    } catch (interruption) {
      step = work.throw(interruption);
      continue;
    }
    step = work.next();
  }
  return step.value;
}
