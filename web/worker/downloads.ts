import { EINVAL } from '../../src/abi/errno.js';
import { ACCESS_BITS, fileType, isDirectory, isRegular } from '../../src/abi/file-modes.js';
import { type ByteString, decodeUtf8, isUtf8, printable } from '../../src/base/bytes.js';
import type { Disk } from '../../src/host/disk.js';
import { readExactly, SECTOR_SIZE } from '../../src/media/medium.js';
import type { Inode } from '../../src/vfs/inode.js';
import { attempt, joinPath } from '../../src/vfs/stores/host-helpers.js';
import { escapeName } from '../../src/vfs/stores/host-names.js';
import { isDots } from '../../src/vfs/stores/names.js';
import type { Vfs } from '../../src/vfs/vfs.js';
import type { Download } from '../messages.js';
import { type ZipMember, zipOf } from '../zip.js';

type Warn = (message: string) => void;

/** What some host refuses in a name, or takes for a step into another folder. */
const UNPORTABLE = /["*/:<>?\\|\0-\x1f\x7f]|[. ]$/;
const PATHS_SHOWN = 5;
const STEP = 1 << 20;

/** Without the commands that xrun supplies, which are no files of the user's. */
export function childrenOf(vfs: Vfs, directory: Inode): [ByteString, Inode][] {
  return vfs.using(directory, 'read', () =>
    vfs.mounts.entries(directory).flatMap(({ name, ino }): [ByteString, Inode][] => {
      const inode = ino === 0 || isDots(name) ? undefined : attempt(() => vfs.mounts.lookup(directory, name));
      return inode ? [[name, inode]] : [];
    }),
  );
}

/** Escaped as in a host folder, where a guest finds it under its own name again. */
const portable = (name: ByteString): string =>
  isUtf8(name) && !UNPORTABLE.test(name) ? decodeUtf8(name) : escapeName(name);

/** Gives zeros for what is damaged, and says so. */
function contentsOf(vfs: Vfs, inode: Inode, path: ByteString, warn: Warn): Disk {
  let isDamaged = false;
  const isRead = (at: number, part: Uint8Array): boolean =>
    attempt(() => inode.read(at, part)) === part.length;
  return {
    size: inode.attributes().size,
    read: (position, target) =>
      vfs.using(inode, 'read', () => {
        if (isRead(position, target)) return target.length;
        for (let at = 0; at < target.length; at += SECTOR_SIZE) {
          const sector = target.subarray(at, at + SECTOR_SIZE);
          if (!isRead(position + at, sector)) sector.fill(0);
        }
        if (!isDamaged) warn(`${printable(path)} is damaged: its download has zeros for what cannot be read`);
        isDamaged = true;
        return target.length;
      }),
  };
}

function membersOf(vfs: Vfs, top: Inode, topPath: ByteString, topName: string, warn: Warn): ZipMember[] {
  const members: ZipMember[] = [];
  const leftOut: ByteString[] = [];
  const entered = new Set<Inode>();

  function add(inode: Inode, path: ByteString, zipPath: string): void {
    const attributes = inode.attributes();
    const { mtime } = attributes;
    // Its owner on the host is no super-user.
    const mode = fileType(attributes.mode) | (attributes.mode & ACCESS_BITS) | 0o600;
    if (isRegular(mode))
      return void members.push({ path: zipPath, mode, mtime, contents: contentsOf(vfs, inode, path, warn) });
    const children = isDirectory(mode) && !entered.has(inode) && attempt(() => childrenOf(vfs, inode));
    if (!children) return void leftOut.push(path);
    entered.add(inode);
    members.push({ path: `${zipPath}/`, mode: mode | 0o700, mtime });
    const folded = new Set<string>();
    for (const [name, child] of children) {
      // Most hosts take Makefile and makefile for one file.
      const spelling = folded.has(portable(name).toLowerCase()) ? escapeName(name) : portable(name);
      folded.add(spelling.toLowerCase());
      add(child, joinPath(path, name), `${zipPath}/${spelling}`);
    }
  }

  add(top, topPath, topName);
  if (leftOut.length > 0) {
    const more = leftOut.length > PATHS_SHOWN ? ` and ${leftOut.length - PATHS_SHOWN} more` : '';
    const paths = leftOut.slice(0, PATHS_SHOWN).map(printable).join(', ');
    warn(
      `the zip leaves out special files, and directories that are unreadable or met twice: ${paths}${more}`,
    );
  }
  return members;
}

/** A file as it is, or a directory as a zip. */
export function downloadOf(vfs: Vfs, inode: Inode, path: ByteString, warn: Warn): Download {
  const name = portable(path.slice(path.lastIndexOf('/') + 1)) || 'xenix';
  const { mode, size } = inode.attributes();
  if (isDirectory(mode)) return { name: `${name}.zip`, blob: zipOf(membersOf(vfs, inode, path, name, warn)) };
  if (!isRegular(mode)) throw EINVAL;
  const contents = contentsOf(vfs, inode, path, warn);
  const parts: Blob[] = [];
  for (let at = 0; at < size; at += STEP)
    parts.push(new Blob([readExactly(contents, at, Math.min(STEP, size - at)) as Uint8Array<ArrayBuffer>]));
  return { name, blob: new Blob(parts) };
}
