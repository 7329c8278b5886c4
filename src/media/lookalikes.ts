import { toByteString, viewOf } from '../base/bytes.js';
import { looksLikeProgram } from '../loader/load.js';
import { MAX_FLOPPY_BYTES } from './limits.js';
import { isZero, type Medium, SECTOR_SIZE, tryRead } from './medium.js';

const SAMPLE_LENGTH = 0x10000;
const BACKUP_MAGIC = { offset: 18, value: 60011 };
/** A DOS allocation table follows the boot sector, and opens with a byte for the kind of disk. */
const DOS_TABLE = /^[\xf0\xf8-\xfe]\xff\xff/;
const SELF_EXTRACTING = 'a DOS or Windows program; if it unpacks itself, so will 7z x';

function isDosFloppy(start: Uint8Array): boolean {
  return DOS_TABLE.test(toByteString(start.subarray(SECTOR_SIZE, SECTOR_SIZE + 3)));
}

function startOf(medium: Medium): Uint8Array | undefined {
  return tryRead(medium, 0, Math.min(medium.size, SAMPLE_LENGTH));
}

/** What something is that is no image of ours, as the end of a sentence. Such things turn up among floppies. */
export function describeLookalike(medium: Medium): string {
  const start = startOf(medium);
  if (!start) return 'cut short or damaged, and its first sectors cannot be read';
  if (isZero(start)) return 'empty';
  if (looksLikeProgram(start)) return 'a program, not an image or archive';
  if (start.length > SECTOR_SIZE) {
    if (viewOf(start).getUint16(BACKUP_MAGIC.offset, true) === BACKUP_MAGIC.value) {
      return "a volume from dump or backup; give it to XENIX's own restore with xrun --device";
    }
    if (isDosFloppy(start)) return 'a DOS floppy; leave it out';
    if (toByteString(start.subarray(0, 2)) === 'MZ') return SELF_EXTRACTING;
  }
  return 'not a XENIX file system, a tar or cpio archive, or a XENIX hard disk';
}

/** What a floppy is that surely holds nothing of XENIX's. */
export function describeHarmless(medium: Medium): string | undefined {
  const whole = medium.size <= MAX_FLOPPY_BYTES ? tryRead(medium, 0, medium.size) : undefined;
  if (whole?.every((byte) => byte === whole[0])) return 'blank';
  return whole && isDosFloppy(whole) ? 'a DOS floppy' : undefined;
}
