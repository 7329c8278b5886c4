import { Volume } from 'memfs';
import { ACCESS_BITS, isDirectory, isRegular } from '../abi/file-modes.js';
import type { ByteString } from '../base/bytes.js';
import type { Host } from '../host/host.js';
import type { Inode } from '../vfs/inode.js';
import { closing, joinPath, writeAll } from '../vfs/stores/host-helpers.js';
import { isDots } from '../vfs/stores/names.js';
import type { Vfs } from '../vfs/vfs.js';

/** @internal A new volume that holds `top` at `topPath`, with all that is below it. */
export function copyToVolume(host: Host, vfs: Vfs, top: Inode, topPath: ByteString): Volume {
  const volume = new Volume();
  const files = host.volumeFiles(volume);
  const copied = new Map<Inode, ByteString>();

  function copyContents(inode: Inode, path: ByteString): void {
    const { mode, size } = inode.attributes();
    const bytes = new Uint8Array(isRegular(mode) ? size : 0);
    if (bytes.length > 0) vfs.using(inode, 'read', () => inode.read(0, bytes));
    closing(files.create(path, 0o600), (file) => writeAll(file, 0, bytes));
  }

  function copy(inode: Inode, path: ByteString): void {
    const { mode, atime, mtime } = inode.attributes();
    const earlier = copied.get(inode);
    // A second name of a directory, which may lead round for ever, is left empty.
    if (earlier) return isDirectory(mode) ? files.makeDirectory(path, 0o755) : files.link(earlier, path);
    copied.set(inode, path);
    if (!isDirectory(mode)) copyContents(inode, path);
    else {
      if (path !== '/') files.makeDirectory(path, 0o700);
      for (const { name, ino } of vfs.using(inode, 'read', () => [...vfs.mounts.entries(inode)])) {
        const child = ino === 0 || isDots(name) ? undefined : vfs.mounts.lookup(inode, name);
        if (child) copy(child, joinPath(path, name));
      }
    }
    // memfs has no super-user, and toJSON would fail on what the owner cannot read.
    files.setPermissions(path, (mode & ACCESS_BITS) | (isDirectory(mode) ? 0o500 : 0o400));
    files.setTimes(path, atime, mtime);
  }

  for (let end = topPath.indexOf('/', 1); end > 0; end = topPath.indexOf('/', end + 1)) {
    files.makeDirectory(topPath.slice(0, end), 0o755);
  }
  copy(top, topPath);
  return volume;
}
