import { offsetOf, type Address } from '../../abi/address.js';
import { EINTR, EINVAL, EPERM, ESRCH } from '../../abi/errno.js';
import { SIG_DFL, SIG_IGN, SIGCLD, SIGKILL, SIGNAL_NAMES } from '../../abi/signals.js';
import { WaitQueue } from '../../base/wait-queue.js';
import { reap } from '../../process/exit.js';
import { INIT_PID } from '../../process/kernel.js';
import type { Process } from '../../process/process.js';
import { sendSignal } from '../../process/signals.js';
import { codePointer, int, signalNumber } from '../arguments.js';
import { syscall, type Argument } from '../declaration.js';
import { nameOf, showAddress } from '../show.js';
import { targetsOf } from '../targets.js';

function actionOf({ program }: Process, raw: Address): Address {
  return !program.farCode && offsetOf(raw) <= SIG_IGN ? offsetOf(raw) : raw;
}

function showAction(action: Address): string {
  return nameOf({ SIG_DFL, SIG_IGN }, action) ?? showAddress(action);
}

const signalAction: Argument<Address> = {
  ...codePointer,
  decode: actionOf,
  show: (caller, raw) => showAction(actionOf(caller, raw)),
};

export const signal = syscall({
  number: 48,
  args: { signal: signalNumber, action: signalAction },
  result: { words: 2, show: showAction },
  errors: [EINVAL],
  run(caller, { signal, action }) {
    if (signal < 1 || signal > SIGNAL_NAMES.length || signal === SIGKILL) throw EINVAL;
    const previous = caller.signalActions[signal];
    caller.signalActions[signal] = action;
    caller.pendingSignals &= ~(1 << signal);
    if (signal === SIGCLD) {
      const zombies = [...caller.changedChildren].filter(({ state }) => state === 'zombie');
      if (action === SIG_IGN) zombies.forEach(reap);
      else if (zombies.length > 0) sendSignal(caller, SIGCLD);
    }
    return previous;
  },
});

export const kill = syscall({
  number: 37,
  args: { pid: int, signal: signalNumber },
  errors: [EINVAL, ESRCH, EPERM],
  run(caller, { pid, signal }) {
    if (signal < 0 || signal > SIGNAL_NAMES.length || (pid === INIT_PID && signal === SIGKILL)) throw EINVAL;
    for (const target of targetsOf(caller, pid)) if (signal !== 0) sendSignal(target, signal);
  },
});

export const pause = syscall({
  number: 29,
  errors: [EINTR],
  *run() {
    for (;;) yield new WaitQueue();
  },
});
