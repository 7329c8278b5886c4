import { fstatSync, readFileSync, readSync, writeSync, type Stats } from 'node:fs';
import { EBADF } from '../../abi/errno.js';
import { concatBytes } from '../../base/bytes.js';
import type { Channel } from '../../base/channel.js';
import { WaitQueue } from '../../base/wait-queue.js';
import { blocking, codeOf, guestError, Retries } from './descriptors.js';

/** For a device such as /dev/null, which does not keep anyone waiting. */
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
export function hostOffset(descriptor: number): number | undefined {
  if (process.platform !== 'linux') return undefined;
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

/**
 * Standard input as a pipe whose timing shows in nothing: the system stalls until a read is full or the
 * input has ended. It takes no more from the host than it is asked for.
 */
export class FillingReader implements Channel {
  private readonly retried = new WaitQueue(true);
  private readonly retries = new Retries();
  private held: Uint8Array = new Uint8Array(0);

  read(target: Uint8Array): number | WaitQueue {
    // Making Node's stream, which reads nothing yet, is the one way to make the descriptor non-blocking.
    if (process.platform !== 'win32') process.stdin.pause();
    let done = Math.min(this.held.length, target.length);
    target.set(this.held.subarray(0, done));
    this.held = this.held.subarray(done);
    try {
      for (let got = 1; got > 0 && done < target.length; done += got) {
        got = readSync(0, target, done, target.length - done, null);
        this.retries.reset();
      }
    } catch (error) {
      if (codeOf(error) === 'EOF') return done;
      if (codeOf(error) !== 'EAGAIN') throw guestError(error);
      this.held = concatBytes([target.subarray(0, done)]);
      this.retries.later(() => this.retried.wakeAll());
      return this.retried;
    }
    return done;
  }

  write(): never {
    throw EBADF;
  }
}
