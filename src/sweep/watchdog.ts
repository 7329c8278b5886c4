import type { Job } from '../process/job.js';
import type { VirtualClock } from '../process/clocks.js';
import type { Kernel } from '../process/kernel.js';

const CHECK_MILLISECONDS = 1000;

/** On the virtual clock, so that a busy host changes no verdict. */
export interface Patience {
  readonly busyMilliseconds: number;
  readonly elapsedMilliseconds: number;
}

export type Hang = 'spins' | 'keeps waiting' | 'sleeps for ever';

/** Tells `onHang` of a job that will never end, or that has outlasted all patience. Answers how to stop it. */
export function watchForHang(
  kernel: Kernel,
  job: Job,
  patience: Patience,
  busyTime: () => number,
  onHang: (hang: Hang) => void,
): () => void {
  const clock = kernel.steady as VirtualClock;
  let cancel = clock.after(CHECK_MILLISECONDS, check);

  function check(): void {
    const isIdle = [...job.members].every(({ state }) => state !== 'runnable');
    if (isIdle && clock.untilNextTimer() === undefined) onHang('sleeps for ever');
    else if (busyTime() > patience.busyMilliseconds) onHang(isIdle ? 'keeps waiting' : 'spins');
    else if (clock.now() - kernel.booted > patience.elapsedMilliseconds) onHang('keeps waiting');
    else cancel = clock.after(CHECK_MILLISECONDS, check);
  }

  return () => cancel();
}
