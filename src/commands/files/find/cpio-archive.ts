import { Errno } from '../../../abi/errno.js';
import { isRegular } from '../../../abi/file-modes.js';
import { toByteString, type ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { Stat } from '../../runtime/calls.js';
import type { CommandProcess } from '../../runtime/command.js';
import { attempt, CommandError, WriteError } from '../../runtime/errors.js';
import { isSameFile, optional } from '../paths.js';
import { BAD_EXPRESSION, type Visit } from './visit.js';

const MAGIC = 0o070707;
const RECORD_SIZE = 5120;
const TRAILER = { dev: 0, ino: 0, mode: 0, uid: 0, gid: 0, links: 1, rdev: 0, mtime: 0 };

/** What -cpio and -ncpio write: cpio(F), with headers of binary words or of octal digits, in whole records. */
export class CpioArchive {
  /** Whether every file went in whole. */
  isComplete = true;
  private descriptor = -1;
  private own: Stat | undefined;
  private pending: ByteString = '';

  constructor(
    private readonly self: CommandProcess,
    private readonly path: ByteString,
    private readonly headers: 'binary' | 'text',
  ) {}

  *open(): Sleeping<void> {
    const descriptor = yield* optional(this.self.creat(this.path));
    if (descriptor === undefined) throw new CommandError(`cannot create ${this.path}`, BAD_EXPRESSION);
    this.descriptor = descriptor;
    this.own = yield* this.self.fstat(descriptor);
  }

  *add({ path, status }: Visit): Sleeping<boolean> {
    const { self } = this;
    const name = path.replace(/^\.\//, '');
    if (!isRegular(status.mode)) yield* this.write(this.header(name, status, 0));
    else if (!isSameFile(status, this.own)) {
      const input = yield* optional(self.open(path));
      if (input === undefined) return yield* this.fail(path);
      yield* this.write(this.header(name, status, status.size));
      let left = status.size;
      for (
        let block;
        left > 0 && (block = yield* optional(self.read(input, left)))?.length;
        left -= block!.length
      )
        yield* this.write(toByteString(block!));
      yield* attempt(self.close(input));
      yield* this.write('\0'.repeat(left + this.paddingAfter(status.size)));
      if (left > 0) return yield* this.fail(path);
    }
    return true;
  }

  *close(): Sleeping<void> {
    yield* this.write(this.header('TRAILER!!!', TRAILER, 0));
    if (this.pending !== '') yield* this.write('\0'.repeat(RECORD_SIZE - this.pending.length));
    yield* this.checked(this.self.close(this.descriptor));
  }

  private *fail(path: ByteString): Sleeping<boolean> {
    yield* this.self.warn(`cannot copy ${path}`);
    return (this.isComplete = false);
  }

  private paddingAfter(size: number): number {
    return this.headers === 'binary' ? size % 2 : 0;
  }

  private header(name: ByteString, status: typeof TRAILER, size: number): ByteString {
    const isText = this.headers === 'text';
    const octal = (value: number, digits: number): string => (value >>> 0).toString(8).padStart(digits, '0');
    const short = (value: number): string =>
      isText ? octal(value, 6) : String.fromCharCode(value & 0xff, value >> 8);
    const long = (value: number): string =>
      isText ? octal(value, 11) : short(value >>> 16) + short(value & 0xffff);
    const { dev, ino, mode, uid, gid, links, rdev, mtime } = status;
    const start = [MAGIC, dev, ino, mode, uid, gid, links, rdev].map(short).join('');
    const ending = '\0'.repeat(1 + this.paddingAfter(name.length + 1));
    return start + long(mtime) + short(name.length + 1) + long(size) + name + ending;
  }

  private *write(text: ByteString): Sleeping<void> {
    for (
      this.pending += text;
      this.pending.length >= RECORD_SIZE;
      this.pending = this.pending.slice(RECORD_SIZE)
    )
      yield* this.checked(this.self.write(this.descriptor, this.pending.slice(0, RECORD_SIZE)));
  }

  private *checked(work: Sleeping<unknown>): Sleeping<void> {
    const outcome = yield* attempt(work);
    if (outcome instanceof Errno) throw new WriteError(outcome, this.path);
  }
}
