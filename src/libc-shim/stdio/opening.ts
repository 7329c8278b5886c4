import { ENOENT } from '../../abi/errno.js';
import { O_CREAT, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY, SEEK_END } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { FAILED, NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { ERRNO } from '../bridge/variable.js';
import type { Variable } from '../bridge/variable.js';
import { IN_USE, READING, Stream, STREAM_COUNT, streamNumbered, UPDATING, WRITING } from './stream.js';

const NEW_FILE_MODE = 0o666;

export function allStreams(guest: Guest): Stream[] {
  return Array.from({ length: STREAM_COUNT }, (_, index) => streamNumbered(guest, index));
}

export function unusedStream(guest: Guest): Stream | undefined {
  return allStreams(guest).find((stream) => !stream.has(IN_USE));
}

function isMode(mode: ByteString): boolean {
  return /^[rwa]/.test(mode);
}

/** "a" goes to the end once, on opening, and not before each write. Gives the stream's address, or NULL. */
export function* adopt(stream: Stream | undefined, descriptor: number, mode: ByteString): Sleeping<number> {
  if (!stream || !isMode(mode)) return NULL;
  if (mode[0] === 'a') yield* stream.guest.call('lseek', descriptor, 0, SEEK_END);
  stream.attach(descriptor, mode[1] === '+' ? UPDATING : mode[0] === 'r' ? READING : WRITING);
  return stream.address;
}

export function* openInto(
  stream: Stream | undefined,
  path: number | ByteString,
  mode: ByteString,
): Sleeping<number> {
  if (!stream || !isMode(mode)) return NULL;
  const { guest } = stream;
  const access = mode[1] === '+' ? O_RDWR : mode[0] === 'r' ? O_RDONLY : O_WRONLY;
  let descriptor = mode[0] === 'w' ? FAILED : yield* guest.call('open', path, access);
  if (mode[0] === 'w' || (mode[0] === 'a' && descriptor === FAILED && guest.get(ERRNO) === ENOENT.number)) {
    descriptor = yield* guest.call('open', path, access | O_CREAT | O_TRUNC, NEW_FILE_MODE);
  }
  return descriptor === FAILED ? NULL : yield* adopt(stream, descriptor, mode);
}

/** A file that the library reads for itself and keeps open between calls, in the stream that `holder` points to. */
export class HeldFile {
  constructor(
    private readonly guest: Guest,
    private readonly holder: Variable,
  ) {}

  get stream(): Stream | undefined {
    const address = this.guest.get(this.holder);
    return address === NULL ? undefined : new Stream(this.guest, address);
  }

  /** Leaves it as it is, if it is open. */
  *open(path: ByteString): Sleeping<Stream | undefined> {
    if (!this.stream) this.guest.set(this.holder, yield* openInto(unusedStream(this.guest), path, 'r'));
    return this.stream;
  }

  *close(): Sleeping<void> {
    if (this.stream) yield* this.stream.close();
    this.guest.set(this.holder, NULL);
  }
}
