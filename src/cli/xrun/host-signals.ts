import { SIGHUP, SIGINT, SIGKILL, SIGQUIT, SIGTERM } from '../../abi/signals.js';
import { signalJob } from '../../system/launch.js';
import type { Job } from '../../process/job.js';
import { sendSignal } from '../../process/signals.js';

const GRACE_MILLISECONDS = 2000;
const LONG_WHILE = 2 ** 30;

export interface SignalRelay {
  /** The host signal that demanded an end, if one has. */
  readonly fatal: number | undefined;
  stop(): void;
}

/** Passes the host's signals on. SIGTERM and SIGHUP end xrun even if the guest ignores them. */
export function relaySignals(job: Job): SignalRelay {
  const interrupt = (signal: number): void => {
    const group = [...job.members].filter((member) => member.group === job.leader?.pid);
    for (const member of group.length > 0 ? group : job.members) sendSignal(member, signal);
  };
  const terminate = (signal: number): void => {
    relay.fatal ??= signal;
    signalJob(job, signal);
    setTimeout(() => signalJob(job, SIGKILL), GRACE_MILLISECONDS).unref();
  };
  const listeners = Object.entries({
    SIGINT: () => interrupt(SIGINT),
    SIGQUIT: () => interrupt(SIGQUIT),
    SIGTERM: () => terminate(SIGTERM),
    SIGHUP: () => terminate(SIGHUP),
  });
  // Signal listeners alone would let Node exit under a guest that is only waiting for one.
  const keepAlive = setInterval(() => {}, LONG_WHILE);
  const relay = {
    fatal: undefined as number | undefined,
    stop(): void {
      clearInterval(keepAlive);
      for (const [name, listener] of listeners) process.off(name, listener);
    },
  };
  for (const [name, listener] of listeners) process.on(name, listener);
  return relay;
}
