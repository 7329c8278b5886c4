// A zip file can only be a pile of images, but a folder or a tar file may be meant as a tree. It is a pile when its
// disks outnumber the files that are neither images nor documents.
import { InputError } from '../../base/input-error.js';
import { startsAsTar } from '../archives/tar.js';
import { Allowance, MAX_MEMBERS } from '../limits.js';
import { mediumOf, type Report } from '../medium.js';
import { openMedia } from '../open-media.js';
import { formatOf } from '../volumes.js';
import { openingOf } from '../wrappers/signature.js';
import { cameAsDisk, type Candidate, type Image, requireShallow, unwrap } from '../wrappers/unwrap.js';
import { archiveFolder, type Folder, type LooseFile } from './folders.js';
import {
  hasFloppySize,
  isNamedAsDisk,
  isNamedAsDocument,
  lastName,
  mayBeDisk,
  startsAsImage,
} from './looks.js';
import { isSystemFolder } from './system-folders.js';

/** What a file or a folder holds. Nothing is reported until it is known to be wanted. */
export class Haul {
  readonly candidates: Candidate[] = [];
  readonly problems: string[] = [];
  /** Files of a folder or tar file that are neither images nor documents. */
  readonly strangers: string[] = [];
  readonly report: Report = (problem) => void this.problems.push(problem);

  add({ candidates, problems, strangers }: Haul): void {
    this.candidates.push(...candidates);
    this.problems.push(...problems);
    this.strangers.push(...strangers);
  }
}

const MAX_FOLDER_DEPTH = 4;
const TAR_NAME_LENGTH = 100;

function isDisk(image: Candidate): boolean {
  if (image.refusal) return isNamedAsDisk(image.name);
  if (isNamedAsDocument(image.name) && !startsAsImage(image.medium)) return false;
  const format = formatOf(image.medium);
  if (format !== 'tar' && format !== 'cpio') return format !== undefined;
  return cameAsDisk(image) || hasFloppySize(image.medium) || isNamedAsDisk(image.name);
}

/** A file of whole sectors, such as a database, that nothing else shows to be a disk. */
function isOtherData({ name, medium }: Image): boolean {
  return !startsAsImage(medium) && !isNamedAsDisk(name) && !hasFloppySize(medium);
}

/** Spares the floppies of a release a second reading of all their headers. */
function mayHoldImages(image: Candidate): boolean {
  if (image.refusal || cameAsDisk(image) || hasFloppySize(image.medium) || !startsAsTar(image.medium))
    return false;
  return !isSystemFolder(/^[./]*([^/\0]*)/.exec(openingOf(image.medium, TAR_NAME_LENGTH))![1]);
}

function openLoose(file: LooseFile, wrappers: readonly string[]): Candidate {
  try {
    return { name: file.name, medium: file.open(), wrappers };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { name: file.name, medium: mediumOf(new Uint8Array()), wrappers, refusal: error };
  }
}

/** The work on one word of the user's, under one allowance. */
export class Gathering {
  private readonly allowance: Allowance;
  private entriesLeft = MAX_MEMBERS;

  constructor(name: string) {
    this.allowance = new Allowance(name);
  }

  /** Adds what the file holds. With `opensTar`, a tar file that is a pile gives its images in its place. */
  async file(file: Image, haul: Haul, opensTar = true): Promise<void> {
    for (const image of await unwrap(file, this.allowance, haul.report)) {
      const pile = opensTar && mayHoldImages(image) ? await this.tarFile(image) : undefined;
      if (pile) haul.add(pile);
      else haul.candidates.push(image);
    }
  }

  /** Undefined for a tree. One that `mustBePile` is a tree only by its system folders, or its many files. */
  async folder(
    folder: Folder,
    wrappers: readonly string[],
    mustBePile = false,
    depth = 1,
  ): Promise<Haul | undefined> {
    const entries = folder.entries().filter(({ name }) => !/^(?:\.|__MACOSX$)/.test(lastName(name)));
    const folders = entries.filter((entry) => 'entries' in entry);
    if (folders.some(({ name }) => isSystemFolder(lastName(name)))) return undefined;
    if (entries.length > this.entriesLeft) return undefined;
    this.entriesLeft -= entries.length;

    const haul = new Haul();
    const likely: Candidate[] = [];
    for (const file of entries.flatMap((entry) => ('open' in entry ? openLoose(entry, wrappers) : []))) {
      if (mayBeDisk(file.name, file.medium) || startsAsImage(file.medium)) likely.push(file);
      else if (!isNamedAsDocument(file.name)) haul.strangers.push(file.name);
    }
    // Before anything is unpacked, as most folders are trees.
    if (!mustBePile && haul.strangers.length > 0 && likely.length <= haul.strangers.length) return undefined;
    for (const file of likely) await this.looseFile(file, haul);

    const hasOwnDisk = haul.candidates.some(isDisk);
    for (const inner of folders) {
      const pile = depth < MAX_FOLDER_DEPTH ? await this.subfolder(inner, wrappers, depth + 1) : undefined;
      if (pile) haul.add(pile);
      else if (hasOwnDisk || mustBePile) haul.strangers.push(inner.name);
      else return undefined;
    }
    const disks = haul.candidates.filter(isDisk).length;
    const others = haul.strangers.length + likely.filter(isOtherData).length;
    // A folder of scans, within a pile.
    const hasOnlyDocuments = depth > 1 && haul.candidates.length + haul.strangers.length === 0;
    return mustBePile || hasOnlyDocuments || disks > others ? haul : undefined;
  }

  private async subfolder(
    folder: Folder,
    wrappers: readonly string[],
    depth: number,
  ): Promise<Haul | undefined> {
    try {
      return await this.folder(folder, wrappers, false, depth);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private async looseFile(file: Candidate, haul: Haul): Promise<void> {
    try {
      if (file.refusal) throw file.refusal;
      await this.file(file, haul);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      haul.candidates.push({ ...file, refusal: error });
    }
  }

  private async tarFile(image: Image): Promise<Haul | undefined> {
    const haul = new Haul();
    try {
      requireShallow(image);
      const root = openMedia([{ name: image.name, disk: image.medium }], haul.report);
      const pile = await this.folder(archiveFolder(image.name, root), [...image.wrappers, 'tar']);
      pile?.problems.unshift(...haul.problems);
      return pile;
    } catch (error) {
      // It is then read as a tree, which says what is wrong.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}
