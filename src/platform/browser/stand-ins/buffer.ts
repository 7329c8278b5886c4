import { hex } from '../../../base/bytes.js';

/** All that seek-bzip asks of Node's Buffer, when it is given streams. */
export class Buffer extends Uint8Array {
  override toString(): string {
    return Array.from(this, (byte) => hex(byte, 2)).join('');
  }
}
