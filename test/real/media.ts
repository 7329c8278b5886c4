import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const STARTS_THE_MACHINE = /BOOT|INSTALL/;

/** A release's floppies in the order of their installation: the boot floppy, then the rest over it. */
export function floppiesOf(media: string, release: string): string[] {
  const folder = join(media, release, 'img');
  const rank = (name: string): number => (STARTS_THE_MACHINE.test(name) ? 0 : 1);
  return readdirSync(folder)
    .sort()
    .sort((a, b) => rank(a) - rank(b))
    .map((name) => join(folder, name));
}
