// Reads disk images and archives as trees of files (nodes.ts). First piles/ finds the images in a file or a folder, and
// wrappers/ takes off compression and disk formats, to leave a Medium of plain bytes for each.
// volumes.ts tells what that holds: a file system (xenix-fs/), an archive (archives/), or
// a hard disk with several (disk-parts.ts). merge.ts lays the volumes over one another. Damage is reported, and what
// can still be read is kept; rescue.ts asks for more. limits.ts bounds what a small file may expand to.

import { mergeVolumes } from './archives/tree.js';
import type { Report } from './medium.js';
import type { MediaNode } from './nodes.js';
import type { Rescue } from './rescue.js';
import { attachMaps, chosenImage, joinCpioVolumes, type MediaSource, openVolume } from './volumes.js';

/**
 * One tree from one or more images and archives, later over earlier. File systems are read on demand, so
 * `report` may be called for as long as the tree is in use: once for each damaged file.
 */
export function openMedia(sources: readonly MediaSource[], report: Report, rescue: Rescue = {}): MediaNode {
  const images = joinCpioVolumes(attachMaps(sources).map((source) => chosenImage(source, report, rescue)));
  return mergeVolumes(
    images.map((image, index) =>
      openVolume(image, report, rescue, images.length > 1 ? index + 1 : undefined),
    ),
  );
}
