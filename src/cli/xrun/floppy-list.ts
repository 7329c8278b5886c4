import { InputError } from '../../base/input-error.js';
import { compareNames } from '../../base/name-order.js';
import { parseImageName } from '../../platform/node/disk.js';
import { hostPathKind } from '../../platform/node/paths.js';
import type { Peripherals } from '../../system/peripherals.js';
import { expandWildcards } from '../windows/wildcards.js';

/** A notice has one line of the screen. */
const FOLDERS = /^[^(]*[/\\]/;

const exists = (word: string): boolean => hostPathKind(parseImageName(word).name) !== undefined;

/** The files of "a.img,disk*.img", unless one has that very name. No shell expands a wildcard after "/dev/fd0=". */
export function floppyList(text: string): string[] {
  if (exists(text)) return [text];
  const words = text.split(',').filter((word) => word !== '');
  return (words.length > 0 ? words : [text]).flatMap((word) =>
    exists(word) ? word : expandWildcards(word).sort(compareNames),
  );
}

/** For the key that changes floppies. Answers what to tell the user. */
export function changeFloppy(peripherals: Peripherals): string {
  try {
    const { guestPath, floppyName, number, count } = peripherals.nextFloppy();
    return `${guestPath} now holds floppy ${number} of ${count}, ${floppyName.replace(FOLDERS, '')}`;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
