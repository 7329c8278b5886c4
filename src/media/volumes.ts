import { InputError } from '../base/input-error.js';
import type { Disk } from '../host/disk.js';
import { cpioFormat, readCpio } from './archives/cpio.js';
import { type Archive, showPath } from './archives/member.js';
import { chooseMembers } from './archives/past-end.js';
import { findTarHeader, readTar, startsAsTar } from './archives/tar.js';
import { holdsFileSystem, partsOf, type SearchProgress } from './disk-parts.js';
import { findParts, type Part } from './hard-disk.js';
import { MAX_ARCHIVE_FILES, MAX_FLOPPY_BYTES, tooManyFiles } from './limits.js';
import { describeLookalike } from './lookalikes.js';
import { joinStretches, type Medium, type Report } from './medium.js';
import type { MediaNode } from './nodes.js';
import { isRescueMap, readRescueMap, type RescueMap, withRescueMap } from './rescue-map.js';
import type { Rescue } from './rescue.js';
import type { Image } from './wrappers/unwrap.js';
import { guessGeometry, guessGeometryWithoutRoot } from './xenix-fs/geometry.js';
import { openFileSystem } from './xenix-fs/open.js';
import { readSuperBlock } from './xenix-fs/super-block.js';

/** One image, out of its wrappers: piles/find-images.ts makes these from the user's files. */
export interface MediaSource {
  readonly name: string;
  readonly disk: Disk;
  /** The N of `disk.img@N`. */
  readonly part?: string;
  readonly wrappers?: readonly string[];
  readonly map?: RescueMap;
}

export const TABLES_DAMAGED = 'its partition or division table is lost or wrong';

export type Format = 'file system' | 'tar' | 'cpio' | 'hard disk';

/** The sure signs come first, then what a damaged start leaves to go by. */
export function formatOf(medium: Medium, progress?: SearchProgress): Format | undefined {
  const superBlock = readSuperBlock(medium);
  // mkfs leaves the first block alone, so a file system may still start with an archive's header.
  if (superBlock && guessGeometry(medium)) return 'file system';
  if (startsAsTar(medium)) return 'tar';
  if (cpioFormat(medium)) return 'cpio';
  if (superBlock) return 'file system';
  if (findParts(medium).length > 0) return 'hard disk';
  if (guessGeometry(medium)) return 'file system';
  if (guessGeometryWithoutRoot(medium)) return 'file system';
  // Either may hold the other as a file.
  const header = medium.size <= MAX_FLOPPY_BYTES ? findTarHeader(medium) : undefined;
  if (partsOf(medium, progress)[0]?.start < (header ?? Infinity)) return 'hard disk';
  return header === undefined ? undefined : 'tar';
}

export function progressOf({ name }: Image, { searching }: Rescue): SearchProgress {
  return (done, total) => searching?.(name, done, total);
}

function notRecognised({ name, medium, wrappers }: Image): InputError {
  const what = wrappers.length > 0 ? `what its ${wrappers.at(-1)} wrapper holds is` : 'it is';
  return new InputError(`${name}: ${what} ${describeLookalike(medium)}`);
}

/** An image has several parts, and "@" with one of these ids after its name chooses among them. */
export class ChoiceError extends InputError {
  constructor(
    message: string,
    readonly image: string,
    readonly choices: readonly Pick<Part, 'id' | 'description'>[],
  ) {
    super(message);
  }
}

export function choiceError(
  name: string,
  problem: string,
  choices: readonly Pick<Part, 'id' | 'description'>[],
): InputError {
  const lines = choices.map(({ id, description }) => `\n  ${name}@${id}  ${description}`);
  return new ChoiceError(
    `${name}: ${problem}; choose one of:${lines.join('')}`,
    name,
    choices.map(({ id, description }) => ({ id, description })),
  );
}

export function pickPart(image: Image, id: string, rescue: Rescue = {}): Part {
  const { name, medium } = image;
  const progress = progressOf(image, rescue);
  const parts = formatOf(medium, progress) === 'hard disk' ? partsOf(medium, progress) : findParts(medium);
  if (parts.length === 0)
    throw new InputError(`${name}: it has no partitions or divisions; leave out @${id}`);
  const part = parts.find((candidate) => candidate.id === id);
  if (!part) throw choiceError(name, `it has no part ${id}`, parts);
  return part;
}

export function imageOfPart(image: Image, { id, medium, faults }: Part, report: Report): Image {
  const name = `${image.name}@${id}`;
  for (const fault of faults) report(`${name}: ${fault}`);
  return { ...image, name, medium };
}

function onlyFileSystem(image: Image, report: Report, rescue: Rescue): Part {
  const { name, medium } = image;
  const parts = partsOf(medium, progressOf(image, rescue)).filter((part) => holdsFileSystem(part.medium));
  if (parts.length === 0) throw new InputError(`${name}: a hard disk with no XENIX file system on it`);
  const isDamaged = parts.some((part) => part.isFound);
  const count = `${isDamaged ? `${TABLES_DAMAGED}, and a search shows that ` : ''}it has ${parts.length}`;
  if (parts.length > 1) throw choiceError(name, `${count} file systems`, parts);
  if (isDamaged) report(`${name}: ${count} file system: ${name}@${parts[0].id}`);
  return parts[0];
}

function openArchive(
  { name, medium }: Image,
  format: 'tar' | 'cpio',
  report: Report,
  rescue: Rescue,
): Archive {
  const { ended, ...listing } =
    format === 'tar'
      ? { ...readTar(medium, report), ended: true }
      : readCpio(medium, cpioFormat(medium)!, report);
  const members = chooseMembers(medium, listing, report, rescue);
  if (members.length > MAX_ARCHIVE_FILES) throw tooManyFiles(name);
  if (!ended)
    report(`the archive stops without its trailer: any file after ${showPath(members.at(-1)!.path)} is lost`);
  return { name, medium, members, pastEnd: listing.pastEnd, report, note: rescue.note };
}

/** `number` is the volume's place in a set of several. */
export function openVolume(
  image: Image,
  report: Report,
  rescue: Rescue = {},
  number?: number,
): MediaNode | Archive {
  const format = formatOf(image.medium, progressOf(image, rescue));
  if (!format) throw notRecognised(image);
  if (format === 'hard disk') {
    const part = imageOfPart(image, onlyFileSystem(image, report, rescue), report);
    return openVolume(part, report, rescue, number);
  }
  const reportHere: Report = (problem) => report(`${image.name}: ${problem}`);
  const here: Rescue = { ...rescue, note: (line) => rescue.note?.(`${image.name}: ${line}`) };
  return format === 'file system'
    ? openFileSystem(image.medium, reportHere, here, number ? `${number}.` : '')
    : openArchive(image, format, reportHere, here);
}

/** A map from ddrescue belongs to the image before it. */
export function attachMaps(sources: readonly MediaSource[]): MediaSource[] {
  const images: MediaSource[] = [];
  for (const source of sources) {
    if (!isRescueMap(source.disk)) {
      images.push(source);
      continue;
    }
    const image = images.pop();
    if (!image || image.map)
      throw new InputError(`${source.name}: it is a map from ddrescue; give it just after its image`);
    images.push({ ...image, map: readRescueMap(source.name, source.disk) });
  }
  return images;
}

/** The image of a source, narrowed to its `part`. */
export function chosenImage(source: MediaSource, report: Report = () => {}, rescue: Rescue = {}): Image {
  const { name, disk, wrappers = [], part, map } = source;
  const image = { name, medium: map ? withRescueMap({ name, medium: disk }, map) : disk, wrappers };
  return part === undefined ? image : imageOfPart(image, pickPart(image, part, rescue), report);
}

/** cpio goes on from one floppy to the next with no mark, so its later volumes are known only by their place. */
export function joinCpioVolumes(images: readonly Image[]): Image[] {
  const joined: Image[] = [];
  for (const image of images) {
    const last = joined.at(-1);
    const format = last && cpioFormat(last.medium);
    if (!format || formatOf(image.medium) || readCpio(last.medium, format, () => {}).ended) {
      joined.push(image);
      continue;
    }
    const stretches = [last, image].map(({ medium }) => ({ medium, start: 0, length: medium.size }));
    joined[joined.length - 1] = {
      ...last,
      name: `${last.name} + ${image.name}`,
      medium: joinStretches(stretches),
    };
  }
  return joined;
}
