import { EFAULT, EINTR, EINVAL } from '../../abi/errno.js';
import { MILLISECONDS_PER_TICK, TICKS_PER_SECOND } from '../../abi/limits.js';
import { SIGALRM } from '../../abi/signals.js';
import { TIMEB, TMS } from '../../abi/structures.js';
import { sleepFor, toTicks } from '../../process/clocks.js';
import { sendSignal } from '../../process/signals.js';
import { watchYears } from '../../process/year-watch.js';
import { filled, long, unsigned } from '../dispatch/arguments.js';
import { syscall, xenix } from '../dispatch/declaration.js';
import { longResult, unsignedResult } from '../dispatch/results.js';

export const time = syscall({
  number: 13,
  result: longResult,
  run(caller) {
    watchYears(caller);
    return caller.kernel.calendar.seconds();
  },
});

export const stime = syscall({
  number: 25,
  args: { time: long },
  superUserOnly: true,
  run: ({ kernel }, { time }) => kernel.calendar.set(time * 1000),
});

export const ftime = syscall({
  number: xenix(11),
  args: { buffer: filled(TIMEB) },
  errors: [EFAULT],
  run(caller, { buffer }) {
    const { kernel, memory } = caller;
    watchYears(caller);
    const now = kernel.calendar.now();
    const time = Math.floor(now / 1000);
    const milliseconds = toTicks(now - time * 1000) * MILLISECONDS_PER_TICK;
    const { minutesWest, hasSummerTime } = kernel.options.zone;
    memory.store(buffer, TIMEB, {
      time,
      milliseconds,
      timezone: minutesWest,
      daylight: Number(hasSummerTime),
    });
  },
});

export const times = syscall({
  number: 43,
  args: { buffer: filled(TMS) },
  result: longResult,
  errors: [EFAULT],
  limit: 'All time counts as user time.',
  run(caller, { buffer }) {
    const { scheduler, steady, booted } = caller.kernel;
    caller.memory.store(buffer, TMS, {
      user: toTicks(scheduler.cpuTime(caller)),
      childrenUser: toTicks(caller.childrenCpuTime),
    });
    return toTicks(steady.now() - booted);
  },
});

export const alarm = syscall({
  number: 27,
  args: { seconds: unsigned },
  result: unsignedResult,
  run(caller, { seconds }) {
    const { steady } = caller.kernel;
    const left = caller.alarm ? Math.max(1, Math.ceil((caller.alarm.due - steady.now()) / 1000)) : 0;
    caller.alarm?.cancel();
    caller.alarm = undefined;
    if (seconds > 0) {
      const cancel = steady.after(seconds * 1000, () => {
        caller.alarm = undefined;
        sendSignal(caller, SIGALRM);
      });
      caller.alarm = { due: steady.now() + seconds * 1000, cancel };
    }
    return left;
  },
});

/** The kernel multiplies by its clock rate in 32 bits. */
const LONGEST_NAP = Math.floor(0x7fffffff / TICKS_PER_SECOND);

export const nap = syscall({
  number: xenix(12),
  args: { milliseconds: long },
  result: longResult,
  errors: [EINTR, EINVAL],
  *run({ kernel: { steady } }, { milliseconds }) {
    if (milliseconds <= -MILLISECONDS_PER_TICK || milliseconds >= LONGEST_NAP) throw EINVAL;
    if (milliseconds <= 0) return 0;
    const planned = Math.ceil(milliseconds / MILLISECONDS_PER_TICK) * MILLISECONDS_PER_TICK;
    const started = steady.now();
    yield* sleepFor(steady, planned);
    return Math.max(planned, toTicks(steady.now() - started) * MILLISECONDS_PER_TICK);
  },
});
