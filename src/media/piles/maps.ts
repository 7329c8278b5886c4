import type { Report } from '../medium.js';
import { readRescueMap } from '../rescue-map.js';
import type { MediaSource } from '../volumes.js';
import type { Image } from '../wrappers/unwrap.js';

/** "disk1" for disk1.img.gz and for disk1.map, with the folders before it. */
const stemOf = (name: string): string => name.replace(/(?<=[^/\\(])\.[^/\\(]*$/, '');

/** In a pile, a map from ddrescue belongs to the only image, or to the one that is named like it. */
export function pairMaps(
  images: readonly MediaSource[],
  maps: readonly Image[],
  report: Report,
): MediaSource[] {
  const paired = [...images];
  for (const { name, medium } of maps) {
    const isAlone = images.length === 1 && maps.length === 1;
    const [image, other] = paired.filter((each) => isAlone || stemOf(each.name) === stemOf(name));
    if (image && !other && !image.map)
      paired[paired.indexOf(image)] = { ...image, map: readRescueMap(name, medium) };
    else report(`${name}: a map from ddrescue, not used; give it just after its image`);
  }
  return paired;
}
