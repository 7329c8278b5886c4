import { toByteString } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import type { Disk } from '../../host/disk.js';
import type { Allowance } from '../limits.js';
import { readExactly, tryRead } from '../medium.js';
import { notRead } from './foreign.js';
import { hasSignature } from './signature.js';
import { UnpackedBytes, type Unwrapped } from './unpacked.js';

const SIGNATURE = '\xfd7zXZ\0';
const LAST_BYTES = 'YZ';
/** Streams, and the padding between them, are multiples of four bytes, so no step parts the last two. */
const STEP = 0x4000;
/** The library's numbers for a dictionary over 64 MiB, and for a filter or a kind of checksum that it lacks. */
const UNSUPPORTED = /error code [46]$/;

export function isXz(disk: Disk): boolean {
  return hasSignature(disk, 0, SIGNATURE);
}

/** The library does not say where a stream ended, so it is given no more than up to each place where one might. */
function inputFrom(disk: Disk, place: { at: number }): ReadableStream<Uint8Array> {
  let chunk: Uint8Array = new Uint8Array();
  const pull = (controller: ReadableStreamDefaultController<Uint8Array>): void => {
    if (place.at >= disk.size) throw new RangeError('the file ends');
    if (chunk.length === 0) chunk = readExactly(disk, place.at, Math.min(STEP, disk.size - place.at));
    const end = toByteString(chunk).indexOf(LAST_BYTES);
    const length = end < 0 ? chunk.length : end + LAST_BYTES.length;
    controller.enqueue(chunk.subarray(0, length));
    chunk = chunk.subarray(length);
    place.at += length;
  };
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}

function afterPadding(disk: Disk, start: number): number {
  for (let at = start; at < disk.size; at += STEP) {
    const other = tryRead(disk, at, Math.min(STEP, disk.size - at))?.findIndex((byte) => byte !== 0) ?? 0;
    if (other >= 0) return at + other;
  }
  return disk.size;
}

export async function unxz(disk: Disk, name: string, allowance: Allowance): Promise<Unwrapped> {
  const { XzReadableStream } = (await import('xz-decompress')).default;
  const medium = new UnpackedBytes(allowance);
  const place = { at: 0 };
  do {
    const reader = new XzReadableStream(inputFrom(disk, place)).getReader();
    try {
      for (let step = await reader.read(); !step.done; step = await reader.read()) medium.append(step.value);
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
    place.at = afterPadding(disk, place.at);
  } while (hasSignature(disk, place.at, SIGNATURE));
  return { medium };
}
