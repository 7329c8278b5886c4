import { readSync } from 'node:fs';
import { EPIPE, Errno } from '../../../abi/errno.js';
import { S_IFIFO, S_IFREG } from '../../../abi/file-modes.js';
import type { Channel } from '../../../base/channel.js';
import type { WaitQueue } from '../../../base/wait-queue.js';
import { blocking } from '../../../platform/node/descriptors.js';
import { hostOffset } from '../../../platform/node/streams.js';
import type { Stream } from '../../../system/launch.js';
import { type ClientMessage, Malformed, MAX_DATA_BYTES, type StreamDescription } from '../protocol.js';

export type Send = (message: ClientMessage, data?: Uint8Array) => void;

const STANDARD_INPUT = 0;

const woken = (queue: WaitQueue): Promise<void> => new Promise((wake) => queue.add({ wake }));

export function describeStreams(streams: readonly Stream[]): StreamDescription[] {
  return streams.map((stream, number) => {
    if (stream === 'terminal') return { kind: stream, size: 0 };
    if (number === 2 && stream === streams[1]) return { kind: 'joined', size: 0 };
    if (stream.type === S_IFREG) return { kind: 'file', size: stream.channel.size!() };
    return { kind: stream.type === S_IFIFO ? 'pipe' : 'device', size: 0 };
  });
}

/**
 * Standard input, which the server reads ahead in. Where the host tells a file's offset, that is moved only over what
 * the guest took, so that the rest is left for whoever shares the file.
 */
export class InputPump {
  private readonly origin: number | undefined;

  constructor(
    private readonly stream: Stream,
    private readonly send: Send,
  ) {
    this.origin = stream !== 'terminal' && stream.type === S_IFREG ? hostOffset(STANDARD_INPUT) : undefined;
  }

  /** Answers the server's `read`. */
  async sendFrom(position: number): Promise<void> {
    const { stream, origin, send } = this;
    if (stream === 'terminal') throw new Malformed('it reads a stream that is not there');
    const bytes = new Uint8Array(MAX_DATA_BYTES);
    const read = (): number | WaitQueue =>
      origin === undefined
        ? stream.channel.read(bytes, position)
        : blocking(() => readSync(STANDARD_INPUT, bytes, 0, bytes.length, origin + position));
    try {
      let answer;
      while (typeof (answer = read()) !== 'number') await woken(answer);
      const isAtEnd = stream.type === S_IFREG ? answer < bytes.length : answer === 0;
      send({ type: 'input', isAtEnd }, bytes.subarray(0, answer));
    } catch (error) {
      if (!(error instanceof Errno)) throw error;
      send({ type: 'failed', stream: 0, errno: error.number });
    }
  }

  /** Node has no lseek, so this reads. */
  passOver(count: number): void {
    if (this.origin === undefined) return;
    const bytes = new Uint8Array(MAX_DATA_BYTES);
    for (let left = count, got = 1; left > 0 && got > 0; left -= got)
      got = readSync(STANDARD_INPUT, bytes, 0, Math.min(left, bytes.length), null);
  }
}

/** Passes one stream's output on, and tells the server as it goes. The server's allowance bounds what waits here. */
export class OutputPump {
  private readonly waiting: { bytes: Uint8Array; position: number }[] = [];
  private failure: Errno | undefined;
  private pumping: Promise<void> | undefined;

  constructor(
    private readonly stream: number,
    private readonly channel: Pick<Channel, 'write'>,
    private readonly send: Send,
  ) {}

  /** Why output was lost, unless that is only because its reader had had enough. */
  get loss(): Errno | undefined {
    return this.failure === EPIPE ? undefined : this.failure;
  }

  add(bytes: Uint8Array, position: number): void {
    if (this.failure) return;
    this.waiting.push({ bytes, position });
    const obstacle = this.pumping ? undefined : this.pump();
    if (obstacle) this.pumping = this.pumpAfter(obstacle);
  }

  async emptied(): Promise<void> {
    await this.pumping;
  }

  private async pumpAfter(first: WaitQueue): Promise<void> {
    for (let obstacle: WaitQueue | undefined = first; obstacle; obstacle = this.pump()) await woken(obstacle);
    this.pumping = undefined;
  }

  /** Answers what it must wait for, if anything. */
  private pump(): WaitQueue | undefined {
    const { waiting, stream } = this;
    try {
      for (let next; (next = waiting.at(0));) {
        const count = this.channel.write(next.bytes, next.position);
        if (typeof count !== 'number') return count;
        if (count === next.bytes.length) waiting.shift();
        else waiting[0] = { bytes: next.bytes.subarray(count), position: next.position + count };
        this.send({ type: 'taken', stream, count });
      }
    } catch (error) {
      if (!(error instanceof Errno)) throw error;
      this.failure = error;
      this.send({ type: 'failed', stream, errno: error.number });
    }
    return undefined;
  }
}
