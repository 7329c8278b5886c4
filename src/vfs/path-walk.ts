import { EACCES, ENOENT, ENOTDIR } from '../abi/errno.js';
import { isDirectory } from '../abi/file-modes.js';
import { X_OK } from '../abi/flags.js';
import type { ByteString } from '../base/bytes.js';
import type { Inode } from './inode.js';
import type { MountTable } from './mount-table.js';
import { permits, type Identity } from './permissions.js';

/** Who is looking, and from where. */
export interface Viewpoint extends Identity {
  readonly root: Inode;
  readonly directory: Inode;
}

/** The last step of a path: `inode` is what `name` means in `directory`, if anything. */
export interface Place {
  readonly directory: Inode;
  readonly name: ByteString;
  readonly inode: Inode | undefined;
}

export type MissingPathListener = (path: ByteString, from: Viewpoint) => void;

export class PathWalker {
  onMissing: MissingPathListener | undefined;

  constructor(private readonly mounts: MountTable) {}

  locate(from: Viewpoint, path: ByteString): Place {
    if (path === '') throw ENOENT;
    let directory = path.startsWith('/') ? from.root : from.directory;
    let inode: Inode | undefined = directory;
    let name = '.';
    for (const step of path.split('/')) {
      if (step === '') continue;
      if (!inode) return this.missing(path, from);
      directory = inode;
      name = step;
      const attributes = directory.attributes();
      if (!isDirectory(attributes.mode)) throw ENOTDIR;
      if (!permits(attributes, from, X_OK)) throw EACCES;
      inode = name === '..' && directory === from.root ? directory : this.mounts.lookup(directory, name);
    }
    return { directory, name, inode };
  }

  /** For a call that adds or removes the last name of the path, which "/" lacks. */
  locateEntry(from: Viewpoint, path: ByteString): Place {
    if (/^\/*$/.test(path)) throw ENOENT;
    return this.locate(from, path);
  }

  find(from: Viewpoint, path: ByteString): Inode {
    const { directory, name, inode } = this.locate(from, path);
    return inode ?? this.mounts.offered(directory, name) ?? this.missing(path, from);
  }

  private missing(path: ByteString, from: Viewpoint): never {
    this.onMissing?.(path, from);
    throw ENOENT;
  }
}
