import type { SignalName } from '../abi/signals.js';

export type Settled<Value> =
  | { readonly state: 'returned'; readonly value: Value }
  | { readonly state: 'failed'; readonly errno: string }
  | { readonly state: 'killed'; readonly signal: SignalName };

/** What has become of a call. One that is asleep changes when the call ends. */
export class Outcome<Value> {
  private settled: Settled<Value> | undefined;
  private readonly ended: Promise<void>;

  /** @internal */
  constructor(
    /** The call, as in `open("/etc/secret", O_RDONLY)`. */
    readonly call: string,
    ending: Promise<Settled<Value>>,
    private readonly waitFor: (work: Promise<void>) => Promise<void>,
  ) {
    this.ended = ending.then((settled) => void (this.settled = settled));
  }

  get state(): 'returned' | 'failed' | 'killed' | 'asleep' {
    return this.settled?.state ?? 'asleep';
  }

  /** The result. Throws, saying what happened instead, unless the call returned. */
  get value(): Value {
    if (this.settled?.state !== 'returned') throw new Error(`there is no value: ${this.toString()}`);
    return this.settled.value;
  }

  /** A name, such as "EACCES", if the call failed. */
  get errno(): string | undefined {
    return this.settled?.state === 'failed' ? this.settled.errno : undefined;
  }

  /** The signal that killed the process during the call. */
  get signal(): SignalName | undefined {
    return this.settled?.state === 'killed' ? this.settled.signal : undefined;
  }

  /** Waits for the call to end. A virtual clock runs ahead meanwhile. */
  async woken(): Promise<this> {
    if (!this.settled) await this.waitFor(this.ended);
    return this;
  }

  toString(): string {
    const { settled, call } = this;
    if (!settled) return `${call} is asleep`;
    if (settled.state === 'failed') return `${call} failed with ${settled.errno}`;
    if (settled.state === 'killed') return `${call} was ended by ${settled.signal}`;
    return typeof settled.value === 'number' ? `${call} returned ${settled.value}` : `${call} returned`;
  }
}
