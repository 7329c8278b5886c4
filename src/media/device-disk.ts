import { InputError } from '../base/input-error.js';
import type { Disk, WritableDisk } from '../host/disk.js';
import { overlaps, type Report } from './medium.js';
import { choiceError, chosenImages, imageChoices, type MediaSource, pickPart } from './volumes.js';
import { wrapperName } from './wrappers/unwrap.js';

/** The sectors inside any wrappers, whatever they hold, for a device that is only read. */
export function deviceDisk(source: MediaSource, report: Report): Disk {
  const images = chosenImages(source, report);
  if (images.length > 1)
    throw choiceError(source.name, `it holds ${images.length} images`, imageChoices(images));
  return images[0].medium;
}

/** The file itself, or one division of it. A wrapped file is refused, as writing would destroy it. */
export function writableDeviceDisk({ name, disk, part }: MediaSource & { disk: WritableDisk }): WritableDisk {
  const wrapper = wrapperName(disk);
  if (wrapper)
    throw new InputError(`${name}: a file in ${wrapper} format cannot be written; add :ro to read it`);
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
