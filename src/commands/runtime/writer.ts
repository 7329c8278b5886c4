import { Errno } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { FileCalls } from './calls.js';
import { attempt, WriteError } from './errors.js';

const BUFFER_SIZE = 8 * 1024;

/** Buffered output, by lines on a terminal. A failure throws WriteError. What is left is flushed at exit. */
export class Writer {
  private pending: ByteString = '';
  private isTerminal: boolean | undefined;

  /** `unflushed` is the process's set of writers that hold something. `file` is for messages. */
  constructor(
    private readonly self: FileCalls,
    private readonly unflushed: Set<Writer>,
    readonly descriptor: number,
    private readonly file?: ByteString,
  ) {}

  get buffered(): number {
    return this.pending.length;
  }

  /** Text is buffered. Bytes, which come in large pieces, go out at once. */
  *write(content: ByteString | Uint8Array): Sleeping<void> {
    if (typeof content !== 'string') {
      yield* this.flush();
      return yield* this.checked(this.self.write(this.descriptor, content));
    }
    if (this.pending === '') this.unflushed.add(this);
    this.pending += content;
    this.isTerminal ??= yield* this.self.isTerminal(this.descriptor);
    if (this.pending.length >= BUFFER_SIZE || (this.isTerminal && content.includes('\n')))
      yield* this.flush();
  }

  *flush(): Sleeping<void> {
    const text = this.pending;
    this.pending = '';
    this.unflushed.delete(this);
    if (text !== '') yield* this.checked(this.self.write(this.descriptor, text));
  }

  *close(): Sleeping<void> {
    try {
      yield* this.flush();
    } finally {
      yield* this.checked(this.self.close(this.descriptor));
    }
  }

  private *checked(work: Sleeping<unknown>): Sleeping<void> {
    const outcome = yield* attempt(work);
    if (outcome instanceof Errno) throw new WriteError(outcome, this.file);
  }
}
