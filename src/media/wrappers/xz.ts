import { fromByteString, toByteString, viewOf } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import type { Disk } from '../../host/disk.js';
import { type Allowance, MEBIBYTE } from '../limits.js';
import { chunksOf, slice, tryRead } from '../medium.js';
import { crc32 } from './checksums.js';
import { exportsOf } from './common-js.js';
import { notRead } from './foreign.js';
import { hasSignature } from './signature.js';
import { UnpackedBytes, type Unwrapped } from './unpacked.js';

const SIGNATURE = '\xfd7zXZ\0';
const FOOTER = { length: 12, signature: 'YZ', indexSize: 4, checked: [4, 10] };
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

/** What the last stream unpacks to by its index, or 0 if that is not sound. Its numbers have seven bits to a byte. */
function claimedSize(disk: Disk): number {
  const footer = tryRead(disk, disk.size - FOOTER.length, FOOTER.length);
  const length = footer ? 4 * (viewOf(footer).getUint32(FOOTER.indexSize, true) + 1) : Infinity;
  const index = length <= MEBIBYTE ? tryRead(disk, disk.size - FOOTER.length - length, length) : undefined;
  if (!index || crc32(index.subarray(0, -4)) !== viewOf(index).getUint32(length - 4, true)) return 0;
  // A mark and a count, then each block's size in the file and its size unpacked.
  const numbers = toByteString(index.subarray(0, -4)).match(/[\x80-\xff]{0,8}[\0-\x7f]/g) ?? [];
  return numbers
    .filter((_, place) => place > 1 && place % 2 === 1)
    .map((digits) => fromByteString(digits).reduceRight((value, digit) => value * 0x80 + (digit & 0x7f), 0))
    .reduce((total, size) => total + size, 0);
}

function inputFrom(disk: Disk): ReadableStream<Uint8Array> {
  const chunks = chunksOf(disk, 0, STEP);
  return new ReadableStream({
    pull(controller): void {
      const { done, value } = chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
}

export async function unxz(disk: Disk, name: string, allowance: Allowance): Promise<Unwrapped> {
  const streams = slice(disk, 0, endOfStreams(disk));
  allowance.expectBytes(claimedSize(streams));
  const { XzReadableStream } = exportsOf(await import('xz-decompress'));
  const medium = new UnpackedBytes(allowance);
  const reader = new XzReadableStream(inputFrom(streams)).getReader();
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
