import { SIGHUP, SIGINT, SIGKILL, SIGQUIT, SIGTERM } from '../../abi/signals.js';
import { widenOutlets } from '../../platform/node/outlet.js';
import type { Job } from '../../process/job.js';
import type { Scheduler } from '../../process/scheduler.js';
import { sendSignal } from '../../process/signals.js';
import { signalJob } from '../../system/launch.js';

const GRACE_MILLISECONDS = 2000;
/** For a reader that is only slow, even when the guests have used up the grace. */
const LEAST_WAIT_MILLISECONDS = 200;
/** What a signal handler may write to a pipe that is full. */
const LAST_WORDS_BYTES = 256 * 1024;
const LONG_WHILE = 2 ** 30;

interface Demand {
  readonly signal: number;
  readonly deadline: number;
}

const graceFor = (signal: number): Demand => ({ signal, deadline: Date.now() + GRACE_MILLISECONDS });

/**
 * Passes the host's signals on, and sees that xrun ends soon after one that demands it. SIGTERM and SIGHUP
 * always do. SIGINT and SIGQUIT are for the first process to judge: they do if it has ended, or soon does.
 */
export class SignalRelay {
  private demand: Demand | undefined;
  private lastInterrupt: Demand | undefined;
  private onDemand: (() => void) | undefined;
  private keepAlive: NodeJS.Timeout | undefined;
  private readonly listeners: [string, () => void][] = Object.entries({
    SIGINT: () => this.interrupt(SIGINT),
    SIGQUIT: () => this.interrupt(SIGQUIT),
    SIGTERM: () => this.terminate(graceFor(SIGTERM), SIGTERM),
    SIGHUP: () => this.terminate(graceFor(SIGHUP), SIGHUP),
    // Signal listeners alone would let Node exit under a guest that is only waiting for one.
    beforeExit: () => void (this.keepAlive = setInterval(() => {}, LONG_WHILE)),
  });

  constructor(
    private readonly job: Job,
    private readonly scheduler: Scheduler,
  ) {
    for (const [name, listener] of this.listeners) process.on(name, listener);
    process.once('exit', () => this.stop());
  }

  /** The host signal that demanded an end, if one has. */
  get fatal(): number | undefined {
    return this.demand?.signal;
  }

  interrupt(signal: number): void {
    const { members, leader, ending } = this.job;
    this.lastInterrupt = graceFor(signal);
    for (const member of members) if (ending || member.group === leader?.pid) sendSignal(member, signal);
    this.unblock(LAST_WORDS_BYTES);
    if (ending) this.afterLeader();
  }

  /** Whatever runs in the background ignores SIGINT, and so gets SIGTERM. */
  afterLeader(): void {
    const { lastInterrupt } = this;
    if (lastInterrupt && !this.demand && Date.now() < lastInterrupt.deadline)
      this.terminate(lastInterrupt, SIGTERM);
  }

  /** The user has typed the keys that quit. */
  quit(): void {
    this.terminate(graceFor(SIGINT), SIGKILL);
  }

  /** Waits for `work`, but after a demand only until its deadline. Answers whether the work is done. */
  async inTime(work: Promise<void>): Promise<boolean> {
    let timer: NodeJS.Timeout | undefined;
    const expiry = new Promise<boolean>((resolve) => {
      this.onDemand = () => {
        const wait = Math.max(LEAST_WAIT_MILLISECONDS, this.demand!.deadline - Date.now());
        timer ??= setTimeout(() => resolve(false), wait);
      };
    });
    if (this.demand) this.onDemand?.();
    return Promise.race([work.then(() => true), expiry]).finally(() => clearTimeout(timer));
  }

  /** From here on a signal has its usual effect. */
  stop(): void {
    clearInterval(this.keepAlive);
    for (const [name, listener] of this.listeners) process.off(name, listener);
  }

  private terminate(demand: Demand, guestSignal: number): void {
    this.demand ??= demand;
    signalJob(this.job, guestSignal);
    this.unblock(LAST_WORDS_BYTES);
    setTimeout(
      () => {
        signalJob(this.job, SIGKILL);
        this.unblock(Infinity);
      },
      Math.max(0, demand.deadline - Date.now()),
    ).unref();
    this.onDemand?.();
  }

  private unblock(bytes: number): void {
    this.scheduler.stopStalling();
    widenOutlets(bytes);
  }
}
