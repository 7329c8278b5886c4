import { InputError } from '../base/input-error.js';
import type { Disk, WritableDisk } from '../host/disk.js';
import { overlaps } from './medium.js';
import { chosenImage, type MediaSource, pickPart } from './volumes.js';
import { requireReadableFormat, wrapperName } from './wrappers/unwrap.js';

/** The sectors of an image or of one division, whatever they hold, for a device that is only read. */
export function deviceDisk(source: MediaSource): Disk {
  return chosenImage(source).medium;
}

/** The file itself, or one division of it. A wrapped file is refused, as writing would destroy it. */
export function writableDeviceDisk({ name, disk, part }: MediaSource & { disk: WritableDisk }): WritableDisk {
  const wrapper = wrapperName(disk);
  if (wrapper)
    throw new InputError(`${name}: a file in ${wrapper} format cannot be written; add :ro to read it`);
  requireReadableFormat(name, disk);
  if (part === undefined) return disk;
  const { stretches, medium } = pickPart({ name, medium: disk, wrappers: [] }, part);
  return {
    ...medium,
    write(position, source) {
      let count = 0;
      for (const { start, length, offset } of overlaps(
        stretches,
        position,
        Math.min(source.length, medium.size - position),
      )) {
        count += disk.write(start, source.subarray(offset, offset + length));
      }
      return count;
    },
    sync: () => disk.sync(),
  };
}
