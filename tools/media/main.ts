// npm run media: old-demo-disks.ts decodes the floppies, write-tree.ts unpacks each release, and digests.ts checks it.
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import yargs from 'yargs';
import { InputError } from '../../src/base/input-error.js';
import { mediaFolder, runCommand, userPath } from '../command.js';
import { digestOf, DIGESTS, RELEASES } from './digests.js';
import { floppiesIn, type Floppy } from './old-demo-disks.js';
import { writeTree } from './write-tree.js';

const PROJECT = fileURLToPath(new URL('../..', import.meta.url));

const USAGE = `npm run media -- CLONE [FOLDER]

Unpacks the XENIX releases in CLONE, an ordinary or bare clone of github.com/jeffpar/old-demo-disks, as
FOLDER/RELEASE/img/*.img and FOLDER/RELEASE/root. FOLDER is XENIX_MEDIA, or else ~/.cache/xenix-media.
A release that is there already is checked, and never changed.`;

/** Works beside the release's place, so that a run which is cut short leaves no half of a release. */
function unpack(release: string, floppies: readonly Floppy[], folder: string): void {
  const images = new Map(floppies.map((floppy) => [floppy.name, floppy.read()]));
  const scratch = join(folder, '.unpacking');
  const clear = (): void => rmSync(scratch, { recursive: true, force: true });
  clear();
  try {
    mkdirSync(join(scratch, 'img'), { recursive: true });
    for (const [name, bytes] of images) writeFileSync(join(scratch, 'img', name), bytes);
    writeTree(images, join(scratch, 'root'));
    renameSync(scratch, join(folder, release));
  } finally {
    clear();
  }
}

/** Answers whether the release is now as the tests expect it. */
function provide(release: string, floppies: readonly Floppy[], folder: string): boolean {
  const wasThere = existsSync(join(folder, release));
  if (!wasThere && floppies.length === 0) {
    console.error(`${release}: not in the clone`);
    return false;
  }
  if (!wasThere) unpack(release, floppies, folder);
  const isExact = digestOf(join(folder, release)) === DIGESTS[release];
  if (isExact) console.log(`${release}: ${wasThere ? 'there already' : `${floppies.length} floppies`}`);
  else if (wasThere)
    console.error(`${release}: there already, but changed; move it away to have it made again`);
  else
    console.error(
      `${release}: unpacked, but the floppies or the host's copy of their files differ from ours`,
    );
  return isExact;
}

await runCommand('media', () => {
  const [clone, given] = yargs(process.argv.slice(2))
    .usage(USAGE)
    .parserConfiguration({ 'parse-positional-numbers': false })
    .demandCommand(1, 2, 'name the clone', 'give a clone, and at most a folder')
    .strictOptions()
    .version(false)
    .wrap(null)
    .parseSync()
    ._.map((path) => userPath(String(path)));
  const folder = given ?? mediaFolder();
  if ((folder + sep).startsWith(PROJECT))
    throw new InputError(`the floppies are other people's software: choose a folder outside ${PROJECT}`);
  const floppies = floppiesIn(clone);
  mkdirSync(folder, { recursive: true });
  for (const release of RELEASES) {
    const own = floppies.filter((floppy) => floppy.release === release);
    if (!provide(release, own, folder)) process.exitCode = 1;
  }
  if (!process.exitCode) console.log(`For the tests: export XENIX_MEDIA=${folder}`);
});
