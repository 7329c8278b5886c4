import type { InputError } from '../../base/input-error.js';
import type { Allowance } from '../limits.js';
import { isZero, type Medium } from '../medium.js';

const CHUNK_SIZE = 0x10000;

/** What came out of a wrapper. With a fault, it is as much as could be had. */
export interface Unwrapped {
  readonly medium: Medium;
  readonly fault?: string;
}

/** A file of a zip or 7z archive. */
export interface Member extends Unwrapped {
  /** Safe to print. */
  readonly name: string;
  /** Why it could not be unpacked. Its medium then has only a size. */
  readonly refusal?: InputError;
}

/** Bytes as they come out of a decompressor. The empty stretches of a disk take no memory. */
export class UnpackedBytes implements Medium {
  size = 0;
  private readonly chunks: (Uint8Array | undefined)[] = [];

  constructor(private readonly allowance: Allowance) {}

  append(bytes: Uint8Array): void {
    this.allowance.spendBytes(bytes.length);
    for (let done = 0; done < bytes.length;) {
      const offset = this.size % CHUNK_SIZE;
      const part = bytes.subarray(done, done + CHUNK_SIZE - offset);
      if (!isZero(part)) this.chunkWithRoom(offset + part.length).set(part, offset);
      done += part.length;
      this.size += part.length;
    }
  }

  read(position: number, target: Uint8Array): number {
    const count = Math.max(0, Math.min(target.length, this.size - position));
    target.fill(0, 0, count);
    for (let done = 0; done < count;) {
      const offset = (position + done) % CHUNK_SIZE;
      const length = Math.min(count - done, CHUNK_SIZE - offset);
      const chunk = this.chunks[Math.floor((position + done) / CHUNK_SIZE)];
      if (chunk) target.set(chunk.subarray(offset, offset + length), done);
      done += length;
    }
    return count;
  }

  /** The last chunk. It starts no larger than its first bytes, as an archive may hold many small files. */
  private chunkWithRoom(length: number): Uint8Array {
    const index = Math.floor(this.size / CHUNK_SIZE);
    const old = this.chunks[index];
    if (old && old.length >= length) return old;
    const chunk = new Uint8Array(old ? CHUNK_SIZE : length);
    if (old) chunk.set(old);
    return (this.chunks[index] = chunk);
  }
}
