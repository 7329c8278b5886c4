import { EEXIST, Errno } from '../abi/errno.js';
import { ACCESS_BITS, OWNER_READS_AND_WRITES, S_IFDIR, S_IFREG } from '../abi/file-modes.js';
import { type ByteString, encodeUtf8 } from '../base/bytes.js';
import type { HostFiles } from '../host/files.js';
import type { Inode } from '../vfs/inode.js';
import { SUPER_USER } from '../vfs/permissions.js';
import { copyFile } from '../vfs/stores/contents.js';
import type { StoreContext } from '../vfs/stores/context.js';
import { FolderStore } from '../vfs/stores/host-folder/folder-store.js';

const FOLDER_NAME = 'xrun-kept';
const OWNER_ONLY = 0o700;

function makeFolder(files: HostFiles, parent: string): string {
  for (let number = 1; ; number++) {
    const path = `${parent}/${FOLDER_NAME}-${number}`;
    try {
      files.makeDirectory(encodeUtf8(path), OWNER_ONLY);
      return path;
    } catch (error) {
      if (error !== EEXIST) throw error;
    }
  }
}

function copyInto(top: Inode, path: ByteString, file: Inode): void {
  const steps = path.split('/').slice(1);
  const make = (parent: Inode, name: ByteString, mode: number): Inode =>
    parent.create(name, { ...SUPER_USER, mode, rdev: 0 });
  const directory = steps
    .slice(0, -1)
    .reduce((parent, name) => parent.lookup(name) ?? make(parent, name, S_IFDIR | 0o755), top);
  const { mode, atime, mtime } = file.attributes();
  const copy = make(directory, steps.at(-1)!, S_IFREG | (mode & ACCESS_BITS) | OWNER_READS_AND_WRITES);
  copyFile(file, copy);
  copy.change({ atime, mtime });
}

/**
 * Copies files, by their guest paths, into a new folder in the first of `parents` that will take them all.
 * Answers its path, or the last error.
 */
export function rescue(
  files: HostFiles,
  context: StoreContext,
  vanishing: ReadonlyMap<ByteString, Inode>,
  parents: readonly string[],
): ByteString | Errno {
  let failure: Errno = EEXIST;
  for (const parent of parents) {
    let store: FolderStore | undefined;
    try {
      store = new FolderStore(context, {
        files,
        path: makeFolder(files, parent),
        readOnly: false,
        owner: SUPER_USER,
      });
      for (const [path, file] of vanishing) copyInto(store.root, path, file);
      store.sync();
      return store.path;
    } catch (error) {
      if (!(error instanceof Errno)) throw error;
      failure = error;
    } finally {
      store?.close();
    }
  }
  return failure;
}
