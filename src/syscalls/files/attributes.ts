import type { Address } from '../../abi/address.js';
import { EBADF, EFAULT, EPERM, EROFS, ETXTBSY } from '../../abi/errno.js';
import { S_IFREG, S_ISGID, S_ISUID, S_ISVTX } from '../../abi/file-modes.js';
import { R_OK, W_OK, X_OK } from '../../abi/flags.js';
import { STAT, UTIMBUF } from '../../abi/structures.js';
import type { Process } from '../../process/process.js';
import type { Attributes, Inode } from '../../vfs/inode.js';
import { requireOwner } from '../../vfs/permissions.js';
import {
  descriptor,
  existingFile,
  filled,
  flags,
  given,
  mode,
  text,
  unsigned,
} from '../dispatch/arguments.js';
import { PATH_ERRORS, syscall } from '../dispatch/declaration.js';
import { modeResult } from '../dispatch/results.js';

function storeStatus(caller: Process, inode: Inode, buffer: Address, knownSize?: number): void {
  const { mode, links, uid, gid, rdev, size, atime, mtime, ctime } = caller.kernel.vfs.attributes(inode);
  const { dev, ino } = inode;
  caller.memory.store(buffer, STAT, {
    dev,
    ino,
    mode,
    links,
    uid,
    gid,
    rdev,
    size: knownSize ?? size,
    atime,
    mtime,
    ctime,
  });
}

export const stat = syscall({
  number: 18,
  args: { path: existingFile, buffer: filled(STAT) },
  errors: PATH_ERRORS,
  run: (caller, { path, buffer }) => storeStatus(caller, path, buffer),
});

export const fstat = syscall({
  number: 28,
  args: { file: descriptor(), buffer: filled(STAT) },
  errors: [EBADF, EFAULT],
  run: (caller, { file, buffer }) =>
    storeStatus(caller, file.inode, buffer, file.type === S_IFREG ? file.channel?.size?.() : undefined),
});

export const access = syscall({
  number: 33,
  args: { path: text, wanted: flags({ R_OK, W_OK, X_OK }) },
  errors: [...PATH_ERRORS, EROFS, ETXTBSY],
  run({ kernel: { vfs }, realUid, realGid, root, directory, seesLinks }, { path, wanted }) {
    const realUser = { uid: realUid, gid: realGid, root, directory, seesLinks };
    const file = vfs.paths.find(realUser, path);
    // Of several refusals, the one to execute is reported.
    for (const rights of [X_OK, R_OK | W_OK]) vfs.requireAccess(file, realUser, wanted & rights);
  },
});

function requireChangeable(caller: Process, inode: Inode): Attributes {
  const attributes = inode.attributes();
  requireOwner(attributes, caller);
  if (inode.store.readOnly) throw EROFS;
  return attributes;
}

const CHANGE_ERRORS = [...PATH_ERRORS, EPERM, EROFS];

export const chmod = syscall({
  number: 15,
  args: { path: existingFile, mode },
  errors: CHANGE_ERRORS,
  run(caller, { path, mode }) {
    const { gid } = requireChangeable(caller, path);
    const withheld = caller.uid === 0 ? 0 : S_ISVTX | (gid === caller.gid ? 0 : S_ISGID);
    path.change({ mode: mode & 0o7777 & ~withheld });
  },
});

export const chown = syscall({
  number: 16,
  args: { path: existingFile, uid: unsigned, gid: unsigned },
  errors: CHANGE_ERRORS,
  run(caller, { path, uid, gid }) {
    const { mode } = requireChangeable(caller, path);
    path.change(caller.uid === 0 ? { uid, gid } : { uid, gid, mode: mode & ~(S_ISUID | S_ISGID) });
  },
});

export const utime = syscall({
  number: 30,
  args: { path: text, times: given(UTIMBUF) },
  errors: CHANGE_ERRORS,
  run(caller, { path: name, times }) {
    const now = caller.kernel.calendar.seconds();
    const change = times === 0 ? { atime: now, mtime: now } : caller.memory.load(times, UTIMBUF);
    const path = caller.kernel.vfs.paths.find(caller, name);
    caller.kernel.vfs.activeFile(path)?.settleTimes();
    if (times === 0 && path.attributes().uid !== caller.uid)
      caller.kernel.vfs.requireAccess(path, caller, W_OK);
    else requireChangeable(caller, path);
    path.change(change);
  },
});

export const umask = syscall({
  number: 60,
  args: { mask: mode },
  result: modeResult,
  run(caller, { mask }) {
    const previous = caller.umask;
    caller.umask = mask & 0o777;
    return previous;
  },
});
