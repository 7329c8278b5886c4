import type { Format } from '../volumes.js';
import { openingOf } from '../wrappers/signature.js';
import type { Image } from '../wrappers/unwrap.js';

/** One image, and after it any floppies that go on with its cpio archive. */
export interface Volume {
  readonly format: Format | undefined;
  readonly images: Image[];
}

/** The first file on one of SCO's floppies is its label. These are the operating system's. */
const SYSTEM_LABEL = /^[./]*tmp\/_lbl\/prd=(?:xos|xnxsv)\/[^\0]*\/vol=([NBX])(\d\d)/;
/** The machine's own volumes, the basic utilities, then the extended ones, which replace some of the first. */
const SERIES = 'NBX';
const TAR_NAME_LENGTH = 100;

function rankOf({ format, images }: Volume): number {
  if (format === 'file system') return -1;
  const label = SYSTEM_LABEL.exec(openingOf(images[0].medium, TAR_NAME_LENGTH));
  if (label) return SERIES.indexOf(label[1]) * 100 + Number(label[2]);
  return (SERIES.length + (format ? 0 : 1)) * 100;
}

/** The boot floppies, SCO's system by its labels, and then the rest as they were. */
export function inInstallationOrder(volumes: readonly Volume[]): Image[] {
  return volumes
    .map((volume) => ({ images: volume.images, rank: rankOf(volume) }))
    .sort((a, b) => a.rank - b.rank)
    .flatMap(({ images }) => images);
}

/** The order that N counts in, in `floppies.zip@N`. */
export function inNumberedOrder(volumes: readonly Volume[]): Image[] {
  const rank = ({ format }: Volume): number => (format === 'file system' ? 0 : format ? 1 : 2);
  return volumes.toSorted((a, b) => rank(a) - rank(b)).flatMap(({ images }) => images);
}
