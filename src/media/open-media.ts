import { mergeVolumes } from './archives/tree.js';
import type { Report } from './medium.js';
import type { MediaNode } from './nodes.js';
import { chosenImages, joinCpioVolumes, type MediaSource, openVolume } from './volumes.js';

/**
 * One tree from one or more images and archives, later over earlier. File systems are read on demand, so
 * `report` may be called for as long as the tree is in use: once for each damaged file.
 */
export function openMedia(sources: readonly MediaSource[], report: Report): MediaNode {
  const images = joinCpioVolumes(sources.flatMap((source) => chosenImages(source, report)));
  return mergeVolumes(images.map((image) => openVolume(image, report)));
}
