import { isDirectory, isRegular } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Inode } from '../../inode.js';
import { copyFile } from '../contents.js';
import { DOTS, isDots } from '../names.js';

/** Makes a file like `model`, empty but for the dots of a directory. */
export function createLike(model: Inode, parent: Inode, name: ByteString): Inode {
  const { mode, uid, gid, rdev } = model.attributes();
  const made = parent.create(name, { mode, uid, gid, rdev });
  if (isDirectory(mode)) {
    made.link('.', made);
    made.link('..', parent);
  }
  return made;
}

function children(directory: Inode): [ByteString, Inode][] {
  return directory.entries().flatMap(({ name, ino }) => {
    const child = ino === 0 || isDots(name) ? undefined : directory.lookup(name);
    return child ? [[name, child] as [ByteString, Inode]] : [];
  });
}

/** Copies a file or a whole directory into another store, with its owners, times and inner links. */
export function copyTree(
  source: Inode,
  parent: Inode,
  name: ByteString,
  copies = new Map<Inode, Inode>(),
): void {
  const earlier = copies.get(source);
  if (earlier) return parent.link(name, earlier);
  const { mode, atime, mtime } = source.attributes();
  const copy = createLike(source, parent, name);
  copies.set(source, copy);
  if (isRegular(mode)) copyFile(source, copy);
  if (isDirectory(mode)) for (const [inner, child] of children(source)) copyTree(child, copy, inner, copies);
  copy.change({ atime, mtime });
}

/** Removes a name and, if it is the only one of a directory, all that is below it. */
export function removeTree(parent: Inode, name: ByteString): void {
  const file = parent.lookup(name);
  if (!file) return;
  if (isDirectory(file.attributes().mode) && file.lookup('..') === parent) {
    for (const dots of DOTS) if (file.lookup(dots)) file.unlink(dots);
    for (const [inner] of children(file)) removeTree(file, inner);
  }
  parent.unlink(name);
}
