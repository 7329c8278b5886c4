import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Allowance } from '../../src/media/limits.js';
import { mediumOf } from '../../src/media/medium.js';
import { uncompress } from '../../src/media/wrappers/compress.js';
import { scratchFolder, xtool } from '../support/cli.js';
import { describeWithMedia, media, releaseRoot } from '../support/needs.js';
import { floppiesOf, rescued, textOf } from './support.js';

/** The trees in XENIX_MEDIA hold these as they are on the floppies: still compressed. */
const COMPRESSED_RELEASE = 'sco-386-2.3.4h';

function filesUnder(root) {
  const firstNames = new Map();
  return readdirSync(root, { recursive: true })
    .sort((a, b) => a.localeCompare(b))
    .map((path) => {
      const status = statSync(join(root, path));
      if (!firstNames.has(status.ino)) firstNames.set(status.ino, path);
      return status.isFile()
        ? { path, time: status.mtimeMs, firstName: firstNames.get(status.ino) }
        : { path };
    });
}

describeWithMedia('the releases', () => {
  it.each(readdirSync(media))('%s has no floppy on which salvage changes a live file', (release) => {
    for (const bytes of floppiesOf(release).map((path) => readFileSync(path))) {
      const [live, all] = [{}, { salvage: true }].map((rescue) => rescued(rescue, bytes));
      expect(Object.keys(live.files).filter((path) => live.files[path] !== all.files[path])).toEqual([]);
    }
  });

  it.each(readdirSync(media))(
    '%s extracts to the same files, times and links as its unpacked tree',
    (release) => {
      const out = scratchFolder();
      expect(xtool(['extract', ...floppiesOf(release), out])).toMatchObject({ status: 0, stderr: '' });
      const files = filesUnder(out);
      const expected = filesUnder(releaseRoot(release));
      expect(files.map(({ path, time }) => [path, time])).toEqual(
        expected.map(({ path, time }) => [path, time]),
      );
      // Those trees have the links of the tar floppies, but copies for the links of a file system.
      const inode = (path) => statSync(join(out, path)).ino;
      expect(expected.filter(({ path, firstName = path }) => inode(path) !== inode(firstName))).toEqual([]);
      const differing = files.filter(({ path, time }) => {
        if (time === undefined) return false;
        const [ours, theirs] = [out, releaseRoot(release)].map((root) => readFileSync(join(root, path)));
        if (ours.equals(theirs)) return false;
        return (
          release !== COMPRESSED_RELEASE ||
          textOf(uncompress(mediumOf(theirs), new Allowance(path)).medium) !== ours.toString('latin1')
        );
      });
      expect(differing).toEqual([]);
    },
  );
});
