import type * as errors from '../abi/errno.js';
import type { SignalName } from '../abi/signals.js';
import { showOctal } from '../syscalls/dispatch/show.js';

export type ErrnoName = Extract<(typeof errors)[keyof typeof errors], errors.Errno>['name'];

/** @internal */
export type Settled<Value> =
  | { readonly state: 'returned'; readonly value: Value }
  | { readonly state: 'failed'; readonly errno: ErrnoName }
  | { readonly state: 'killed'; readonly signal: SignalName };

const BYTES_SHOWN = 32;

/** `name` is that of the field that holds it. */
function showValue(value: unknown, name?: string): string {
  if (name === 'mode' && typeof value === 'number') return showOctal(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (value instanceof Uint8Array) {
    const text = JSON.stringify(new TextDecoder().decode(value.subarray(0, BYTES_SHOWN)));
    return value.length > BYTES_SHOWN ? `${text}... (${value.length} bytes)` : text;
  }
  if (Array.isArray(value)) return `[${value.map((each) => showValue(each)).join(', ')}]`;
  if ('isAlive' in value && 'pid' in value) return `process ${showValue(value.pid)}`;
  const fields = Object.entries(value).map(([name, field]) => `${name}: ${showValue(field, name)}`);
  return `{ ${fields.join(', ')} }`;
}

/** @internal The result of umask is shown as a field called mode would be. */
export const resultName = (call: string): string | undefined =>
  call.startsWith('umask(') ? 'mode' : undefined;

/**
 * What has become of a call. One that is asleep changes when the call ends. Its state, and whichever of value,
 * errno and signal goes with that, are also its own properties, so that it compares, prints and serialises by them.
 */
export class Outcome<Value = number> {
  /** The call, as in `open("/etc/secret", O_RDONLY)`. */
  readonly call: string;
  readonly state: 'returned' | 'failed' | 'killed' | 'asleep';
  #settled: Settled<Value> | undefined;
  readonly #listeners: (() => void)[] = [];
  readonly #waitUntil: (listen: (done: () => void) => void) => Promise<void>;

  /** @internal `start` is given what to call when the call ends. */
  constructor(
    call: string,
    start: (settle: (settled: Settled<Value>) => void) => void,
    waitUntil: (listen: (done: () => void) => void) => Promise<void>,
  ) {
    this.call = call;
    this.state = 'asleep';
    this.#waitUntil = waitUntil;
    start((settled) => {
      this.#settled = settled;
      for (const [name, value] of Object.entries(settled))
        Reflect.defineProperty(this, name, { value, enumerable: true, configurable: true });
      for (const listener of this.#listeners) listener();
    });
  }

  /** The result. Throws, saying what happened instead, unless the call returned. */
  get value(): Value {
    if (this.#settled?.state !== 'returned') throw new Error(`there is no value: ${this.toString()}`);
    return this.#settled.value;
  }

  /** Set if the call failed. */
  get errno(): ErrnoName | undefined {
    return this.#settled?.state === 'failed' ? this.#settled.errno : undefined;
  }

  /** The signal that killed the process during the call. */
  get signal(): SignalName | undefined {
    return this.#settled?.state === 'killed' ? this.#settled.signal : undefined;
  }

  /** Waits for the call to end. A virtual clock runs ahead meanwhile. */
  async woken(): Promise<this> {
    if (this.state === 'asleep') await this.#waitUntil((done) => this.#listeners.push(done));
    return this;
  }

  /** @internal What console.log shows. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  toString(): string {
    const { call, state } = this;
    if (state === 'asleep') return `${call} is asleep`;
    if (state === 'failed') return `${call} failed with ${this.errno}`;
    if (state === 'killed') return `${call} was ended by ${this.signal}`;
    return `${call} returned ${showValue(this.value, resultName(call))}`;
  }
}
