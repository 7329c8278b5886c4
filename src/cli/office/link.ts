import type { Socket } from 'node:net';
import {
  Malformed,
  MAX_DATA_BYTES,
  MAX_TEXT_BYTES,
  type Message,
  parseMessage,
  type Vocabulary,
} from './protocol.js';

/** A frame is two lengths of 32 bits, high byte first, and then that much JSON and that much data. */
const HEADER_BYTES = 8;
/** After this much from one socket, the others and the guests get a turn. */
const BYTES_PER_TURN = 16 * 1024;
const NOTHING = new Uint8Array(0);

export interface LinkListener<Heard> {
  message(message: Heard, data: Uint8Array): void;
  /** A frame was malformed, or `message` threw. Nothing more is heard. */
  fault(error: unknown): void;
  closed(): void;
}

export function frameOf(message: object, data: Uint8Array = NOTHING): Buffer {
  const json = Buffer.from(JSON.stringify(message));
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32BE(json.length, 0);
  header.writeUInt32BE(data.length, 4);
  return Buffer.concat([header, json, data]);
}

export function* piecesOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += MAX_DATA_BYTES) yield bytes.subarray(at, at + MAX_DATA_BYTES);
}

/** Messages both ways over a socket. It always reads, so a slow stream holds up no other, and a death is seen. */
export class Link<Words extends Vocabulary, Said extends object> {
  private unread: Buffer = Buffer.alloc(0);
  private isDeaf = false;

  constructor(
    private readonly socket: Socket,
    private readonly words: Words,
    private readonly listener: LinkListener<Message<Words>>,
  ) {
    socket
      .on('data', (bytes) => this.receive(bytes))
      .on('end', () => socket.destroy())
      // 'close' follows.
      .on('error', () => {})
      .on('close', () => listener.closed());
  }

  /** Bytes that the other end has yet to make room for. */
  get backlog(): number {
    return this.socket.writableLength;
  }

  send(message: Said, data?: Uint8Array): void {
    if (this.socket.writable) this.socket.write(frameOf(message, data));
  }

  /** Says and hears no more. It is for the other end to close, once it has read everything. */
  end(): void {
    this.isDeaf = true;
    this.socket.end();
  }

  destroy(): void {
    this.isDeaf = true;
    this.socket.destroy();
  }

  private receive(bytes: Buffer): void {
    if (bytes.length >= BYTES_PER_TURN) {
      this.socket.pause();
      setImmediate(() => this.socket.resume());
    }
    if (this.isDeaf) return;
    this.unread = this.unread.length === 0 ? bytes : Buffer.concat([this.unread, bytes]);
    try {
      while (!this.isDeaf && this.takeFrame());
    } catch (error) {
      this.isDeaf = true;
      this.listener.fault(error);
    }
  }

  private takeFrame(): boolean {
    const { unread } = this;
    if (unread.length < HEADER_BYTES) return false;
    const [textLength, dataLength] = [unread.readUInt32BE(0), unread.readUInt32BE(4)];
    if (textLength > MAX_TEXT_BYTES || dataLength > MAX_DATA_BYTES)
      throw new Malformed('a message is too long');
    const dataStart = HEADER_BYTES + textLength;
    const end = dataStart + dataLength;
    if (unread.length < end) return false;
    this.unread = unread.subarray(end);
    const message = parseMessage(this.words, unread.toString('utf8', HEADER_BYTES, dataStart));
    this.listener.message(message, unread.subarray(dataStart, end));
    return true;
  }
}
