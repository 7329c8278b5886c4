import { INTERRUPT_SIZE, LIBRARY_VECTOR } from '../libc-shim/bridge/stub-format.js';
import type { Kernel } from '../process/kernel.js';

/** Serves the C library's interrupt, loading the library when a program first uses it. */
export function installLibraryGate(kernel: Kernel): void {
  // Each system goes through the same steps, loaded or not, so that deterministic runs agree.
  kernel.traps[LIBRARY_VECTOR] = (process) => {
    process.cpu.ip -= INTERRUPT_SIZE;
    kernel.scheduler.suspendUntil(
      import('../libc-shim/bridge/trap.js').then((shim) => (kernel.traps[LIBRARY_VECTOR] = shim.libraryTrap)),
    );
  };
}
