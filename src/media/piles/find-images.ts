// From one word of the user's to the images that it stands for, unwrapped and in order. The word may be a file, a
// folder (folders.ts) or what a wildcard matched. gathering.ts unpacks it and tells a pile from a tree; here what is
// not an image is sifted out (looks.ts), and the rest is put in order (order.ts).
import { InputError } from '../../base/input-error.js';
import { compareNames } from '../../base/name-order.js';
import { startsAsTar } from '../archives/tar.js';
import { describeHarmless, describeLookalike } from '../lookalikes.js';
import type { Report } from '../medium.js';
import { isRescueMap } from '../rescue-map.js';
import { choiceError, formatOf, joinCpioVolumes, type MediaSource } from '../volumes.js';
import type { Candidate, Image } from '../wrappers/unwrap.js';
import type { Folder } from './folders.js';
import { Gathering, Haul } from './gathering.js';
import { isNamedAsDocument, isStranger, mayBeDisk, startsAsImage } from './looks.js';
import { pairMaps } from './maps.js';
import { inInstallationOrder, inNumberedOrder, type Volume } from './order.js';

export interface Search {
  /** For damage, and for a file that may hold XENIX's data and is left out. */
  readonly report: Report;
  /** For what is passed over at no loss. */
  readonly note: Report;
  /** A drive takes any floppy, such as a volume for `restore`. */
  readonly isForDrive?: boolean;
}

/** In `floppies.tgz@0`: the tar file as a tree, though it is a pile. */
const ARCHIVE_ITSELF = '0';
const NAMES_SHOWN = 3;

function continuesCpio(volume: Volume | undefined, image: Image): boolean {
  return volume?.format === 'cpio' && joinCpioVolumes([...volume.images, image]).length === 1;
}

function leaveOut({ name, medium }: Image, { report, note }: Search): void {
  const harmless = describeHarmless(medium);
  (harmless ? note : report)(`${name}: left out, as it is ${harmless ?? describeLookalike(medium)}`);
}

function sift(candidates: readonly Candidate[], search: Search): Volume[] {
  const { report, isForDrive } = search;
  const volumes: Volume[] = [];
  for (const image of candidates) {
    const { name, medium, refusal } = image;
    if (refusal) {
      if (mayBeDisk(name, medium) || startsAsImage(medium)) report(refusal.message);
      continue;
    }
    if (isNamedAsDocument(name) && !startsAsImage(medium)) continue;
    const format = formatOf(medium);
    if (format) volumes.push({ format, images: [image] });
    else if (continuesCpio(volumes.at(-1), image)) volumes.at(-1)!.images.push(image);
    else if (!mayBeDisk(name, medium)) continue;
    else if (isForDrive) volumes.push({ format, images: [image] });
    else leaveOut(image, search);
  }
  return volumes;
}

function sourceOf({ name, medium, wrappers }: Image, part?: string): MediaSource {
  return { name, disk: medium, wrappers, part };
}

function chosen(name: string, part: string | undefined, haul: Haul, search: Search): MediaSource[] {
  const { problems, strangers } = haul;
  const maps = haul.candidates.filter(({ medium, refusal }) => !refusal && isRescueMap(medium));
  const others = haul.candidates.filter((candidate) => !maps.includes(candidate));
  return others.length === 0 || maps.length === 0
    ? chosenAmong(name, part, haul, search)
    : pairMaps(
        chosenAmong(name, part, { candidates: others, problems, strangers }, search),
        maps,
        search.report,
      );
}

function chosenAmong(
  name: string,
  part: string | undefined,
  { candidates, problems, strangers }: Pick<Haul, 'candidates' | 'problems' | 'strangers'>,
  search: Search,
): MediaSource[] {
  problems.forEach((problem) => search.report(problem));
  if (candidates.length === 1 && strangers.length === 0) {
    if (candidates[0].refusal) throw candidates[0].refusal;
    return [sourceOf(candidates[0], part)];
  }
  const [leftOut, notes]: string[][] = [[], []];
  const volumes = sift(
    candidates.toSorted((a, b) => compareNames(a.name, b.name)),
    { ...search, report: (problem) => leftOut.push(problem), note: (text) => notes.push(text) },
  );
  if (volumes.length === 0) {
    const advice = 'if its files are a XENIX tree, give them to xrun as a folder';
    throw new InputError(
      [...leftOut, ...notes].join('\n') || `${name}: it holds no XENIX image or archive; ${advice}`,
    );
  }
  const numbered = inNumberedOrder(volumes);
  if (part !== undefined && numbered.length > 1) {
    const picked = numbered[Number(part) - 1];
    if (picked) return [sourceOf(picked)];
    const choices = numbered.map((image, index) => ({ id: String(index + 1), description: image.name }));
    throw choiceError(name, `it has no image ${part}`, choices);
  }
  leftOut.forEach((problem) => search.report(problem));
  notes.forEach((text) => search.note(text));
  if (strangers.length > 0) {
    const more = strangers.length > NAMES_SHOWN ? ` and ${strangers.length - NAMES_SHOWN} more` : '';
    search.note(
      `passed over, among images: ${strangers.sort(compareNames).slice(0, NAMES_SHOWN).join(', ')}${more}`,
    );
  }
  return inInstallationOrder(volumes).map((image) => sourceOf(image, part));
}

async function gather({ name, disk }: MediaSource, report: Report, opensTar: boolean): Promise<Haul> {
  const haul = new Haul();
  try {
    await new Gathering(name).file({ name, medium: disk, wrappers: [] }, haul, opensTar);
    return haul;
  } catch (error) {
    // Damage to an outer wrapper may be why an inner one cannot be opened.
    haul.problems.forEach((problem) => report(problem));
    throw error;
  }
}

export async function imagesInFile(source: MediaSource, search: Search): Promise<MediaSource[]> {
  const { name, disk, part } = source;
  // In a drive, a plain tar file is for the guest's own tar.
  const haul = await gather(source, search.report, !(search.isForDrive && startsAsTar(disk)));
  const [first, second] = haul.candidates;
  if (
    part !== ARCHIVE_ITSELF ||
    !first?.wrappers.includes('tar') ||
    (!second && formatOf(first.medium) === 'hard disk')
  )
    return chosen(name, part, haul, search);
  return chosen(name, undefined, await gather(source, search.report, false), search);
}

/** Undefined if the folder is a tree. */
export async function imagesInFolder(folder: Folder, search: Search): Promise<MediaSource[] | undefined> {
  const haul = await new Gathering(folder.name).folder(folder, []);
  return haul && chosen(folder.name, undefined, haul, search);
}

/** For a use that no tree would serve. */
export async function requireImagesInFolder(folder: Folder, search: Search): Promise<MediaSource[]> {
  const haul = await new Gathering(folder.name).folder(folder, [], true);
  if (!haul) throw new InputError(`${folder.name}: it is a folder of files, not of images`);
  if (haul.candidates.length === 0)
    throw new InputError(`${folder.name}: it is a folder with no image in it`);
  return chosen(folder.name, undefined, haul, search);
}

/** What a wildcard matched, as if that were all that a folder held. */
export async function imagesInFiles(files: readonly MediaSource[], search: Search): Promise<MediaSource[]> {
  const haul = new Haul();
  for (const file of files) {
    if (isStranger(file.name, file.disk)) haul.strangers.push(file.name);
    else haul.add(await gather(file, search.report, true));
  }
  return chosen(files.map(({ name }) => name).join(', '), undefined, haul, search);
}
