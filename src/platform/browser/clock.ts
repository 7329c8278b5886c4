import type { Clock } from '../../host/clock.js';

/** A browser fires a longer timeout at once. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

export const browserClock: Clock = {
  now: () => Date.now(),
  after(milliseconds, action) {
    const timer = setTimeout(action, Math.min(Math.ceil(milliseconds), LONGEST_TIMEOUT));
    return () => clearTimeout(timer);
  },
};

const deferred: (() => void)[] = [];
let channel: MessageChannel | undefined;

/** Runs an action after the events that are waiting. A timer would idle for 4 ms after each turn of 8. */
export function defer(action: () => void): void {
  if (!channel) {
    channel = new MessageChannel();
    channel.port1.onmessage = () => deferred.shift()!();
  }
  deferred.push(action);
  channel.port2.postMessage(undefined);
}
