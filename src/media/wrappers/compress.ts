import type { Disk } from '../../host/disk.js';
import type { Allowance } from '../limits.js';
import { chunksOf, tryRead } from '../medium.js';
import { LzwDecoder } from './lzw.js';
import { UnpackedBytes, type Unwrapped } from './unpacked.js';

const HEADER_SIZE = 3;
const WIDTH_MASK = 0x1f;
const HAS_CLEAR_CODE = 0x80;
const CLEAR = 256;
const MIN_WIDTH = 9;
const MAX_WIDTH = 16;
const CODES_IN_A_GROUP = 8;
const READ_STEP = 0x10000;
/** The nth code stands for at most n bytes, so this much stays far below the limit. */
const NEVER_TOO_LARGE = 0x4000;

export function isCompressed(disk: Disk): boolean {
  const header = tryRead(disk, 0, HEADER_SIZE);
  if (header?.[0] !== 0x1f || header[1] !== 0x9d) return false;
  return (header[2] & WIDTH_MASK) >= MIN_WIDTH && (header[2] & WIDTH_MASK) <= MAX_WIDTH;
}

/** Goes as far as the codes make sense. */
function decode(disk: Disk, emit?: (bytes: Uint8Array) => void): { size: number; sound: boolean } {
  const flags = tryRead(disk, 0, HEADER_SIZE)![2];
  const maxWidth = flags & WIDTH_MASK;
  const clears = (flags & HAS_CLEAR_CODE) !== 0;

  const decoder = new LzwDecoder(clears ? CLEAR + 1 : CLEAR, 1 << maxWidth, emit);
  let [width, bits, bitCount, codesRead, codesToSkip, skipWidth] = [MIN_WIDTH, 0, 0, 0, 0, 0];

  /** Codes are written eight at a time, and a change of width wastes the rest of the group. */
  const changeWidth = (next: number): void => {
    codesToSkip = (CODES_IN_A_GROUP - (codesRead % CODES_IN_A_GROUP)) % CODES_IN_A_GROUP;
    [skipWidth, width, codesRead] = [width, next, 0];
  };

  let end = HEADER_SIZE;
  for (const chunk of chunksOf(disk, HEADER_SIZE, READ_STEP)) {
    end += chunk.length;
    for (let at = 0; at < chunk.length; at++) {
      bits |= chunk[at] << bitCount;
      bitCount += 8;
      const wanted = codesToSkip > 0 ? skipWidth : width;
      if (bitCount < wanted) continue;
      const code = bits & ((1 << wanted) - 1);
      bits >>>= wanted;
      bitCount -= wanted;
      if (codesToSkip > 0) {
        codesToSkip--;
        continue;
      }
      codesRead++;
      if (clears && code === CLEAR) {
        decoder.reset();
        changeWidth(MIN_WIDTH);
      } else if (!decoder.take(code)) {
        decoder.flush();

        return { size: decoder.size, sound: false };
      } else if (decoder.nextCode >= 1 << width && width < maxWidth) {
        changeWidth(width + 1);
      }
    }
  }
  decoder.flush();
  return { size: decoder.size, sound: end === disk.size };
}

/** The format of compress(C). It states no size, so a large file is measured first; nor has it a checksum. */
export function uncompress(disk: Disk, allowance: Allowance): Unwrapped {
  if (disk.size > NEVER_TOO_LARGE) allowance.expectBytes(decode(disk).size);
  const medium = new UnpackedBytes(allowance);
  const { sound } = decode(disk, (bytes) => medium.append(bytes));
  return sound ? { medium } : { medium, fault: `the compressed data is damaged after ${medium.size} bytes` };
}
