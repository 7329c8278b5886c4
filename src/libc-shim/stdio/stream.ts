import { SEEK_CUR, SEEK_END, SEEK_SET } from '../../abi/flags.js';
import { fromByteString, toByteString } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { pointerTo } from '../bridge/c-types.js';
import type { CType } from '../bridge/c-types.js';
import { FAILED, NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { allocate, HEAP, release } from '../memory/heap.js';
import { isTerminal } from '../users/is-terminal.js';
import { variable } from '../bridge/variable.js';

export const EOF = -1;
const BUFFER_SIZE = 512;
export const STREAM_COUNT = 20;
const STREAM_SIZE = 8;
const NEWLINE = 10;

/** The bits of _flag, as guest/include/stdio.h has them. */
export const READING = 0o1;
export const WRITING = 0o2;
const UNBUFFERED = 0o4;
const OWNS_BUFFER = 0o10;
export const AT_END = 0o20;
export const IN_ERROR = 0o40;
export const UPDATING = 0o200;
export const IN_USE = READING | WRITING | UPDATING;

const STREAMS = variable({
  number: 12,
  symbol: '__iob',
  initial: () => [
    ...[READING, WRITING, WRITING | UNBUFFERED].flatMap((flags, file) => [0, 0, 0, flags | (file << 8)]),
    new Uint8Array((STREAM_COUNT - 3) * STREAM_SIZE),
  ],
});
/** Not from the heap, so that a program that only prints never moves its break. */
const OUTPUT_BUFFER = variable({ number: 13, symbol: '__sobuf', size: BUFFER_SIZE });
/** A byte for each stream, which is the buffer of an unbuffered stream. */
const SMALL_BUFFERS = variable({ number: 14, symbol: 'stdio_small_buffers', size: STREAM_COUNT });
const EXIT_HOOK = variable({ number: 15, symbol: 'exit_hook' });
const CLEAN_UP = variable({ number: 16, symbol: '__cleanup' });
export const STDIO = [STREAMS, OUTPUT_BUFFER, SMALL_BUFFERS, EXIT_HOOK, CLEAN_UP, ...HEAP];

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

export const streamPointer = pointerTo('FILE');
export const stream: CType<Stream> = {
  ...streamPointer,
  read: (guest, address) => new Stream(guest, guest.word(address)),
  show: (guest, { address }) => streamPointer.show(guest, address),
};

export function streamNumbered(guest: Guest, index: number): Stream {
  return new Stream(guest, guest.addressOf(STREAMS) + index * STREAM_SIZE);
}

/** A FILE. The getc and putc macros work on the same fields, without calling in. */
export class Stream {
  constructor(
    readonly guest: Guest,
    readonly address: number,
  ) {}

  private get cursor(): number {
    return this.guest.word(this.address);
  }

  /** The bytes left to read, or the room left to write. */
  private get count(): number {
    return Math.max(0, this.guest.int(this.address + 2));
  }

  private get buffer(): number {
    return this.guest.word(this.address + 4);
  }

  get descriptor(): number {
    return this.guest.byte(this.address + 7);
  }

  has(flags: number): boolean {
    return (this.guest.byte(this.address + 6) & flags) !== 0;
  }

  change(added: number, removed = 0): void {
    this.guest.setByte(this.address + 6, (this.guest.byte(this.address + 6) & ~removed) | added);
  }

  attach(descriptor: number, flags: number): void {
    this.guest.setByte(this.address + 7, descriptor);
    this.change(flags);
    this.place(this.buffer, 0);
  }

  /** NULL makes it unbuffered. */
  useBuffer(buffer: number, flags = 0): void {
    if (this.has(OWNS_BUFFER)) release(this.guest, this.buffer);
    this.change(buffer === NULL ? UNBUFFERED : flags, UNBUFFERED | OWNS_BUFFER);
    this.guest.setWords(this.address, [buffer, 0, buffer]);
  }

  *get(): Sleeping<number> {
    if (this.count === 0 && !(yield* this.fill())) return EOF;
    return this.take(1)[0];
  }

  /** Short at the end, after an error, or with `toNewline` after a newline. */
  *read(limit: number, toNewline = false): Sleeping<ByteString> {
    let text = '';
    while (text.length < limit && (this.count > 0 || (yield* this.fill()))) {
      const ready = this.guest.bytes(this.cursor, Math.min(this.count, limit - text.length));
      const line = toNewline ? ready.indexOf(NEWLINE) + 1 : 0;
      text += toByteString(this.take(line || ready.length));
      if (line) break;
    }
    return text;
  }

  /** Like XENIX's, it takes EOF for the byte 0377. */
  *unget(character: number): Sleeping<number> {
    if (this.has(UPDATING) && !this.has(WRITING)) this.change(READING);
    if (this.has(READING)) yield* this.prepareInput();
    if (!this.has(READING) || this.cursor <= this.buffer) {
      if (this.cursor !== this.buffer || this.count !== 0 || this.buffer === NULL) return EOF;
      this.place(this.cursor + 1, 0);
    }
    this.place(this.cursor - 1, this.count + 1);
    this.guest.setByte(this.cursor, character);
    return character & 0xff;
  }

  /** Gives the number of bytes that were taken before any write failed. */
  *write(text: ByteString): Sleeping<number> {
    const bytes = fromByteString(text);
    for (let done = 0; done < bytes.length;) {
      if (this.count === 0 && !(yield* this.makeRoom())) return done;
      const unbuffered = this.has(UNBUFFERED);
      const part = bytes.subarray(done, done + (unbuffered ? BUFFER_SIZE : this.count));
      if (!unbuffered)
        this.place(this.guest.setBytes(this.cursor, part) + part.length, this.count - part.length);
      else if (!(yield* this.send(part, part.length))) return done;
      done += part.length;
    }
    return bytes.length;
  }

  *put(character: number): Sleeping<number> {
    return (yield* this.write(String.fromCharCode(character & 0xff))) === 1 ? character & 0xff : EOF;
  }

  *flush(): Sleeping<number> {
    return !this.has(WRITING) || (yield* this.drain()) ? 0 : EOF;
  }

  *close(): Sleeping<number> {
    let result = EOF;
    if (this.has(IN_USE)) {
      result = yield* this.flush();
      if ((yield* this.guest.call('close', this.descriptor)) === FAILED) result = EOF;
    }
    this.useBuffer(NULL);
    this.change(0, 0xff);
    return result;
  }

  *seek(offset: number, whence: number): Sleeping<number> {
    this.change(0, AT_END);
    if (!this.has(IN_USE)) return 0;
    const reading = this.has(READING);
    if (reading && whence < SEEK_END && (yield* this.seekInBuffer(offset, whence))) return 0;
    const unread = reading && whence === SEEK_CUR ? this.count : 0;
    yield* this.forget();
    return (yield* this.guest.call('lseek', this.descriptor, offset - unread, whence)) === FAILED ? EOF : 0;
  }

  *rewind(): Sleeping<number> {
    yield* this.forget();
    this.change(0, AT_END | IN_ERROR);
    return (yield* this.guest.call('lseek', this.descriptor, 0, SEEK_SET)) === FAILED ? EOF : 0;
  }

  *tell(): Sleeping<number> {
    const position = this.has(IN_USE)
      ? yield* this.guest.call('lseek', this.descriptor, 0, SEEK_CUR)
      : FAILED;
    if (position === FAILED) return FAILED;
    return position + (this.has(READING) ? -this.count : this.has(WRITING) ? this.unwritten : 0);
  }

  private get unwritten(): number {
    return this.buffer === NULL || this.has(UNBUFFERED) ? 0 : Math.max(0, this.cursor - this.buffer);
  }

  private place(cursor: number, count: number): void {
    this.guest.setWords(this.address, [cursor, count]);
  }

  private take(count: number): Uint8Array {
    const bytes = this.guest.bytes(this.cursor, count);
    this.place(this.cursor + count, this.count - count);
    return bytes;
  }

  /** Empties the buffer, after which a stream that is open for update may go either way. */
  private *forget(): Sleeping<void> {
    yield* this.flush();
    this.place(this.buffer, 0);
    if (this.has(UPDATING)) this.change(0, READING | WRITING);
  }

  private *seekInBuffer(offset: number, whence: number): Sleeping<boolean> {
    if (this.has(UPDATING | UNBUFFERED) || this.count === 0) return false;
    const distance = whence === SEEK_SET ? offset - (yield* this.tell()) : offset;
    if (distance > this.count || this.cursor + distance < this.buffer) return false;
    this.place(this.cursor + distance, this.count - distance);
    return true;
  }

  private *prepareInput(): Sleeping<void> {
    if (this.buffer !== NULL) return;
    if (!this.has(UNBUFFERED)) this.useBuffer(yield* allocate(this.guest, BUFFER_SIZE), OWNS_BUFFER);
    if (this.buffer !== NULL) return;
    const index = Math.floor(this.address / STREAM_SIZE) % STREAM_COUNT;
    this.useBuffer(this.guest.addressOf(SMALL_BUFFERS) + index, UNBUFFERED);
  }

  private *fill(): Sleeping<boolean> {
    if (this.has(UPDATING)) this.change(READING);
    this.place(this.cursor, 0);
    if (!this.has(READING)) return false;
    yield* this.prepareInput();
    const count = yield* this.guest.call(
      'read',
      this.descriptor,
      this.buffer,
      this.has(UNBUFFERED) ? 1 : BUFFER_SIZE,
    );
    this.place(this.buffer, Math.max(0, count));
    if (count === FAILED) this.change(IN_ERROR);
    else if (count === 0) this.change(AT_END, this.has(UPDATING) ? READING : 0);
    return count > 0;
  }

  private *makeRoom(): Sleeping<boolean> {
    const { guest } = this;
    guest.set(EXIT_HOOK, guest.addressOf(CLEAN_UP));
    if (this.has(UPDATING)) this.change(WRITING, AT_END);
    if (this.buffer === NULL && !this.has(UNBUFFERED)) {
      if (this.address !== streamNumbered(guest, STDOUT).address) {
        this.useBuffer(yield* allocate(guest, BUFFER_SIZE), OWNS_BUFFER);
      } else
        this.useBuffer((yield* isTerminal(guest, this.descriptor)) ? NULL : guest.addressOf(OUTPUT_BUFFER));
    }
    const drained = yield* this.drain();
    this.place(this.buffer, this.has(UNBUFFERED) ? 0 : BUFFER_SIZE);
    return drained;
  }

  private *drain(): Sleeping<boolean> {
    const { unwritten } = this;
    if (unwritten === 0) return true;
    this.place(this.buffer, BUFFER_SIZE);
    return yield* this.send(this.buffer, unwritten);
  }

  private *send(source: number | Uint8Array, count: number): Sleeping<boolean> {
    const written = yield* this.guest.call('write', this.descriptor, source, count);
    if (written !== count) this.change(IN_ERROR);
    return written === count;
  }
}
