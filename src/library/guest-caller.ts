import { offsetOf, type Address } from '../abi/address.js';
import { Errno } from '../abi/errno.js';
import type { Layout } from '../abi/layout.js';
import type { SignalName } from '../abi/signals.js';
import { InputError } from '../base/input-error.js';
import type { Process } from '../process/process.js';
import { CALLS, type CallName } from '../syscalls/table.js';
import { formatArguments, showArguments } from '../syscalls/trace.js';
import type { Installation } from './installation.js';
import { addressOf, Scratch, type Pointer } from './marshalling.js';
import { Outcome } from './outcome.js';
import { Puppet } from './puppet.js';
import { toBytes } from './running.js';

/** Resolves once the call has ended or the process is asleep in it, and all that this set off has run. */
export type Call<Value = number> = Promise<Outcome<Value>>;

/** A path, or a raw pointer to pass in its place. */
export type Path = string | Pointer;

type Prepare = (scratch: Scratch) => readonly number[];
type Finish<Value> = (result: number, raw: readonly number[]) => Value;

export const asInt = (result: number): number => (result << 16) >> 16;
export const asLong = (result: number): number => result | 0;
export const lowWord = (result: number): number => result & 0xffff;
export const highWord = (result: number): number => result >>> 16;

/** How a guest process is made to call. Its subclasses name the calls. */
export abstract class GuestCaller {
  readonly pid: number;
  /** @internal */
  protected readonly puppet: Puppet;

  /** @internal */
  constructor(
    /** @internal */
    protected readonly installation: Installation,
    /** @internal */
    protected readonly process: Process,
  ) {
    this.pid = process.pid;
    this.puppet = Puppet.of(process);
  }

  /** The signals that its handlers have received, in order. */
  get caught(): readonly SignalName[] {
    return this.puppet.caught;
  }

  get isAlive(): boolean {
    return this.process.state !== 'zombie';
  }

  /** Reads its memory, such as attached shared data. */
  peek(pointer: Pointer, count: number): Uint8Array {
    return this.touch(pointer, count, 'read', (bytes) => bytes.slice());
  }

  poke(pointer: Pointer, content: string | Uint8Array): void {
    const source = toBytes(content);
    this.touch(pointer, source.length, 'write', (bytes) => bytes.set(source));
  }

  /** @internal */
  protected call(name: CallName, args?: readonly number[] | Prepare): Call;
  /** @internal */
  protected call<Value>(
    name: CallName,
    args: readonly number[] | Prepare,
    finish: Finish<Value>,
  ): Call<Value>;
  protected async call(
    name: CallName,
    args: readonly number[] | Prepare = [],
    finish: Finish<unknown> = asInt,
  ): Call<unknown> {
    const { installation, process, puppet } = this;
    const { scheduler } = installation.kernel;
    if (puppet.hindrance)
      throw new InputError(`process ${this.pid} cannot call ${name}: it ${puppet.hindrance}`);
    const call = CALLS[name];
    const given = typeof args === 'function' ? args(new Scratch(process)) : args;
    const raw = call.args.map(({ type }, index) =>
      type.carries === 'number' && !type.isDouble(process.program)
        ? lowWord(given[index])
        : given[index] >>> 0,
    );
    const shown = `${name}(${formatArguments(showArguments(call, process, raw))})`;
    const ending = puppet.perform({ call, raw, finish: (result) => finish(result, raw) });
    const outcome = new Outcome(shown, ending, async (work) => {
      const stopWaiting = scheduler.letTimePass();
      await installation.watch(work).finally(stopWaiting);
    });
    do await installation.watch(scheduler.settled());
    while (process.state === 'runnable' && outcome.state === 'asleep');
    return outcome;
  }

  /** @internal Reads the structure that the call has filled in through its argument number `index`. */
  protected filled<Value>(layout: Layout<Value>, index: number): Finish<Value> {
    return (_, raw) => this.process.memory.load(raw[index], layout);
  }

  /** @internal */
  protected copyOut(address: Address, count: number): Uint8Array {
    return this.process.memory.bytes(address, count, 'read').slice();
  }

  /** @internal An address as the program would hold it. */
  protected pointerTo(address: Address): Pointer {
    return this.process.program.farData ? address : offsetOf(address);
  }

  private touch<Result>(
    pointer: Pointer,
    count: number,
    access: 'read' | 'write',
    use: (bytes: Uint8Array) => Result,
  ): Result {
    const { memory, attachments } = this.process;
    try {
      for (const attachment of attachments) attachment.resume?.();
      return use(memory.bytes(addressOf(this.process, pointer), count, access));
    } catch (error) {
      if (!(error instanceof Errno)) throw error;
      throw new InputError(
        `process ${this.pid} may not ${access} ${count} bytes at 0x${pointer.toString(16)}`,
      );
    } finally {
      for (const attachment of attachments) attachment.suspend?.();
    }
  }
}
