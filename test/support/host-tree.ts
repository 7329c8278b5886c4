import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe } from 'vitest';
import { scratchFolder } from './cli.js';
import { hasSymbolicLinks } from './host-abilities.js';
import { describeWithMedia, releaseImages } from './needs.js';

/** A scratch folder with these files. A path that ends in "/" is a folder, and contents "-> x" make a link, where the host can. */
export function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, contents] of Object.entries(files)) {
    const path = join(folder, name);
    fs.mkdirSync(name.endsWith('/') ? path : dirname(path), { recursive: true });
    if (contents.startsWith('-> ')) {
      if (hasSymbolicLinks) fs.symlinkSync(contents.slice(3), path);
    } else if (!name.endsWith('/')) fs.writeFileSync(path, contents);
  }
  return folder;
}

/** The files and links of a folder, as folderWith takes them. */
export function treeOf(folder, prefix = '') {
  const tree = {};
  for (const entry of fs.readdirSync(join(folder, prefix), { withFileTypes: true })) {
    const name = prefix + entry.name;
    if (entry.isDirectory()) Object.assign(tree, treeOf(folder, `${name}/`));
    else if (entry.isSymbolicLink()) tree[name] = `-> ${fs.readlinkSync(join(folder, name))}`;
    else tree[name] = fs.readFileSync(join(folder, name), 'latin1');
  }
  return tree;
}

const imagesOf = (release) =>
  fs.readdirSync(releaseImages(release)).map((name) => join(releaseImages(release), name));

/** Runs `body` with the roots that give xrun's own commands, IBM's and SCO's. */
export function describeEachToolset(title, body) {
  describe(`${title}, with the supplied commands`, () => body([]));
  for (const release of ['ibm-1.0', 'sco-286-2.3.2d'])
    describeWithMedia(`${title}, with those of ${release}`, () => body(imagesOf(release)));
}
