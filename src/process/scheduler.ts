import { MILLISECONDS_PER_TICK } from '../abi/limits.js';
import { seededRandom } from '../base/random.js';
import type { WaitQueue } from '../base/wait-queue.js';
import type { Clock } from '../host/clock.js';
import { toTicks, VirtualClock } from './clocks.js';
import type { Process } from './process.js';
import { recordTicks } from './profile.js';
import { runSlice } from './time-slice.js';

export interface SchedulerOptions {
  /** A VirtualClock makes the system deterministic. */
  readonly clock: Clock;
  readonly hostClock: Clock;
  /** Runs the action once the host has seen to its own events. */
  readonly defer: (action: () => void) => void;
  /** Varies the order and length of time slices. */
  readonly seed: number | undefined;
  /** A fault of xrun's own. Nothing runs after it. */
  readonly onFailure: (error: unknown) => void;
}

/** Virtual time passes as on a PC/AT, at about a million instructions a second. */
const INSTRUCTIONS_PER_MILLISECOND = 1000;
const SHORT_SLICE = MILLISECONDS_PER_TICK * INSTRUCTIONS_PER_MILLISECOND;
const LONG_SLICE = 1_000_000;
/** Short enough that even one spent in calls on host files ends well within a keystroke. */
const SHARED_SLICE = 100_000;
const HOST_TURN_MILLISECONDS = 8;
const SHARED_TURN_MILLISECONDS = 2;
/** A system that never goes idle counts as settled after this many slices. */
const SLICES_TO_SETTLE = 64;

interface Slice {
  readonly process: Process;
  readonly length: number;
  spent: number;
}

/** Gives runnable processes time slices in turn, and the host a turn between them. It does nothing when idle. */
export class Scheduler {
  /** Set where several people use the system: what a key or a timer wakes then goes before what computes. */
  isShared = false;
  /** The process whose slice this is. */
  running: Process | undefined;
  private ready: Process[] = [];
  /** In a shared system, those that the host's events have woken. */
  private readonly prompt: Process[] = [];
  /** Whether `ready` has had a slice in this turn of the host's. */
  private hasServedReady = false;
  /** After a turn in which it had none it goes first, so that it never starves. */
  private isReadyOwed = false;
  private next = 0;
  private awake = false;
  private suspensions = 0;
  private isHeld = false;
  private mayStall = true;
  /** The slice of a process that waits on a queue that stalls the system. */
  private stalled: Slice | undefined;
  private timeWaiters = 0;
  private settleListeners: (() => void)[] = [];
  private slicesUnsettled = 0;
  private sliceStarted = 0;
  private readonly virtual: VirtualClock | undefined;
  private readonly random: ((bound: number) => number) | undefined;

  constructor(private readonly options: SchedulerOptions) {
    this.virtual = options.clock instanceof VirtualClock ? options.clock : undefined;
    this.random = options.seed === undefined ? undefined : seededRandom(options.seed);
  }

  get isSuspended(): boolean {
    return this.suspensions > 0;
  }

  makeRunnable(process: Process): void {
    process.state = 'runnable';
    if (this.isShared && !this.running) this.prompt.push(process);
    else if (process !== this.stalled?.process) this.ready.push(process);
    this.awaken();
  }

  /** Stops every process until `work` is done, so that how long the host takes changes no order. */
  suspendUntil(work: Promise<unknown>): void {
    this.suspensions++;
    work.then(() => {
      this.suspensions--;
      this.awaken();
    }, this.options.onFailure);
  }

  /** Starts no time slice until the queue wakes. The present one runs on, so no order changes. */
  holdFor(queue: WaitQueue): void {
    if (this.isHeld) return;
    this.isHeld = true;
    queue.add({
      wake: () => {
        this.isHeld = false;
        this.awaken();
      },
    });
  }

  stallsFor(queue: WaitQueue | undefined): boolean {
    return this.mayStall && queue?.stallsSystem === true;
  }

  /** Makes stalls plain sleeps from now on, so that every process can take a signal from the host. */
  stopStalling(): void {
    this.mayStall = false;
    const process = this.stalled?.process;
    this.stalled = undefined;
    if (process?.state === 'runnable') this.ready.push(process);
    this.awaken();
  }

  /** Resolves once all that can run has run. */
  settled(): Promise<void> {
    this.awaken();
    return new Promise((resolve) => this.settleListeners.push(resolve));
  }

  /** Until the answer is called, an idle system with a virtual clock skips ahead to its next timer. */
  letTimePass(): () => void {
    this.timeWaiters++;
    this.awaken();
    return () => {
      this.timeWaiters--;
    };
  }

  /** The CPU time of the running process, its present slice included. */
  cpuTime(running: Process): number {
    return running.cpuTime + this.options.clock.now() - this.sliceStarted;
  }

  private awaken(): void {
    if (this.awake) return;
    this.awake = true;
    this.options.defer(() => {
      try {
        const more = this.takeTurn();
        this.awake = false;
        if (more) this.awaken();
      } catch (error) {
        this.options.onFailure(error);
      }
    });
  }

  /** Answers whether there is more to do. */
  private takeTurn(): boolean {
    const { hostClock } = this.options;
    const started = hostClock.now();
    const length = this.isShared ? SHARED_TURN_MILLISECONDS : HOST_TURN_MILLISECONDS;
    this.isReadyOwed = !this.hasServedReady;
    this.hasServedReady = false;
    while (!this.isSuspended) {
      if (this.isHeld || this.stalled?.process.state === 'asleep') return false;
      const process = this.stalled?.process ?? this.pick();
      if (process) this.giveSlice(process);
      if (this.stalled) return false;
      if (this.settleListeners.length > 0 && (!process || ++this.slicesUnsettled >= SLICES_TO_SETTLE)) {
        this.slicesUnsettled = 0;
        for (const listener of this.settleListeners.splice(0)) listener();
        return true;
      }
      if (!process && !this.skipToNextTimer()) return false;
      if (Math.abs(hostClock.now() - started) >= length) return true;
    }
    return false;
  }

  private pick(): Process | undefined {
    const { ready } = this;
    if (this.next === ready.length || (!this.isReadyOwed && this.prompt.length > 0))
      return this.prompt.shift();
    this.hasServedReady = true;
    this.isReadyOwed = false;
    if (this.random) {
      const chosen = this.next + this.random(ready.length - this.next);
      [ready[this.next], ready[chosen]] = [ready[chosen], ready[this.next]];
    }
    const process = ready[this.next++];
    if (this.next * 2 >= ready.length) {
      this.ready = ready.slice(this.next);
      this.next = 0;
    }
    return process;
  }

  private sliceLength(process: Process): number {
    if (this.random) return 1 + this.random(2 << this.random(14));
    const isWatched = this.virtual || process.profile || this.settleListeners.length > 0;
    const length = isWatched ? SHORT_SLICE : this.isShared ? SHARED_SLICE : LONG_SLICE;
    // From twice the usual share at nice 0 down to a twentieth of it at 39.
    return (length * (40 - process.nice)) / 20;
  }

  private giveSlice(process: Process): void {
    if (process.state !== 'runnable') return;
    const { clock } = this.options;
    this.sliceStarted = clock.now();
    const slice = this.stalled ?? { process, length: this.sliceLength(process), spent: 0 };
    this.stalled = undefined;
    this.running = process;
    slice.spent += runSlice(process, slice.length - slice.spent);
    this.running = undefined;
    if (this.stallsFor(process.sleepingOn)) {
      this.stalled = slice;
      return;
    }
    // Before any timer can wake it, which would queue it a second time.
    if (process.state === 'runnable') this.ready.push(process);
    this.virtual?.advance(slice.spent / INSTRUCTIONS_PER_MILLISECOND);
    this.charge(process, Math.max(0, clock.now() - this.sliceStarted));
  }

  private charge(process: Process, milliseconds: number): void {
    if (process.state === 'zombie') return;
    const ticksBefore = toTicks(process.cpuTime);
    process.cpuTime += milliseconds;
    const ticks = toTicks(process.cpuTime) - ticksBefore;
    if (process.profile && ticks > 0) recordTicks(process, process.profile, ticks);
  }

  private skipToNextTimer(): boolean {
    const wait = this.timeWaiters > 0 ? this.virtual?.untilNextTimer() : undefined;
    if (wait !== undefined) this.virtual?.advance(wait);
    return wait !== undefined;
  }
}
