import { expect } from 'vitest';
import { ERRNOS } from './abi/errno.js';
import { SIGNAL_NAMES, type SignalName } from './abi/signals.js';
import { described } from './api/checks.js';
import { resultName, type ErrnoName, type Outcome } from './api/outcome.js';
import type { GuestProcess } from './api/process/guest-process.js';
import { reportLines } from './sweep/report.js';
import { isBug, type SweepResult } from './sweep/result.js';
import { showOctal } from './syscalls/dispatch/show.js';

/** What matches a value: some of its fields, text for its bytes, or a matcher such as `expect.any`. */
type Expected<Value> = Value extends Uint8Array
  ? Uint8Array | string
  : Value extends readonly unknown[]
    ? Readonly<Value>
    : Value extends object
      ? { readonly [Field in keyof Value]?: Expected<Value[Field]> }
      : Value;

type ResultOf<Method> = Method extends {
  (...args: never): infer A;
  (...args: never): infer B;
  (...args: never): infer C;
}
  ? ValueIn<Awaited<A | B | C>>
  : never;
type ValueIn<Received> = Received extends Outcome<infer Value> ? Value : never;
type AnyResult = ResultOf<GuestProcess[keyof GuestProcess]>;

/** Spelt so because the parameters of vitest's Assertion differ between versions. */
type AssertionOn<Received> = ReturnType<typeof expect<Received>>;

/** Where the type of the outcome is lost, as it is after `resolves`, a field must be one that some call gives. */
type ResultFor<Self> =
  Self extends AssertionOn<infer Received>
    ? 0 extends 1 & Received
      ? unknown
      : [ValueIn<Awaited<Received>>] extends [never]
        ? AnyResult
        : ValueIn<Awaited<Received>>
    : AnyResult;

interface OutcomeMatchers<Result> {
  toSucceed(): Result;
  /** A string matches bytes that spell it, and an object matches one that has at least its fields. */
  toSucceedWith<Self>(this: Self, value: Expected<ResultFor<Self>>): Result;
  /** With any one of these. */
  toFailWith(errno: ErrnoName | readonly ErrnoName[], ...others: ErrnoName[]): Result;
  toBeAsleep(): Result;
  /** For the result of `system.sweep`: no failure was ignored, crashed or hung. */
  toHandleEveryFailure(): Result;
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

const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** As much of `actual` as `expected` speaks of, in the same form. */
function comparable(actual: unknown, expected: unknown): unknown {
  if (actual instanceof Uint8Array && typeof expected === 'string') return new TextDecoder().decode(actual);
  if (!isPlain(expected) || typeof actual !== 'object' || actual === null) return actual;
  const fields = actual as Record<string, unknown>;
  return Object.fromEntries(
    Object.entries(expected).map(([name, value]) => [name, comparable(fields[name], value)]),
  );
}

/** For the message and the diff of a failure. */
function withOctalModes(value: unknown, name?: string): unknown {
  if (name === 'mode' && typeof value === 'number') return showOctal(value);
  if (!isPlain(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, withOctalModes(field, key)]));
}

expect.extend({
  toHandleEveryFailure(received: SweepResult) {
    if (typeof received !== 'object' || !Array.isArray(received?.places))
      throw new TypeError(`expected the result of system.sweep, but got ${described(received)}`);
    const pass = !received.places.some(({ failures }) => failures.some(isBug));
    const wanted = `expected the program ${pass ? 'not ' : ''}to handle every failure`;
    return { pass, message: () => [wanted, '', ...reportLines(received, 'bugs')].join('\n') };
  },
  toSucceed: (received) => verdict(checked(received), received.state === 'returned', 'succeed'),
  toBeAsleep: (received) => verdict(checked(received), received.state === 'asleep', 'be asleep'),
  toBeKilledBy(received, signal: SignalName) {
    if (!SIGNAL_NAMES.includes(signal)) throw new TypeError(`XENIX has no signal called ${signal}`);
    return verdict(checked(received), received.signal === signal, `be ended by ${signal}`);
  },
  toFailWith(received, ...given: (ErrnoName | readonly ErrnoName[])[]) {
    const errnos = given.flat();
    if (errnos.length === 0) throw new TypeError('toFailWith needs at least one errno');
    for (const errno of errnos)
      if (!ERRNOS.some(({ name }) => name === errno))
        throw new TypeError(`XENIX has no error called ${errno}`);
    return verdict(checked(received), errnos.includes(received.errno), `fail with ${errnos.join(' or ')}`);
  },
  toSucceedWith(received, expected: unknown) {
    const outcome = checked(received);
    const name = resultName(outcome.call);
    const shown = this.utils.stringify(withOctalModes(expected, name), SHOWN_DEPTH, { min: true });
    const wanted = `return ${shown.replace(name ? /^"(0\d*)"$/ : /(?<="mode": )"(0\d*)"/g, '$1')}`;
    if (outcome.state !== 'returned') return verdict(outcome, false, wanted);
    const actual = comparable(outcome.value, expected);
    return {
      ...verdict(outcome, this.equals(actual, expected), wanted),
      actual: withOctalModes(actual, name),
      expected: withOctalModes(expected, name),
    };
  },
});
