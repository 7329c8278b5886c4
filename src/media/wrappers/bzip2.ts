import { EIO } from '../../abi/errno.js';
import { InputError } from '../../base/input-error.js';
import type { Disk } from '../../host/disk.js';
import type { Allowance } from '../limits.js';
import { readExactly, slice } from '../medium.js';
import { exportsOf } from './common-js.js';
import { openingOf } from './signature.js';
import { UnpackedBytes, type Unwrapped } from './unpacked.js';

/** The size of blocks, then the mark of a block or of the end. */
const OPENING = { length: 10, pattern: /^BZh[1-9](?:1AY&SY|\x17rE8P\x90)/ };
const STEP = 0x10000;

export function isBzip2(disk: Disk): boolean {
  return OPENING.pattern.test(openingOf(disk, OPENING.length));
}

class ByteReader {
  position = 0;
  private chunk: Uint8Array = new Uint8Array();

  constructor(private readonly disk: Disk) {}

  readByte(): number {
    if (this.position >= this.disk.size) throw EIO;
    const offset = this.position % STEP;
    if (offset === 0)
      this.chunk = readExactly(this.disk, this.position, Math.min(STEP, this.disk.size - this.position));
    this.position++;
    return this.chunk[offset];
  }

  read(buffer: Uint8Array, offset: number, length: number): number {
    for (let done = 0; done < length; done++) buffer[offset + done] = this.readByte();
    return length;
  }
}

export async function bunzip2(disk: Disk, allowance: Allowance): Promise<Unwrapped> {
  const bzip = exportsOf(await import('seek-bzip'));
  const medium = new UnpackedBytes(allowance);
  const input = new ByteReader(disk);
  const pending = new Uint8Array(STEP);
  let count = 0;
  const flush = (): void => {
    medium.append(pending.subarray(0, count));
    count = 0;
  };
  const writeByte = (byte: number): void => {
    pending[count++] = byte;
    if (count === STEP) flush();
  };
  let isSound = true;
  try {
    // Parallel compressors write many streams. What follows the last is padding.
    do bzip.decode(input, { writeByte });
    while (openingOf(slice(disk, input.position, disk.size), 3) === 'BZh');
  } catch (error) {
    if (error instanceof InputError) throw error;
    isSound = false;
  }
  flush();
  return isSound
    ? { medium }
    : { medium, fault: `the bzip2 data is cut short or damaged after ${medium.size} bytes` };
}
