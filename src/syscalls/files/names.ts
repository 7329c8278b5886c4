import {
  EBUSY,
  EEXIST,
  EFBIG,
  EINVAL,
  EMLINK,
  ENOENT,
  ENOSPC,
  ENOTDIR,
  EPERM,
  EROFS,
  ETXTBSY,
  EXDEV,
} from '../../abi/errno.js';
import {
  fileType,
  isDirectory,
  isRegular,
  S_IFBLK,
  S_IFCHR,
  S_IFDIR,
  S_IFIFO,
  S_IFNAM,
  S_IFREG,
} from '../../abi/file-modes.js';
import { W_OK, X_OK } from '../../abi/flags.js';
import { MAX_LINKS } from '../../abi/limits.js';
import type { Process } from '../../process/process.js';
import type { Inode } from '../../vfs/inode.js';
import { requireEntryWithinLimit } from '../../vfs/size-limit.js';
import { existingFile, hexadecimal, laterText, mode, place, text } from '../dispatch/arguments.js';
import { PATH_ERRORS, ROOT_PATH_ERRORS, syscall } from '../dispatch/declaration.js';
import { linkThroughSymbolicLink, unlinkSymbolicLink } from './symbolic-links.js';

/** Files that were given a further name, so that unlinking the first is only the end of a rename. */
const relinked = new WeakSet<Inode>();

export const link = syscall({
  number: 9,
  args: { existing: text, added: laterText },
  errors: [...PATH_ERRORS, EEXIST, EPERM, EXDEV, EROFS, EMLINK, ENOSPC, EFBIG],
  run(caller, { existing: from, added: to }) {
    const { vfs } = caller.kernel;
    const existing = vfs.paths.find(caller, from);
    const { mode, links } = existing.attributes();
    if (links >= MAX_LINKS) throw EMLINK;
    if (isDirectory(mode)) caller.requireSuperUser();
    const added = vfs.paths.locateEntry(caller, to());
    if (added.inode) throw EEXIST;
    vfs.requireWritableDirectory(added.directory, caller);
    requireEntryWithinLimit(added.directory, added.name, caller);
    const file = existing.store.readOnly ? existing : (existing.original ?? existing);
    const symbolic = vfs.paths.symbolicLinkAt(vfs.paths.locate(caller, from));
    if (symbolic) return linkThroughSymbolicLink(caller, symbolic, file, added);
    if (vfs.mounts.linkGraft(added.directory, added.name, file)) return;
    added.directory.link(added.name, file);
    vfs.longNames.noteMade(added.name, file);
    relinked.add(file);
  },
});

export const unlink = syscall({
  number: 10,
  args: { path: place },
  errors: [...PATH_ERRORS, EPERM, EBUSY, ETXTBSY, EROFS, EFBIG, EINVAL],
  run(caller, { path }) {
    const { directory, name, inode } = path;
    const { vfs } = caller.kernel;
    if (!inode && !vfs.mounts.offered(directory, name)) throw ENOENT;
    if (name === '..' && directory === caller.root) throw EINVAL;
    vfs.requireAccess(directory, caller, W_OK);
    vfs.mounts.withdraw(directory, name);
    if (!inode) return;
    const symbolic = vfs.paths.symbolicLinkAt(path);
    if (symbolic) return unlinkSymbolicLink(caller, symbolic, path);
    const { mode, links } = inode.attributes();
    if (isDirectory(mode)) caller.requireSuperUser();
    if (vfs.mounts.unlinkGraft(directory, name)) return;
    if (vfs.mounts.crossesMount(directory, name, inode)) throw EBUSY;
    if (links === 1 && vfs.activeFile(inode)?.runners) throw ETXTBSY;
    requireEntryWithinLimit(directory, name, caller);
    const isLast = links === 1 && isRegular(mode);
    // mv removes its target first.
    if (isLast && !caller.isRemover) vfs.longNames.noteReplacing(directory, name, inode);
    directory.unlink(name);
    const file = inode.original ?? inode;
    if (isLast || (isRegular(mode) && !relinked.delete(file))) vfs.removedFrom.add(file.store);
  },
});

const KNOWN_TYPES = [S_IFREG, S_IFDIR, S_IFCHR, S_IFBLK, S_IFIFO, S_IFNAM];
const TYPES_WITH_NUMBER = [S_IFCHR, S_IFBLK, S_IFNAM];

export const mknod = syscall({
  number: 14,
  args: { path: laterText, mode, device: hexadecimal },
  errors: [...PATH_ERRORS, EPERM, EEXIST, EROFS, ENOSPC, EINVAL, EFBIG],
  run(caller, { path: name, mode, device }) {
    const type = fileType(mode) || S_IFREG;
    if (type !== S_IFIFO && type !== S_IFNAM) caller.requireSuperUser();
    const path = caller.kernel.vfs.paths.locateEntry(caller, name());
    if (path.inode) throw EEXIST;
    if (!KNOWN_TYPES.includes(type)) throw EINVAL;
    caller.kernel.vfs.create(
      path,
      caller,
      (type | mode) & ~caller.umask,
      TYPES_WITH_NUMBER.includes(type) ? device : 0,
    );
  },
});

function moveTo(caller: Process, which: 'directory' | 'root', inode: Inode): void {
  const { vfs } = caller.kernel;
  const attributes = inode.attributes();
  if (!isDirectory(attributes.mode)) throw ENOTDIR;
  vfs.requireAccess(inode, caller, X_OK, attributes);
  vfs.hold(inode);
  vfs.drop(caller[which]);
  caller[which] = inode;
}

export const chdir = syscall({
  number: 12,
  args: { path: existingFile },
  errors: PATH_ERRORS,
  run: (caller, { path }) => moveTo(caller, 'directory', path),
});

export const chroot = syscall({
  number: 61,
  args: { path: existingFile },
  superUserOnly: true,
  errors: ROOT_PATH_ERRORS,
  run: (caller, { path }) => moveTo(caller, 'root', path),
});
