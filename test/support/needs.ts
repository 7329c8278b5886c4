import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'vitest';

export const media = process.env.XENIX_MEDIA ?? '';
export const releaseRoot = (release) => join(media, release, 'root');
export const releaseImages = (release) => join(media, release, 'img');

/** A `describe` that, without what it needs, says so and leaves one skipped test in its place. */
export function describeNeeding(what, present) {
  return (title, body) => {
    if (present) return describe(title, body);
    process.stderr.write(`skipped, needs ${what}: ${title}\n`);
    return it.skip(`${title} (needs ${what})`, () => {});
  };
}

/** The same for one test. */
export const itNeeding = (what, present) => (present ? it : describeNeeding(what, false));

/** Never on Windows, whose sh, if it has one, finds programs that the tests could not use. */
export const hasCommand = (command) =>
  process.platform !== 'win32' && spawnSync('sh', ['-c', `command -v ${command}`]).status === 0;
export const describeWithCommand = (command) => describeNeeding(command, hasCommand(command));
export const describeWithMedia = describeNeeding('XENIX_MEDIA', media && existsSync(releaseRoot('ibm-1.0')));
export const describeWithOracle = describeNeeding(
  'XENIX_MEDIA and qemu-system-i386',
  media && existsSync(releaseImages('sco-286-2.3.2d')) && hasCommand('qemu-system-i386'),
);

export const onWindows = process.platform === 'win32';
export const describeOnWindows = describeNeeding('Windows, or Wine and tools/wine/vitest', onWindows);
/** For tests that start Wine themselves, whose first use installs Node for Windows. */
export const describeWithWine = describeNeeding('Wine and XRUN_WINE=1', !onWindows && process.env.XRUN_WINE);
/** For what Windows has not: a POSIX shell, signals between processes, permission bits, named pipes in folders. */
export const describeOnPosix = describeNeeding('a POSIX host', !onWindows);
export const itOnPosix = itNeeding('a POSIX host', !onWindows);
