import type { Inode } from '../vfs/inode.js';
import { OverlayInode } from '../vfs/stores/overlay/overlay-inodes.js';
import type { Vfs } from '../vfs/vfs.js';

/** @internal Runs `read` on a file for xrun's own ends, which must not show in its time of access. */
export function peek<Result>(vfs: Vfs, inode: Inode, read: () => Result): Result {
  const { atime } = inode.attributes();
  try {
    return vfs.using(inode, 'read', read);
  } finally {
    if (inode instanceof OverlayInode) inode.restore({ atime });
  }
}
