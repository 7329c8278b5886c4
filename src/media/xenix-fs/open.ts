import { counted } from '../../base/counted.js';
import { type Medium, type Report, SECTOR_SIZE } from '../medium.js';
import type { MediaNode } from '../nodes.js';
import type { Rescue } from '../rescue.js';
import { withDropsMended } from './dropped-sectors.js';
import { earlyGeometry, guessGeometry, guessGeometryWithoutRoot, withTrueSize } from './geometry.js';
import { readCheckedTree, readSalvagedTree } from './lost-and-found.js';
import { readSuperBlock } from './super-block.js';
import { TreeReader } from './tree.js';

const FEW_SECTORS = 64;

/** `prefix` keeps the names in lost+found apart from those of other volumes. */
export function openFileSystem(medium: Medium, report: Report, rescue: Rescue, prefix: string): MediaNode {
  const stated = readSuperBlock(medium)?.geometry ?? earlyGeometry(medium);
  if (!stated) report('the super-block is damaged; the files were found without it');
  const geometry = withTrueSize(medium, stated ?? guessGeometry(medium) ?? guessGeometryWithoutRoot(medium)!);
  if (!rescue.thorough && !rescue.salvage) return new TreeReader(medium, geometry, report).root();
  const mended = withDropsMended(medium, geometry, report);
  const lacking =
    stated && mended === medium ? (stated.blockCount * stated.blockSize - medium.size) / SECTOR_SIZE : 0;
  if (Number.isInteger(lacking) && lacking > 0 && lacking <= FEW_SECTORS) {
    const short = `the dump is ${counted(lacking, 'sector')} shorter than its file system`;
    rescue.note?.(`${short}; unless it was cut at the end, the last files written may be wrong`);
  }
  return rescue.salvage
    ? readSalvagedTree(mended, geometry, report, prefix)
    : readCheckedTree(mended, geometry, report);
}
