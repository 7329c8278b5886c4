// The host's calls that make, link, rename and remove the entries of a FolderDirectory.
import { EACCES, EBUSY, EEXIST, EINVAL, EISDIR, ENOENT, EPERM, type Errno } from '../../../abi/errno.js';
import { isDirectory, OWNER_READS_AND_WRITES } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { HostFile } from '../../../host/files.js';
import type { Inode, NewFile } from '../../inode.js';
import { attempt, joinPath } from '../host-helpers.js';
import type { HostEntry } from '../host-names.js';
import { DOTS } from '../names.js';
import { FolderDirectory } from './folder-directory.js';
import { FolderFile } from './folder-file.js';
import { FolderInode, hostPermissions } from './folder-inode.js';
import type { FolderLink } from './folder-link.js';

/** How hosts say that they have no hard links. Windows says EISDIR on FAT. */
const NO_HARD_LINKS: Errno[] = [EPERM, EACCES, EINVAL, EISDIR];

export function makeOnHost(directory: FolderDirectory, hostName: ByteString, file: NewFile): Inode {
  const forDirectory = isDirectory(file.mode);
  const { files } = directory.store;
  const permissions = hostPermissions(file.mode, forDirectory);
  let opened: HostFile | undefined;
  const make = (path: ByteString): void => {
    if (forDirectory) return files.makeDirectory(path, permissions);
    opened = files.create(path, permissions);
  };
  const unmake = (path: ByteString): void => {
    opened?.close();
    opened = undefined;
    if (forDirectory) files.removeDirectory(path);
    else files.unlink(path);
  };
  try {
    const spelling = directory.names.add(hostName, make, unmake);
    const status = files.status(joinPath(directory.path, spelling));
    const made = status && directory.store.inodeFor({ parent: directory, spelling }, status);
    if (!made) throw ENOENT;
    if (made instanceof FolderDirectory) for (const dots of DOTS) made.dots.set(dots, undefined);
    if (
      opened &&
      made instanceof FolderFile &&
      (permissions & OWNER_READS_AND_WRITES) !== OWNER_READS_AND_WRITES
    ) {
      made.adopt(opened);
      opened = undefined;
    }
    return made.madeAs(file);
  } finally {
    opened?.close();
  }
}

export function addSymbolicLink(
  directory: FolderDirectory,
  name: ByteString,
  model: FolderLink,
): Inode | undefined {
  const spelling = directory.names.add(
    name,
    (path) => model.copyTo(directory, path),
    (path) => directory.store.files.unlink(path),
  );
  const file = directory.linkAt(spelling).follow();
  // mv will now relink the ".." of what it takes for a directory that has moved.
  if (file instanceof FolderDirectory) file.dots.isPinned = true;
  return file;
}

/** False on a host that has none. */
export function addHardLink(directory: FolderDirectory, name: ByteString, target: FolderFile): boolean {
  const { files, folders } = directory.store;
  const { path: existing } = target.mustLocate();
  try {
    const spelling = directory.names.add(
      name,
      (path) => files.link(existing, path),
      (path) => files.unlink(path),
    );
    target.seenAt({ parent: directory, spelling });
    folders.identities.addName(target, { parent: directory, spelling });
    return true;
  } catch (error) {
    if (NO_HARD_LINKS.includes(error as Errno) && canBeWritten(directory)) return false;
    throw error;
  }
}

/** Only a try can tell a host without hard links from one that refuses us this directory. */
function canBeWritten(directory: FolderDirectory): boolean {
  const { files } = directory.store;
  const path = joinPath(directory.path, `.xrun-${Math.random().toString(36).slice(2)}`);
  return (
    attempt(() => (files.create(path, OWNER_READS_AND_WRITES).close(), files.unlink(path), true)) ?? false
  );
}

export function removeFromHost(
  directory: FolderDirectory,
  { spelling, status }: HostEntry,
  file: Inode | undefined,
): void {
  const { files, folders } = directory.store;
  const path = joinPath(directory.path, spelling);
  if (status.kind === 'symlink') {
    files.unlink(path);
    // rmdir has taken the dots of a directory that stays.
    if (file instanceof FolderDirectory) file.resetDots();
  } else if (!(file instanceof FolderInode) || (file.isDirectory && folders.isInUse(path))) {
    throw EBUSY;
  } else if (file.furtherNames.length > 0) {
    takeOver(file.furtherNames[0].parent, file, path);
  } else if (file instanceof FolderDirectory) {
    removeIfEmpty(file);
  } else {
    // Away from its directory, an open file does not hold up rmdir.
    files.unlink(path, (file as FolderFile).keepAlive() ? directory.store.path : undefined);
    if (!file.locate() && status.links <= 1) file.markRemoved();
  }
  directory.names.noteRemoved(spelling);
  folders.identities.removeName({ parent: directory, spelling });
}

function removeIfEmpty(directory: FolderDirectory): void {
  try {
    if (directory.remembered.entries.size > 0) throw EEXIST;
    directory.store.files.removeDirectory(directory.path);
  } finally {
    directory.resetDots();
  }
  directory.markRemoved();
}

/** Renames a file to the first of its further names, which is in this directory. */
function takeOver(directory: FolderDirectory, file: FolderInode, from: ByteString): void {
  const { files, folders } = directory.store;
  const [{ name }] = file.furtherNames;
  const listed = directory.aliases.listedName(name);
  const rename = (path: ByteString): void => {
    // The host's rename would replace it.
    if (files.status(path)) throw EEXIST;
    files.rename(from, path);
  };
  directory.changeEntry(listed, () => {
    const at = {
      parent: directory,
      spelling: directory.names.add(name, rename, (path) => files.rename(path, from)),
    };
    directory.remembered.remove(listed);
    folders.identities.addName(file, at);
    if (file instanceof FolderDirectory) file.movedTo(at);
    else file.seenAt(at);
    return file;
  });
}
