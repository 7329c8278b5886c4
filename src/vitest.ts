import { expect } from 'vitest';
import { ERRNOS } from './abi/errno.js';
import { SIGNAL_NAMES, type SignalName } from './abi/signals.js';
import { described } from './api/checks.js';
import type { ErrnoName, Outcome } from './api/outcome.js';

interface OutcomeMatchers<Result> {
  toSucceed(): Result;
  /** A string matches bytes that spell it, and an object matches one that has at least its fields. */
  toSucceedWith(value: unknown): Result;
  toFailWith(errno: ErrnoName): Result;
  toBeAsleep(): Result;
  toBeKilledBy(signal: SignalName): Result;
}

// vitest's own Matchers came in 3.2, and has other parameters in 5. These two are alike in every version,
// and what `expect(value)` offers is built on Chai's.
declare global {
  namespace Chai {
    interface Assertion extends OutcomeMatchers<void> {}
  }
}
declare module 'vitest' {
  interface AsymmetricMatchersContaining extends OutcomeMatchers<unknown> {}
}

interface Verdict {
  pass: boolean;
  message(): string;
  actual?: unknown;
  expected?: unknown;
}

const SHOWN_DEPTH = 4;

function checked(received: unknown): Outcome<unknown> {
  if (typeof received === 'object' && received !== null && 'woken' in received)
    return received as Outcome<unknown>;
  throw new TypeError(`expected the outcome of a guest's call, but got ${described(received)}`);
}

function verdict(outcome: Outcome<unknown>, pass: boolean, wanted: string): Verdict {
  return { pass, message: () => `${outcome.toString()}; expected it ${pass ? 'not ' : ''}to ${wanted}` };
}

/** As much of `actual` as `expected` speaks of, in the same form. */
function comparable(actual: unknown, expected: unknown): unknown {
  if (actual instanceof Uint8Array && typeof expected === 'string') return new TextDecoder().decode(actual);
  const isPlain =
    typeof expected === 'object' && expected !== null && Object.getPrototypeOf(expected) === Object.prototype;
  if (!isPlain || typeof actual !== 'object' || actual === null) return actual;
  const fields = actual as Record<string, unknown>;
  return Object.fromEntries(
    Object.entries(expected).map(([name, value]) => [name, comparable(fields[name], value)]),
  );
}

expect.extend({
  toSucceed: (received) => verdict(checked(received), received.state === 'returned', 'succeed'),
  toBeAsleep: (received) => verdict(checked(received), received.state === 'asleep', 'be asleep'),
  toBeKilledBy(received, signal: SignalName) {
    if (!SIGNAL_NAMES.includes(signal)) throw new TypeError(`XENIX has no signal called ${signal}`);
    return verdict(checked(received), received.signal === signal, `be ended by ${signal}`);
  },
  toFailWith(received, errno: ErrnoName) {
    if (!ERRNOS.some(({ name }) => name === errno)) throw new TypeError(`XENIX has no error called ${errno}`);
    return verdict(checked(received), received.errno === errno, `fail with ${errno}`);
  },
  toSucceedWith(received, expected: unknown) {
    const outcome = checked(received);
    const wanted = `return ${this.utils.stringify(expected, SHOWN_DEPTH, { min: true })}`;
    if (outcome.state !== 'returned') return verdict(outcome, false, wanted);
    const actual = comparable(outcome.value, expected);
    return { ...verdict(outcome, this.equals(actual, expected), wanted), actual, expected };
  },
});
