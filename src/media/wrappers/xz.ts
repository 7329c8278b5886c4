import { toByteString, viewOf } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import type { Disk } from '../../host/disk.js';
import type { Allowance } from '../limits.js';
import { chunksOf, slice, tryRead } from '../medium.js';
import { crc32 } from './checksums.js';
import { exportsOf } from './common-js.js';
import { notRead } from './foreign.js';
import { hasSignature } from './signature.js';
import { UnpackedBytes, type Unwrapped } from './unpacked.js';

const SIGNATURE = '\xfd7zXZ\0';
const FOOTER = { length: 12, signature: 'YZ', checked: [4, 10] };
const STEP = 0x4000;
/** The library's numbers for a dictionary over 64 MiB, and for a filter or a kind of checksum that it lacks. */
const UNSUPPORTED = /error code [46]$/;

export function isXz(disk: Disk): boolean {
  return hasSignature(disk, 0, SIGNATURE);
}

/** Where the last stream ends. The library fails on any padding but zeros, such as a modem's or a floppy's. */
function endOfStreams(disk: Disk): number {
  const start = Math.max(0, disk.size - STEP);
  const tail = tryRead(disk, start, disk.size - start) ?? new Uint8Array();
  const text = toByteString(tail);
  const end = text.lastIndexOf(FOOTER.signature) + FOOTER.signature.length;
  if (end < FOOTER.length || text.includes(SIGNATURE, end)) return disk.size;
  const footer = tail.subarray(end - FOOTER.length, end);
  return crc32(footer.subarray(...FOOTER.checked)) === viewOf(footer).getUint32(0, true)
    ? start + end
    : disk.size;
}

function inputFrom(disk: Disk): ReadableStream<Uint8Array> {
  const chunks = chunksOf(slice(disk, 0, endOfStreams(disk)), 0, STEP);
  return new ReadableStream({
    pull(controller): void {
      const { done, value } = chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
}

export async function unxz(disk: Disk, name: string, allowance: Allowance): Promise<Unwrapped> {
  const { XzReadableStream } = exportsOf(await import('xz-decompress'));
  const medium = new UnpackedBytes(allowance);
  const reader = new XzReadableStream(inputFrom(disk)).getReader();
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) medium.append(step.value);
    return { medium };
  } catch (error) {
    if (error instanceof InputError) {
      // The library serves one stream at a time.
      await reader.cancel().catch(() => {});
      throw error;
    }
    if (medium.size === 0 && UNSUPPORTED.test(String(error)))
      throw notRead(name, 'an xz file with a filter, SHA-256 or a dictionary over 64 MiB', 'xz -dk FILE');
    return { medium, fault: `the xz data is cut short or damaged after ${medium.size} bytes` };
  }
}
