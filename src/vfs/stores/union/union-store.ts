import { isDirectory } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Inode, Store, StoreUsage } from '../../inode.js';
import { BaseInode, type NumberedStore } from '../base-inode.js';
import type { StoreContext } from '../context.js';
import { attempt } from '../host-helpers.js';
import { copyTree, removeTree } from './move-tree.js';
import { cutName } from '../names.js';
import { UnionDirectory } from './union-directory.js';

type Place = NonNullable<UnionDirectory['place']>;

/**
 * Stores laid over one another, as one file system. A file never leaves its layer, but for this: the
 * first layer is scratch, so what is moved from it into a directory of a later one is copied there.
 */
export class UnionStore implements NumberedStore {
  readonly root: UnionDirectory;
  readonly readOnly: boolean;
  private readonly directories = new WeakMap<Inode, UnionDirectory>();
  /** Files of the first layer that were linked into a directory of a later one, as mv begins by doing. */
  private readonly strays = new WeakMap<Inode, Place>();

  constructor(
    readonly context: StoreContext,
    private readonly layers: readonly Store[],
  ) {
    context.numbers.shareDevices(this, layers);
    this.readOnly = layers.every((layer) => layer.readOnly);
    this.root = this.merge(
      layers.map((layer) => layer.root),
      undefined,
    );
  }

  holds(file: Inode): boolean {
    return file.store === this || this.layers.includes(file.store);
  }

  isScratch(file: Inode): boolean {
    return file.store === this.layers[0];
  }

  /** Spares the host a call where it can. */
  isDirectory(file: Inode): boolean {
    return file instanceof BaseInode ? file.isDirectory : isDirectory(file.attributes().mode);
  }

  directoryOf(part: Inode): UnionDirectory {
    return this.directories.get(part) ?? this.merge([part], undefined);
  }

  merge(parts: Inode[], place: Place | undefined): UnionDirectory {
    parts.sort((one, other) => this.layers.indexOf(other.store) - this.layers.indexOf(one.store));
    const known = parts.map((part) => this.directories.get(part)).find((directory) => directory);
    const directory = known ?? new UnionDirectory(this, parts);
    for (const part of parts) this.directories.set(part, directory);
    // A host symbolic link leads to one layer's part alone, and must not strip the directory of the rest.
    if (known && parts.every((part) => known.parts.includes(part)) && !isChildOf(parts[0], place))
      return known;
    directory.parts = parts;
    directory.place = place;
    return directory;
  }

  noteStray(file: Inode, parent: UnionDirectory, name: ByteString): void {
    if (this.isScratch(partOf(file))) this.strays.set(file, { parent, name: cutName(name) });
  }

  /** Unlinks a name of a stray by moving the file up to its new one. False if that is not the case in hand. */
  settleStray(file: Inode, parent: UnionDirectory, name: ByteString): boolean {
    const stray = this.strays.get(file);
    if (!stray) return false;
    const source = partOf(file);
    const isStrayName = stray.parent === parent && stray.name === cutName(name);
    if (!isStrayName && source === file && file.attributes().links > 2) return false;
    this.strays.delete(file);
    if (isStrayName || !this.isScratch(source) || stray.parent.lookup(stray.name) !== file) return false;
    const home = stray.parent.top;
    try {
      copyTree(source, home, stray.name);
    } catch (error) {
      attempt(() => removeTree(home, stray.name));
      throw error;
    }
    const copy = home.lookup(stray.name);
    stray.parent.partBeside(source).unlink(stray.name);
    removeTree(parent.partBeside(source), name);
    if (copy && file instanceof UnionDirectory) {
      this.directories.set(copy, file);
      this.merge([copy], stray);
    }
    stray.parent.expireListing();
    stray.parent.removeScaffoldIfEmpty();
    return true;
  }

  usage(): StoreUsage {
    return this.root.top.store.usage();
  }

  sync(): void {
    for (const layer of this.layers) layer.sync();
  }

  close(): void {
    for (const layer of this.layers) layer.close();
  }
}

function partOf(file: Inode): Inode {
  return file instanceof UnionDirectory ? file.top : file;
}

function isChildOf(part: Inode, place: Place | undefined): boolean {
  const parent = part.lookup('..');
  return place !== undefined && parent !== undefined && place.parent.parts.includes(parent);
}

/** Later layers lie over earlier ones. Closing the union closes them. */
export function createUnionStore(context: StoreContext, layers: readonly Store[]): Store {
  return layers.length === 1 ? layers[0] : new UnionStore(context, layers);
}
