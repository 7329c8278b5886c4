import { isDirectory, isRegular } from '../abi/file-modes.js';
import { printable } from '../base/bytes.js';
import { cpioFormat } from './archives/cpio.js';
import { type Archive, showPath } from './archives/member.js';
import { holdsFileSystem, partsOf } from './disk-parts.js';
import type { Medium, Report } from './medium.js';
import type { Rescue } from './rescue.js';
import {
  type Format,
  attachMaps,
  chosenImage,
  formatOf,
  imageOfPart,
  type MediaSource,
  openVolume,
  progressOf,
  TABLES_DAMAGED,
} from './volumes.js';
import { walk } from './walk.js';
import type { Image } from './wrappers/unwrap.js';
import { mergeVolumes } from './archives/tree.js';
import { earlyGeometry } from './xenix-fs/geometry.js';
import { readSuperBlock } from './xenix-fs/super-block.js';

type Facts = Record<string, string | number | boolean | readonly string[]>;

export interface ImageDescription {
  readonly name: string;
  readonly format: Format | 'unknown';
  readonly facts: Facts;
  readonly parts?: readonly ImageDescription[];
}

function superBlockFacts(medium: Medium): Facts {
  const superBlock = readSuperBlock(medium);
  const geometry = superBlock?.geometry ?? earlyGeometry(medium);
  if (!geometry) return {};
  const { blockSize, blockCount, inodeCount } = geometry;
  if (!superBlock)
    return { layout: 'early, with no magic number', blockSize, blocks: blockCount, inodes: inodeCount };
  return {
    layout: superBlock.layout.name,
    blockSize,
    blocks: blockCount,
    freeBlocks: superBlock.freeBlocks,
    inodes: inodeCount,
    freeInodes: superBlock.freeInodes,
    label: printable(superBlock.label('name')),
    pack: printable(superBlock.label('pack')),
    clean: superBlock.clean,
    lastWritten: new Date(superBlock.time * 1000).toISOString(),
  };
}

/** What ties a volume to others is no fault of its own, so here it is a fact and not damage. */
function archiveFacts({ medium, members, pastEnd }: Archive): Facts {
  const paths = new Set(members.map(({ path }) => showPath(path)));
  const headers = cpioFormat(medium)?.name;
  return {
    ...(headers && { headers }),
    ...(pastEnd && pastEnd.members.length > 0 && { filesPastTheEnd: pastEnd.members.length }),
    ...(pastEnd && pastEnd.echoes > 0 && { repeatsPastTheEnd: pastEnd.echoes }),
    compressedFiles: members.filter((member) => member.compressed).length,
    splitFiles: members.flatMap(({ path, extent }) =>
      extent ? [`${showPath(path)} (piece ${extent.number} of ${extent.count})`] : [],
    ),
    linksToOtherVolumes: members.flatMap(({ path, linkTo }) =>
      linkTo && !paths.has(showPath(linkTo)) ? [`${showPath(path)} (to ${showPath(linkTo)})`] : [],
    ),
  };
}

function selfContained(archive: Archive): Archive {
  const paths = new Set(archive.members.map(({ path }) => showPath(path)));
  const members = archive.members
    .filter(({ linkTo }) => !linkTo || paths.has(showPath(linkTo)))
    .map((member) => (member.extent ? { ...member, extent: undefined, compressed: false } : member));
  return { ...archive, members };
}

function contentFacts(image: Image, report: Report, rescue: Rescue): Facts {
  const volume = openVolume(image, report, rescue);
  const isArchive = 'members' in volume;
  const counts = { files: 0, directories: 0, specialFiles: 0, extraLinks: 0, bytesInFiles: 0 };
  for (const { node, linkOf } of walk(mergeVolumes([isArchive ? selfContained(volume) : volume]))) {
    const { mode, size } = node.attributes;
    node.isIntact();
    if (linkOf !== undefined) counts.extraLinks++;
    else if (isDirectory(mode)) counts.directories++;
    else if (!isRegular(mode)) counts.specialFiles++;
    else [counts.files, counts.bytesInFiles] = [counts.files + 1, counts.bytesInFiles + size];
  }
  return { ...(isArchive ? archiveFacts(volume) : superBlockFacts(image.medium)), ...counts };
}

function describeImage(image: Image, report: Report, rescue: Rescue): ImageDescription {
  const { name, medium, wrappers } = image;
  const facts = { wrappers, bytes: medium.size };
  const progress = progressOf(image, rescue);
  const format = formatOf(medium, progress);
  if (format !== 'hard disk')
    return { name, facts: { ...facts, ...contentFacts(image, report, rescue) }, format: format! };
  const all = partsOf(medium, progress);
  if (all.some((part) => part.isFound)) report(`${name}: ${TABLES_DAMAGED}`);
  const parts = all.map((part): ImageDescription => {
    const inner = imageOfPart(image, part, report);
    const place = { place: part.description, start: part.stretches[0].start, bytes: part.medium.size };
    return holdsFileSystem(part.medium)
      ? {
          name: inner.name,
          format: 'file system',
          facts: { ...place, ...contentFacts(inner, report, rescue) },
        }
      : { name: inner.name, format: 'unknown', facts: place };
  });
  return { name, format, facts, parts };
}

/** What each image is, and holds. Reports the damage that can be seen without reading the files. */
export function describeMedia(
  sources: readonly MediaSource[],
  report: Report,
  rescue: Rescue = {},
): ImageDescription[] {
  return attachMaps(sources).map((source) =>
    describeImage(chosenImage(source, report, rescue), report, rescue),
  );
}
