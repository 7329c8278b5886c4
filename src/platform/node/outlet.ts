import { write } from 'node:fs';
import { EBADF, type Errno } from '../../abi/errno.js';
import type { Channel } from '../../base/channel.js';
import { WaitQueue } from '../../base/wait-queue.js';
import { guestError, Retries, writeFully } from './descriptors.js';
import type { Turns } from './turns.js';

const PIPE_ALLOWANCE = 256 * 1024;
/** Any pipe takes this much without waiting, unless others have filled it. */
const SMALL_OUTPUT = 8192;
const FIRST_BUFFER_SIZE = 1024;

/** Writes some of the bytes, and calls back then or later. */
type Sink = (bytes: Uint8Array, done: (error: NodeJS.ErrnoException | null, count: number) => void) => void;

export interface OutletOptions {
  /** Writes at once and never waits, where a pipe's bytes are gathered for a turn and left to a thread. */
  readonly sink?: Sink;
  /** A writer that has to wait stalls the whole system. */
  readonly stallsSystem?: boolean;
  /** Shared with an outlet that may lead to the same pipe. */
  readonly turns?: Turns | undefined;
}

/** Those with bytes to deliver, in the whole process, since each holds up its end. */
const busy = new Set<Outlet>();
let extraAllowance = 0;
let threadsWriting = 0;

/** Lets every writer go on for this many more bytes, so that it can act on a signal though nobody reads. */
export function widenOutlets(bytes: number): void {
  extraAllowance += bytes;
  for (const outlet of busy) outlet.drained.wakeAll();
}

export async function outletsDrained(): Promise<void> {
  for (const outlet of busy) await outlet.emptied();
}

/** Whether `flushOutlets` would hardly have to wait. It spares a short run the start of Node's threads. */
export function haveOutletsLittle(): boolean {
  return [...busy].every((outlet) => outlet.hasLittle);
}

export function flushOutlets(): void {
  for (const outlet of busy) outlet.flush();
}

/** Node cannot exit while one of its threads waits for a reader. */
export function isThreadWriting(): boolean {
  return threadsWriting > 0;
}

export async function onThread<Result>(writing: Promise<Result>): Promise<Result> {
  threadsWriting++;
  return writing.finally(() => threadsWriting--);
}

/** Output to a pipe or a terminal. Its reader holds up the writers alone, and never Node's event loop. */
export class Outlet implements Channel {
  readonly drained: WaitQueue;
  failure: Errno | undefined;
  private buffer = new Uint8Array(FIRST_BUFFER_SIZE);
  private start = 0;
  private end = 0;
  private state: 'idle' | 'due' | 'writing' = 'idle';
  private hasSent = false;
  private readonly retries = new Retries();

  constructor(
    private readonly descriptor: number,
    private readonly options: OutletOptions = {},
  ) {
    this.drained = new WaitQueue(options.stallsSystem);
  }

  get isFull(): boolean {
    return this.end > (this.options.sink ? 0 : PIPE_ALLOWANCE) + extraAllowance;
  }

  get hasLittle(): boolean {
    return !this.hasSent && this.end <= SMALL_OUTPUT && !this.options.turns?.areContested;
  }

  read(): never {
    throw EBADF;
  }

  write(source: Uint8Array): number | WaitQueue {
    if (this.failure) throw this.failure;
    if (this.isFull) return this.drained;
    this.add(source);
    return source.length;
  }

  /** Takes the bytes even when it is full, and drops them once the reader has gone. */
  add(bytes: Uint8Array): void {
    if (this.failure || bytes.length === 0) return;
    if (this.end + bytes.length > this.buffer.length) {
      const larger = new Uint8Array(2 * (this.end + bytes.length));
      larger.set(this.buffer.subarray(0, this.end));
      this.buffer = larger;
    }
    this.buffer.set(bytes, this.end);
    this.end += bytes.length;
    this.options.turns?.add(this.send, bytes.length);
    if (this.state !== 'idle') return;
    busy.add(this);
    this.state = 'due';
    if (this.options.sink) this.send();
    else setImmediate(() => this.send());
  }

  async emptied(): Promise<void> {
    while (this.state !== 'idle') await new Promise<void>((wake) => this.drained.add({ wake }));
  }

  /** Blocks until all is written, unless a thread is at it. */
  flush(): void {
    if (this.state !== 'due') return;
    try {
      writeFully(this.descriptor, this.buffer.subarray(this.start, this.end));
    } catch (error) {
      this.failure = error as Errno;
    }
    this.rest();
  }

  private readonly send = (): void => {
    const { sink = this.toThread, turns } = this.options;
    const allowed = turns?.allowance(this.send) ?? this.end - this.start;
    if (this.state !== 'due' || allowed === 0) return;
    this.state = 'writing';
    this.hasSent = true;
    sink(this.buffer.subarray(this.start, this.start + allowed), (error, count) => {
      this.state = 'due';
      if (error?.code === 'EAGAIN') return this.retries.later(() => this.send());
      this.retries.reset();
      if (error) this.failure = guestError(error);
      else {
        this.start += count;
        turns?.spend(count);
        if (this.start < this.end) return this.send();
      }
      this.rest();
    });
  };

  private readonly toThread: Sink = (bytes, done) => {
    threadsWriting++;
    write(this.descriptor, bytes, (error, count) => {
      threadsWriting--;
      done(error, count);
    });
  };

  private rest(): void {
    this.state = 'idle';
    this.start = this.end = 0;
    busy.delete(this);
    this.options.turns?.giveUp(this.send);
    this.drained.wakeAll();
  }
}
