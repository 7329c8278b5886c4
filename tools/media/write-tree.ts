import { chmodSync, linkSync, mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDirectory, isRegular } from '../../src/abi/file-modes.js';
import { InputError } from '../../src/base/input-error.js';
import type { Archive } from '../../src/media/archives/member.js';
import { mergeVolumes } from '../../src/media/archives/tree.js';
import { mediumOf } from '../../src/media/medium.js';
import { FileNode } from '../../src/media/nodes.js';
import { openVolume } from '../../src/media/volumes.js';
import { walk } from '../../src/media/walk.js';

/** XENIX shipped many programs as --x--x--x. Here all may read, and only the owner may write. */
const hostMode = (mode: number): number => (mode & 0o111) | 0o644;

function refuseDamage(problem: string): never {
  throw new InputError(problem);
}

const leftCompressed = (archive: Archive): Archive => ({
  ...archive,
  members: archive.members.map((member) => ({ ...member, compressed: false })),
});

/**
 * Lays a release's tar floppies over its boot floppy, in a new folder. The result has the form that the digests
 * hold it to, and so differs from that of `xtool extract`: the files that SCO's tar marks as compressed stay so,
 * and only tar's hard links are links.
 */
export function writeTree(images: ReadonlyMap<string, Uint8Array>, root: string): void {
  const volumes = [...images].map(([name, bytes]) =>
    openVolume({ name, medium: mediumOf(bytes), wrappers: [] }, refuseDamage),
  );
  const fileSystems = volumes.filter((volume) => !('members' in volume));
  const archives = volumes.filter((volume) => 'members' in volume).map(leftCompressed);
  mkdirSync(root);
  for (const { path, node, linkOf } of walk(mergeVolumes([...fileSystems, ...archives]))) {
    const target = join(root, path);
    const { mode, mtime, size } = node.attributes;
    if (isDirectory(mode)) {
      mkdirSync(target);
    } else if (linkOf !== undefined && node instanceof FileNode && node.extraLinks > 0) {
      linkSync(join(root, linkOf), target);
    } else if (isRegular(mode)) {
      const bytes = new Uint8Array(size);
      node.read(0, bytes);
      writeFileSync(target, bytes);
      chmodSync(target, hostMode(mode));
      utimesSync(target, mtime, mtime);
    }
  }
}
