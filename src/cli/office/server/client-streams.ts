import { EBADF, type Errno } from '../../../abi/errno.js';
import { concatBytes } from '../../../base/bytes.js';
import type { Channel } from '../../../base/channel.js';
import { WaitQueue } from '../../../base/wait-queue.js';
import { piecesOf } from '../link.js';
import { Malformed, type ServerMessage, type StreamDescription } from '../protocol.js';

export type Send = (message: ServerMessage, data?: Uint8Array) => void;

interface Run {
  readonly stream: number;
  readonly position: number;
  readonly pieces: Uint8Array[];
  length: number;
}

/** Sends messages in order, and makes one of the many small writes of a turn. */
export class Outbox {
  private run: Run | undefined;

  constructor(private readonly transmit: Send) {}

  readonly send: Send = (message, data) => {
    this.flush();
    this.transmit(message, data);
  };

  output(stream: number, position: number, bytes: Uint8Array): void {
    if (this.run?.stream !== stream || this.run.position + this.run.length !== position) this.flush();
    if (!this.run) queueMicrotask(() => this.flush());
    this.run ??= { stream, position, pieces: [], length: 0 };
    this.run.pieces.push(new Uint8Array(bytes));
    this.run.length += bytes.length;
  }

  private flush(): void {
    if (!this.run) return;
    const { stream, pieces } = this.run;
    let { position } = this.run;
    this.run = undefined;
    for (const piece of piecesOf(concatBytes(pieces))) {
      this.transmit({ type: 'output', stream, position }, piece);
      position += piece.length;
    }
  }
}

/** One of a client's outputs. Once `allowance` bytes are on their way, its writers sleep, and nobody else does. */
export class ClientOutput implements Channel {
  /** Present for a file. */
  readonly size?: () => number;
  private readonly room = new WaitQueue();
  private onTheWay = 0;
  private end: number;
  private failure: Errno | undefined;

  constructor(
    private readonly outbox: Outbox,
    private readonly stream: number,
    private readonly allowance: number,
    { kind, size }: StreamDescription,
  ) {
    this.end = size;
    if (kind === 'file') this.size = () => this.end;
  }

  congestion(): WaitQueue | undefined {
    return this.onTheWay < this.allowance || this.failure ? undefined : this.room;
  }

  read(): never {
    throw EBADF;
  }

  write(source: Uint8Array, position: number): number | WaitQueue {
    if (this.failure) throw this.failure;
    return this.congestion() ?? this.add(source, this.size ? position : this.end);
  }

  /** Takes the bytes even when there is no room. */
  add(bytes: Uint8Array, position = this.end): number {
    if (this.failure) return bytes.length;
    this.outbox.output(this.stream, position, bytes);
    this.onTheWay += bytes.length;
    this.end = Math.max(this.end, position + bytes.length);
    return bytes.length;
  }

  taken(count: number): void {
    if (count > this.onTheWay) throw new Malformed('it has taken more output than there was');
    this.onTheWay -= count;
    this.room.wakeAll();
  }

  fail(error: Errno): void {
    this.failure ??= error;
    this.room.wakeAll();
  }
}

/** A client's standard input. Nothing is taken from it until a guest asks, and then a piece at a time. */
export class ClientInput implements Channel {
  /** Present for a file. */
  readonly size?: () => number;
  /** How much of a file has been read in sequence from its start. */
  consumed = 0;
  private readonly arrived = new WaitQueue();
  private held: Uint8Array = new Uint8Array(0);
  /** Where in a file `held` starts. */
  private start = 0;
  private isAtEnd = false;
  private isAwaited = false;
  private failure: Errno | undefined;

  constructor(
    private readonly send: Send,
    { kind, size }: StreamDescription,
  ) {
    if (kind === 'file')
      this.size = () => Math.max(size, this.held.length > 0 ? this.start + this.held.length : 0);
  }

  readable(): boolean {
    if (this.size || this.held.length > 0 || this.isAtEnd || this.failure) return true;
    this.ask();
    return false;
  }

  read(target: Uint8Array, position: number): number | WaitQueue {
    if (this.failure) throw this.failure;
    if (this.isAwaited) return this.arrived;
    if (this.size) this.seek(position);
    // Only at its end does a file give less than was asked for.
    if (this.held.length < (this.size ? target.length : 1) && !this.isAtEnd) return this.ask();
    const count = Math.min(this.held.length, target.length);
    target.set(this.held.subarray(0, count));
    this.drop(count);
    if (this.size && position === this.consumed) this.consumed += count;
    // A file may grow.
    if (count === 0 && this.size) this.isAtEnd = false;
    return count;
  }

  write(): never {
    throw EBADF;
  }

  receive(bytes: Uint8Array, isAtEnd: boolean): void {
    if (!this.isAwaited) throw new Malformed('it sent input that was not asked for');
    this.held = concatBytes([this.held, bytes]);
    this.isAtEnd = isAtEnd;
    this.isAwaited = false;
    this.arrived.wakeAll();
  }

  fail(error: Errno): void {
    this.failure ??= error;
    this.arrived.wakeAll();
  }

  private seek(position: number): void {
    const ahead = position - this.start;
    if (ahead >= 0 && ahead <= this.held.length) return this.drop(ahead);
    this.held = new Uint8Array(0);
    this.start = position;
    this.isAtEnd = false;
  }

  private drop(count: number): void {
    this.held = this.held.subarray(count);
    this.start += count;
  }

  private ask(): WaitQueue {
    if (!this.isAwaited) this.send({ type: 'read', position: this.start + this.held.length });
    this.isAwaited = true;
    return this.arrived;
  }
}
