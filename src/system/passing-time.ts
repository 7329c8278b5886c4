import type { Installation } from './installation.js';

/**
 * Lets a virtual clock run ahead until the function given to `listen` is called, and then lets the system
 * settle. Both happen at that very moment: after an `await`, the clock would have skipped to further timers.
 */
export function passTimeUntil(installation: Installation, listen: (done: () => void) => void): Promise<void> {
  const { scheduler } = installation.kernel;
  const stopPassing = scheduler.letTimePass();
  return installation.watch(
    new Promise((resolve) =>
      listen(() => {
        stopPassing();
        resolve(scheduler.settled());
      }),
    ),
  );
}
