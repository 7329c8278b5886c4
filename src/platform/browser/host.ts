// A browser's side of xrun. It has no paths: its only files are those that the user chose, by their names, and a
// folder in memory for --save. terminal.ts is joined to a run by the page, and stand-ins/ mends packages for the bundles.
import { InputError } from '../../base/input-error.js';
import type { ImageFile } from '../../host/disk.js';
import type { HostFiles } from '../../host/files.js';
import type { Host } from '../../host/host.js';
import { readExactly } from '../../media/medium.js';
import { splitPart } from '../../system/given-images.js';
import { browserClock, defer } from './clock.js';
import { MemoryFiles } from './memory-files.js';

export function browserHost(
  chosen: ReadonlyMap<string, ImageFile['disk']> = new Map(),
  files: HostFiles = new MemoryFiles(0),
): Host {
  const find = (path: string): ImageFile['disk'] | undefined => chosen.get(path.replace(/^\.\//, ''));
  function openImage(path: string): ImageFile {
    const image = find(path) ? { name: path } : splitPart(path);
    const disk = find(image.name);
    if (!disk)
      throw new InputError(`cannot open ${path}: a browser has no host paths; give the image's bytes`);
    return { ...image, disk };
  }
  return {
    clock: browserClock,
    files,
    createDeferrer: () => defer,
    volumeFiles() {
      throw new InputError('memfs volumes need Node: in a browser, use `files` or the bytes of an image');
    },
    pathKind: (path) => find(path) && 'file',
    readFile(path, limit) {
      const { disk } = openImage(path);
      return readExactly(disk, 0, Math.min(disk.size, limit));
    },
    openImage,
  };
}
