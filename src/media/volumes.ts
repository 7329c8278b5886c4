import { InputError } from '../base/input-error.js';
import type { Disk } from '../host/disk.js';
import { cpioFormat, readCpio } from './archives/cpio.js';
import { type Archive, showPath } from './archives/member.js';
import { holdsTarHeader, readTar, startsAsTar } from './archives/tar.js';
import { findParts, type Part } from './hard-disk.js';
import { MAX_ARCHIVE_FILES, tooManyFiles } from './limits.js';
import { describeLookalike } from './lookalikes.js';
import { joinStretches, type Medium, type Report } from './medium.js';
import type { MediaNode } from './nodes.js';
import type { Image } from './wrappers/unwrap.js';
import { readSuperBlock } from './xenix-fs/super-block.js';
import { guessGeometry, readFileSystemTree } from './xenix-fs/tree.js';

/** One image, out of its wrappers: piles/find-images.ts makes these from the user's files. */
export interface MediaSource {
  readonly name: string;
  readonly disk: Disk;
  /** The N of `disk.img@N`. */
  readonly part?: string;
  readonly wrappers?: readonly string[];
}

export type Format = 'file system' | 'tar' | 'cpio' | 'hard disk';

/** The sure signs come first, then what a damaged start leaves to go by. */
export function formatOf(medium: Medium): Format | undefined {
  const superBlock = readSuperBlock(medium);
  // mkfs leaves the first block alone, so a file system may still start with an archive's header.
  if (superBlock && guessGeometry(medium)) return 'file system';
  if (startsAsTar(medium)) return 'tar';
  if (cpioFormat(medium)) return 'cpio';
  if (superBlock) return 'file system';
  if (findParts(medium).length > 0) return 'hard disk';
  if (guessGeometry(medium)) return 'file system';
  return holdsTarHeader(medium) ? 'tar' : undefined;
}

function notRecognised({ name, medium, wrappers }: Image): InputError {
  const what = wrappers.length > 0 ? `what its ${wrappers.at(-1)} wrapper holds is` : 'it is';
  return new InputError(`${name}: ${what} ${describeLookalike(medium)}`);
}

export function choiceError(
  name: string,
  problem: string,
  choices: readonly Pick<Part, 'id' | 'description'>[],
): InputError {
  const lines = choices.map(({ id, description }) => `\n  ${name}@${id}  ${description}`);
  return new InputError(`${name}: ${problem}; choose one of:${lines.join('')}`);
}

export function pickPart({ name, medium }: Image, id: string): Part {
  const parts = findParts(medium);
  if (parts.length === 0)
    throw new InputError(`${name}: it has no partitions or divisions; leave out @${id}`);
  const part = parts.find((candidate) => candidate.id === id);
  if (!part) throw choiceError(name, `it has no part ${id}`, parts);
  return part;
}

export function imageOfPart(image: Image, { id, medium }: Part): Image {
  return { ...image, name: `${image.name}@${id}`, medium };
}

function onlyFileSystem(image: Image): Part {
  const parts = findParts(image.medium).filter(({ medium }) => formatOf(medium) === 'file system');
  if (parts.length === 0) throw new InputError(`${image.name}: a hard disk with no XENIX file system on it`);
  if (parts.length > 1) throw choiceError(image.name, `it has ${parts.length} file systems`, parts);
  return parts[0];
}

function openFileSystem(medium: Medium, report: Report): MediaNode {
  const superBlock = readSuperBlock(medium);
  if (!superBlock) report('the super-block is damaged; the files were found without it');
  return readFileSystemTree(medium, superBlock?.geometry ?? guessGeometry(medium)!, report);
}

function openArchive({ name, medium }: Image, format: 'tar' | 'cpio', report: Report): Archive {
  const { members, ended } =
    format === 'tar'
      ? { members: readTar(medium, report), ended: true }
      : readCpio(medium, cpioFormat(medium)!, report);
  if (members.length > MAX_ARCHIVE_FILES) throw tooManyFiles(name);
  if (!ended)
    report(`the archive stops without its trailer: any file after ${showPath(members.at(-1)!.path)} is lost`);
  return { name, medium, members, report };
}

export function openVolume(image: Image, report: Report): MediaNode | Archive {
  const format = formatOf(image.medium);
  if (!format) throw notRecognised(image);
  if (format === 'hard disk') return openVolume(imageOfPart(image, onlyFileSystem(image)), report);
  const reportHere: Report = (problem) => report(`${image.name}: ${problem}`);
  return format === 'file system'
    ? openFileSystem(image.medium, reportHere)
    : openArchive(image, format, reportHere);
}

/** The image of a source, narrowed to its `part`. */
export function chosenImage({ name, disk, wrappers = [], part }: MediaSource): Image {
  const image = { name, medium: disk, wrappers };
  return part === undefined ? image : imageOfPart(image, pickPart(image, part));
}

/** cpio goes on from one floppy to the next with no mark, so its later volumes are known only by their place. */
export function joinCpioVolumes(images: readonly Image[]): Image[] {
  const joined: Image[] = [];
  for (const image of images) {
    const last = joined.at(-1);
    const format = last && !formatOf(image.medium) && cpioFormat(last.medium);
    if (!format || readCpio(last.medium, format, () => {}).ended) {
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
