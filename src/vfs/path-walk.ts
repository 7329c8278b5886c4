import { EACCES, ENOENT, ENOTDIR } from '../abi/errno.js';
import { isDirectory } from '../abi/file-modes.js';
import { X_OK } from '../abi/flags.js';
import type { ByteString } from '../base/bytes.js';
import type { Inode } from './inode.js';
import type { LongNames } from './long-names.js';
import type { MountTable } from './mount-table.js';
import { permits, type Identity } from './permissions.js';

/** Who is looking, and from where. */
export interface Viewpoint extends Identity {
  readonly root: Inode;
  readonly directory: Inode;
  /** Whether a symbolic link of the host's that ends a path is the link itself, and not what it leads to. */
  readonly seesLinks?: boolean;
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

  constructor(
    private readonly mounts: MountTable,
    private readonly longNames: LongNames,
  ) {}

  locate(from: Viewpoint, path: ByteString): Place {
    if (path === '') throw ENOENT;
    let directory = path.startsWith('/') ? from.root : from.directory;
    let inode: Inode | undefined = directory;
    let name = '.';
    for (const step of path.split('/')) {
      if (step === '') continue;
      if (!inode) return this.missing(path, from);
      directory = inode;
      const attributes = directory.attributes();
      // One that has been removed, though it is still someone's current directory, no longer counts.
      if (!isDirectory(attributes.mode) || attributes.links === 0) throw ENOTDIR;
      if (!permits(attributes, from, X_OK)) throw EACCES;
      name = this.mounts.hasGraft(directory, step) ? step : this.longNames.nameIn(directory, step);
      inode = name === '..' && directory === from.root ? directory : this.mounts.lookup(directory, name);
    }
    const place = { directory, name, inode };
    return from.seesLinks ? { directory, name, inode: this.symbolicLinkAt(place) ?? inode } : place;
  }

  symbolicLinkAt({ directory, name }: Place): Inode | undefined {
    return this.mounts.hasGraft(directory, name) ? undefined : directory.symbolicLink?.(name);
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
