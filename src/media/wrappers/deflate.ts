import { InputError } from '../../base/input-error.js';
import type { Disk } from '../../host/disk.js';
import { chunksOf } from '../medium.js';

export type Inflaters = typeof import('./inflaters.js');

/** Small, as one step may grow a thousandfold, and is lost as a whole when it holds an error. */
const READ_STEP = 4096;

/** Feeds a disk to one of fflate's streams, until it ends or cannot be decoded: the caller's checksum tells which. */
export function feed(
  disk: Disk,
  stream: { push(chunk: Uint8Array): void },
  afterStep?: (bytesFed: number) => void,
): void {
  let bytesFed = 0;
  try {
    for (const chunk of chunksOf(disk, 0, READ_STEP)) {
      stream.push(chunk);
      afterStep?.((bytesFed += chunk.length));
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
}
