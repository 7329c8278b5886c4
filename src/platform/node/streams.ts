import { fstatSync, readFileSync, readSync, write, writeSync, type Stats } from 'node:fs';
import { EBADF, EFBIG, EIO, EISDIR, ENOSPC, EPIPE, type Errno } from '../../abi/errno.js';
import type { Channel } from '../../base/channel.js';
import { WaitQueue } from '../../base/wait-queue.js';

const PIPE_BUFFER_SIZE = 256 * 1024;
const RETRY_MILLISECONDS = 2;

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

function guestError(error: unknown): Errno {
  const errors: Record<string, Errno> = {
    EPIPE,
    ECONNRESET: EPIPE,
    ENOSPC,
    EDQUOT: ENOSPC,
    EFBIG,
    EBADF,
    EISDIR,
  };
  return errors[codeOf(error) ?? ''] ?? EIO;
}

/** Another process may have made a shared descriptor non-blocking. */
function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw guestError(error);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

export function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += blocking(() => writeSync(descriptor, bytes, done));
}

/** Stops the whole system while it waits, and fills every read, so that the host's timing shows in nothing. */
export function blockingChannel(descriptor: number): Channel {
  return {
    read(target) {
      let done = 0;
      for (let got = 1; got > 0 && done < target.length; done += got) {
        got = blocking(() => readSync(descriptor, target, done, target.length - done, null));
      }
      return done;
    },
    write: (source) => blocking(() => writeSync(descriptor, source)),
  };
}

/** Node has no lseek. Linux tells the offset this way; elsewhere it is unknown. */
function hostOffset(descriptor: number): number | undefined {
  try {
    return Number(/^pos:\s*(\d+)/.exec(readFileSync(`/proc/self/fdinfo/${descriptor}`, 'latin1'))![1]);
  } catch {
    return undefined;
  }
}

/** A redirected file. The guest's offset 0 is wherever the host's stood at the start. */
export function fileChannel(descriptor: number, status: Stats, isOutput: boolean): Channel {
  let sequential = 0;
  let knownOrigin: number | undefined;
  const origin = (): number => {
    const offset = knownOrigin === undefined ? hostOffset(descriptor) : undefined;
    return (knownOrigin ??= offset === undefined ? (isOutput ? status.size : 0) : offset - sequential);
  };
  type Move = (
    descriptor: number,
    bytes: Uint8Array,
    at: number,
    length: number,
    position: number | null,
  ) => number;
  // In sequence the host's own offset serves, and so is left right for whoever shares it.
  const transfer = (move: Move, bytes: Uint8Array, position: number): number => {
    const inSequence = position === sequential;
    const count = blocking(() =>
      move(descriptor, bytes, 0, bytes.length, inSequence ? null : origin() + position),
    );
    if (inSequence) sequential += count;
    return count;
  };
  return {
    read: (target, position) => transfer(readSync, target, position),
    write: (source, position) => transfer(writeSync, source, position),
    size: () => Math.max(0, fstatSync(descriptor).size - origin()),
  };
}

/** Standard input as a pipe. Nothing is taken from it until a guest asks. */
export class PipeReader implements Channel {
  private readonly arrived = new WaitQueue();
  private chunk: Uint8Array = new Uint8Array(0);
  private listening = false;
  private ended = false;

  readable(): boolean {
    if (!this.listening) this.listen();
    if (this.chunk.length === 0 && !this.ended) this.chunk = process.stdin.read() ?? this.chunk;
    return this.chunk.length > 0 || this.ended;
  }

  read(target: Uint8Array): number | WaitQueue {
    if (!this.readable()) return this.arrived;
    const taken = this.chunk.subarray(0, target.length);
    target.set(taken);
    this.chunk = this.chunk.subarray(taken.length);
    return taken.length;
  }

  write(): never {
    throw EBADF;
  }

  private listen(): void {
    const end = (): void => {
      this.ended = true;
      this.arrived.wakeAll();
    };
    this.listening = true;
    process.stdin
      .on('readable', () => this.arrived.wakeAll())
      .on('end', end)
      .on('error', end);
  }
}

/** An output pipe. A slow reader puts the writing guest to sleep, and no other. */
export class PipeWriter implements Channel {
  private readonly drained = new WaitQueue();
  private readonly buffer = new Uint8Array(PIPE_BUFFER_SIZE);
  private start = 0;
  private end = 0;
  private state: 'idle' | 'due' | 'writing' = 'idle';
  private failure: Errno | undefined;

  constructor(private readonly descriptor: number) {}

  read(): never {
    throw EBADF;
  }

  write(source: Uint8Array): number | WaitQueue {
    if (this.failure) throw this.failure;
    if (source.length > PIPE_BUFFER_SIZE - this.end && this.end > 0) return this.drained;
    const count = Math.min(source.length, PIPE_BUFFER_SIZE);
    this.buffer.set(source.subarray(0, count), this.end);
    this.end += count;
    if (this.state === 'idle') {
      this.state = 'due';
      setImmediate(() => this.state === 'due' && this.send());
    }
    return count;
  }

  /** For when no guest is left to hold up: a short run then never starts Node's worker threads. */
  async finish(): Promise<void> {
    while (this.state === 'writing') await new Promise<void>((wake) => this.drained.add({ wake }));
    try {
      writeFully(this.descriptor, this.buffer.subarray(this.start, this.end));
    } catch {
      // The reader has gone, and so have the writers who would have been told.
    }
    this.rest();
  }

  private send(): void {
    this.state = 'writing';
    write(this.descriptor, this.buffer, this.start, this.end - this.start, null, (error, count) => {
      if (error?.code === 'EAGAIN') return void setTimeout(() => this.send(), RETRY_MILLISECONDS);
      if (error) this.failure = guestError(error);
      else if ((this.start += count) < this.end) return this.send();
      this.rest();
    });
  }

  private rest(): void {
    this.state = 'idle';
    this.start = this.end = 0;
    this.drained.wakeAll();
  }
}
