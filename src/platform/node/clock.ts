import type { Clock } from '../../host/clock.js';

/** Node fires a longer timeout at once. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

export const nodeClock: Clock = {
  now: () => Date.now(),
  after(milliseconds, action) {
    const timer = setTimeout(action, Math.min(milliseconds, LONGEST_TIMEOUT));
    return () => clearTimeout(timer);
  },
};

/**
 * Gives a function that runs actions after Node's own events. Its first one does not wait for them, so that
 * a short program ends before the event loop, and the garbage collection that waits there, have begun.
 */
export function createDeferrer(): (action: () => void) => void {
  let isFirst = true;
  return (action) => {
    if (isFirst) void Promise.resolve().then(action);
    else setImmediate(action);
    isFirst = false;
  };
}
