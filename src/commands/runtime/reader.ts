import { fromByteString, toByteString, type ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { MAX_TRANSFER } from './calls.js';
import type { CommandProcess } from './command.js';

/**
 * Buffered input. Each method answers undefined at the end of the file, and throws the Errno of a failed read,
 * after which nothing that was read is lost. Standard output is flushed before each read, so a filter streams.
 */
export class Reader {
  private buffer: ByteString = '';
  private at = 0;
  /** The start of a line whose end has not been read yet. */
  private partial: ByteString = '';

  /** With a `size` of 1 it never reads ahead of its caller. */
  constructor(
    private readonly self: CommandProcess,
    readonly descriptor: number,
    private readonly size = MAX_TRANSFER,
  ) {}

  /** How many bytes have been read from the file and not yet handed out. */
  get buffered(): number {
    return this.partial.length + this.buffer.length - this.at;
  }

  /** Whatever comes next, and never nothing. */
  *bytes(): Sleeping<Uint8Array | undefined> {
    if (this.buffered > 0) return fromByteString(this.takeRest());
    if (this.self.stdout.buffered > 0) yield* this.self.stdout.flush();
    const bytes = yield* this.self.read(this.descriptor, this.size);
    return bytes.length > 0 ? bytes : undefined;
  }

  /** As `bytes`, as a string. */
  *text(): Sleeping<ByteString | undefined> {
    if (this.buffered > 0) return this.takeRest();
    const bytes = yield* this.bytes();
    return bytes && toByteString(bytes);
  }

  /** With its newline, which only a file's last line may lack. */
  *line(): Sleeping<ByteString | undefined> {
    for (;;) {
      const end = this.buffer.indexOf('\n', this.at) + 1;
      if (end > 0) {
        const line = this.partial + this.buffer.slice(this.at, end);
        this.partial = '';
        this.at = end;
        return line;
      }
      const start = this.takeRest();
      try {
        this.buffer = (yield* this.text()) ?? '';
      } finally {
        this.partial = start;
      }
      if (this.buffer === '') return this.takeRest() || undefined;
    }
  }

  /** All that is left, which may be nothing. */
  *all(): Sleeping<ByteString> {
    let whole = '';
    for (let text; (text = yield* this.text());) whole += text;
    return whole;
  }

  *close(): Sleeping<void> {
    yield* this.self.close(this.descriptor);
  }

  private takeRest(): ByteString {
    const rest = this.partial + this.buffer.slice(this.at);
    this.partial = this.buffer = '';
    this.at = 0;
    return rest;
  }
}
