import { isDirectory, isRegular } from '../abi/file-modes.js';
import { decodeUtf8, hex, toByteString, type ByteString } from '../base/bytes.js';
import { fnv } from '../base/fnv.js';
import { showOctal } from '../syscalls/dispatch/show.js';
import type { Inode } from '../vfs/inode.js';
import { attempt, joinPath } from '../vfs/stores/host-helpers.js';
import { isDots } from '../vfs/stores/names.js';
import type { Vfs } from '../vfs/vfs.js';
import { peek } from './peek.js';

const PIECE_SIZE = 64 * 1024;

function checksumOf(vfs: Vfs, inode: Inode): string {
  const piece = new Uint8Array(PIECE_SIZE);
  return peek(vfs, inode, () => {
    let hash = fnv('');
    for (let at = 0, got; (got = inode.read(at, piece)) > 0; at += got)
      hash = fnv(toByteString(piece.subarray(0, got)), hash);
    return hex(hash, 8);
  });
}

/** @internal By path: mode and owner, with the size and checksum of a plain file. Supplied commands are left out. */
export function describeTree(vfs: Vfs): Record<string, string> {
  const lines: Record<string, string> = {};
  const entered = new Set<Inode>();

  function describe(inode: Inode, path: ByteString): void {
    const { mode, uid, gid, size } = inode.attributes();
    const contents = isRegular(mode)
      ? ` ${size} ${attempt(() => checksumOf(vfs, inode)) ?? 'unreadable'}`
      : '';
    lines[decodeUtf8(path)] = `${showOctal(mode)} ${uid}:${gid}${contents}`;
    if (!isDirectory(mode) || entered.has(inode)) return;
    entered.add(inode);
    const entries = attempt(() => vfs.using(inode, 'read', () => vfs.mounts.entries(inode))) ?? [];
    for (const name of entries.flatMap(({ name, ino }) => (ino === 0 || isDots(name) ? [] : name)).sort()) {
      const child = vfs.mounts.lookup(inode, name);
      if (child) describe(child, joinPath(path, name));
    }
  }

  describe(vfs.mounts.root, '/');
  return lines;
}
