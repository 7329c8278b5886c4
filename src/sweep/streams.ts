import { EBADF, EFBIG } from '../abi/errno.js';
import { S_IFIFO, S_IFREG } from '../abi/file-modes.js';
import { toByteString, type ByteString } from '../base/bytes.js';
import type { Channel } from '../base/channel.js';

const MAX_CAPTURED_BYTES = 128 * 2 ** 20;

/** Standard input, which every run reads from its start. */
export interface Input {
  /** S_IFIFO, S_IFREG or S_IFCHR. */
  readonly type: number;
  /** Short only at the end. */
  read(position: number, target: Uint8Array): number;
  /** Of a regular file. */
  readonly size?: number;
}

export function inputOf(bytes: Uint8Array, type = S_IFIFO): Input {
  return {
    type,
    ...(type === S_IFREG && { size: bytes.length }),
    read(position, target) {
      const part = bytes.subarray(position, position + target.length);
      target.set(part);
      return part.length;
    },
  };
}

export function channelOf(input: Input): Channel {
  const { size } = input;
  return {
    read: (target, position) => input.read(position, target),
    write() {
      throw EBADF;
    },
    ...(size !== undefined && { size: () => size }),
  };
}

/** Standard output or standard error. */
export class Capture implements Channel {
  text: ByteString = '';

  read(): never {
    throw EBADF;
  }

  write(source: Uint8Array): number {
    if (this.text.length + source.length > MAX_CAPTURED_BYTES) throw EFBIG;
    this.text += toByteString(source);
    return source.length;
  }
}
