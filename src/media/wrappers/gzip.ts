import { toByteString, viewOf } from '../../base/bytes.js';
import type { Disk } from '../../host/disk.js';
import { type Allowance, MAX_FLOPPY_BYTES, MAX_UNPACKED_BYTES } from '../limits.js';
import { tryRead } from '../medium.js';
import { crc32 } from './checksums.js';
import { feed, type Inflaters } from './deflate.js';
import { UnpackedBytes, type Unwrapped } from './unpacked.js';

const TRAILER_SIZE = 8;
/** How far before the point where decoding stopped a trailer is looked for. */
const TRAILER_WINDOW = 8192;

export function isGzip(disk: Disk): boolean {
  const header = tryRead(disk, 0, 3);
  return header?.[0] === 0x1f && header[1] === 0x8b && header[2] === 8;
}

export function gunzip(disk: Disk, allowance: Allowance, { Gunzip }: Inflaters): Unwrapped {
  const medium = new UnpackedBytes(allowance);
  let [crc, memberStart, stoppedAt, sound] = [0, 0, 0, true];

  /** Padding may follow a trailer, so it is searched for and not assumed to come last. */
  const checkTrailer = (from: number, to: number): void => {
    const trailer = new Uint8Array(TRAILER_SIZE);
    viewOf(trailer).setUint32(0, crc, true);
    viewOf(trailer).setUint32(4, medium.size - memberStart, true);
    const start = Math.max(0, from);
    const window = tryRead(disk, start, Math.min(to, disk.size) - start);
    sound &&= window !== undefined && toByteString(window).includes(toByteString(trailer));
    [crc, memberStart] = [0, medium.size];
  };

  const stream = new Gunzip((bytes) => {
    crc = crc32(bytes, crc);
    medium.append(bytes);
  });
  stream.onmember = (offset) => checkTrailer(offset - TRAILER_SIZE, offset);

  // The last four bytes claim a size. Unless that is within the limit and still credible, the rate so far decides.
  const lastBytes = tryRead(disk, disk.size - 4, 4);
  const claimed = lastBytes ? viewOf(lastBytes).getUint32(0, true) : 0;
  feed(disk, stream, (bytesFed) => {
    stoppedAt = bytesFed;
    const projected = (medium.size / bytesFed) * disk.size;
    if (medium.size > MAX_FLOPPY_BYTES && (claimed > MAX_UNPACKED_BYTES || claimed < medium.size)) {
      allowance.expectBytes(projected);
    }
  });
  checkTrailer(stoppedAt - TRAILER_WINDOW, stoppedAt + TRAILER_WINDOW);
  if (sound) return { medium };
  return {
    medium,
    fault: `the gzip data is cut short or damaged: its ${medium.size} bytes fail their checksum`,
  };
}
