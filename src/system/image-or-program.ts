import { InputError } from '../base/input-error.js';
import type { ImageFile } from '../host/disk.js';
import type { Host } from '../host/host.js';
import { looksLikeProgram } from '../loader/load.js';
import { Allowance, MEBIBYTE } from '../media/limits.js';
import { type Medium, tryRead } from '../media/medium.js';
import { imagesInFolder } from '../media/piles/find-images.js';
import { hostFolder } from '../media/piles/folders.js';
import { isNamedAsDisk, mayBeDisk, startsAsImage } from '../media/piles/looks.js';
import { openingOf } from '../media/wrappers/signature.js';
import { unwrap, wrapperName } from '../media/wrappers/unwrap.js';
import { readSuperBlock } from '../media/xenix-fs/super-block.js';

const OTHER_PROGRAM = /^(?:\x7fELF|MZ|#!)/;
const SAMPLE_LENGTH = 512;
const quiet = (): void => {};

/** False where a file cannot be opened: whoever takes the word will say why. */
async function examine(
  host: Host,
  look: (open: (path: string) => Medium) => Promise<boolean>,
): Promise<boolean> {
  const opened: ImageFile[] = [];
  try {
    return await look((path) => opened[opened.push(host.openImage(path, false)) - 1].disk);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  } finally {
    for (const { disk } of opened) disk.close();
  }
}

/** For any system or processor: the loader says why one does not run. */
export function isProgram(medium: Medium): boolean {
  const start = tryRead(medium, 0, Math.min(medium.size, SAMPLE_LENGTH));
  const startsAsOne = (start && looksLikeProgram(start)) || OTHER_PROGRAM.test(openingOf(medium, 4));
  // A boot block may start as a program does.
  return startsAsOne && !readSuperBlock(medium);
}

/** The loader has the better advice for one. */
async function isPackedProgram(name: string, medium: Medium): Promise<boolean> {
  if (medium.size > MEBIBYTE || !wrapperName(medium) || isNamedAsDisk(name)) return false;
  const inside = await unwrap({ name, medium, wrappers: [] }, new Allowance(name), quiet).catch(() => []);
  return inside.length === 1 && isProgram(inside[0].medium);
}

/** Whether a file or a folder is for the readers of images, though they may yet refuse it. */
export function namesImage(host: Host, word: string): Promise<boolean> {
  return examine(host, async (open) => {
    if (host.pathKind(word) === 'folder')
      return (
        (await imagesInFolder(hostFolder(host, word, open), { report: quiet, note: quiet })) !== undefined
      );
    const medium = open(word);
    if (isProgram(medium) || (await isPackedProgram(word, medium))) return false;
    return startsAsImage(medium) || (mayBeDisk(word, medium) && openingOf(medium, MEBIBYTE).includes('\0'));
  });
}
