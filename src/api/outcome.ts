import type * as errors from '../abi/errno.js';
import type { SignalName } from '../abi/signals.js';

export type ErrnoName = Extract<(typeof errors)[keyof typeof errors], errors.Errno>['name'];

/** @internal */
export type Settled<Value> =
  | { readonly state: 'returned'; readonly value: Value }
  | { readonly state: 'failed'; readonly errno: ErrnoName }
  | { readonly state: 'killed'; readonly signal: SignalName };

const BYTES_SHOWN = 32;

function showValue(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (value instanceof Uint8Array) {
    const text = JSON.stringify(new TextDecoder().decode(value.subarray(0, BYTES_SHOWN)));
    return value.length > BYTES_SHOWN ? `${text}... (${value.length} bytes)` : text;
  }
  if (Array.isArray(value)) return `[${value.map(showValue).join(', ')}]`;
  if ('isAlive' in value && 'pid' in value) return `process ${showValue(value.pid)}`;
  const fields = Object.entries(value).map(([name, field]) => `${name}: ${showValue(field)}`);
  return `{ ${fields.join(', ')} }`;
}

/** What has become of a call. One that is asleep changes when the call ends. */
export class Outcome<Value = number> {
  /** The call, as in `open("/etc/secret", O_RDONLY)`. */
  readonly call: string;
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
    this.#waitUntil = waitUntil;
    start((settled) => {
      this.#settled = settled;
      for (const listener of this.#listeners) listener();
    });
  }

  get state(): 'returned' | 'failed' | 'killed' | 'asleep' {
    return this.#settled?.state ?? 'asleep';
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
    if (!this.#settled) await this.#waitUntil((done) => this.#listeners.push(done));
    return this;
  }

  /** @internal What console.log shows. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  toString(): string {
    const settled = this.#settled;
    if (!settled) return `${this.call} is asleep`;
    if (settled.state === 'failed') return `${this.call} failed with ${settled.errno}`;
    if (settled.state === 'killed') return `${this.call} was ended by ${settled.signal}`;
    return `${this.call} returned ${showValue(settled.value)}`;
  }
}
