import type { ByteString } from '../../../base/bytes.js';
import type { Inode, Store, StoreUsage } from '../../inode.js';
import type { NumberedStore } from '../base-inode.js';
import type { StoreContext } from '../context.js';
import { attempt } from '../host-helpers.js';
import { copyTree, removeTree } from './move-tree.js';
import { cutName } from '../names.js';
import { UnionDirectory } from './union-directory.js';

type Entry = NonNullable<UnionDirectory['entry']>;

/**
 * Stores laid over one another, as one file system. A file never leaves its layer, but for this: the
 * first layer, the base, may not last, so what is moved from it into a directory of a later one is copied there.
 */
export class UnionStore implements NumberedStore {
  readonly root: UnionDirectory;
  readonly readOnly: boolean;
  private readonly directories = new WeakMap<Inode, UnionDirectory>();
  /** Files of the first layer that were linked into a directory of a later one, as mv begins by doing. */
  private readonly pendingMoves = new WeakMap<Inode, Entry>();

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

  isInBase(file: Inode): boolean {
    return file.store === this.layers[0];
  }

  directoryOf(part: Inode): UnionDirectory {
    return this.directories.get(part) ?? this.merge([part], undefined);
  }

  merge(parts: Inode[], entry: Entry | undefined): UnionDirectory {
    parts.sort((one, other) => this.heightOf(other) - this.heightOf(one));
    const known = parts.map((part) => this.directories.get(part)).find((directory) => directory);
    const directory = known ?? new UnionDirectory(this, parts);
    for (const part of parts) this.directories.set(part, directory);
    // A host symbolic link leads to one layer's part alone, and must not strip the directory of the rest.
    if (known && parts.every((part) => known.parts.includes(part)) && !isChildOf(parts[0], entry))
      return known;
    directory.parts = parts;
    directory.entry = entry;
    return directory;
  }

  notePendingMove(file: Inode, parent: UnionDirectory, name: ByteString): void {
    if (this.isInBase(partOf(file))) this.pendingMoves.set(file, { parent, name: cutName(name) });
  }

  /** Unlinks the old name of a pending move, by copying the file to its new layer. False if that is not the case in hand. */
  finishMove(file: Inode, parent: UnionDirectory, name: ByteString): boolean {
    const destination = this.pendingMoves.get(file);
    if (!destination) return false;
    const source = partOf(file);
    const isNewName = destination.parent === parent && destination.name === cutName(name);
    if (!isNewName && source === file && file.attributes().links > 2) return false;
    this.pendingMoves.delete(file);
    if (isNewName || !this.isInBase(source) || destination.parent.lookup(destination.name) !== file)
      return false;
    const home = destination.parent.top;
    try {
      copyTree(source, home, destination.name);
    } catch (error) {
      attempt(() => removeTree(home, destination.name));
      throw error;
    }
    const copy = home.lookup(destination.name);
    destination.parent.partBeside(source).unlink(destination.name);
    removeTree(parent.partBeside(source), name);
    if (copy && file instanceof UnionDirectory) {
      this.directories.set(copy, file);
      this.merge([copy], destination);
    }
    destination.parent.expireListing();
    destination.parent.removePlaceholderIfEmpty();
    return true;
  }

  /** A folder that is mounted inside a layer belongs to none, and covers what is there. */
  private heightOf({ store }: Inode): number {
    return this.layers.includes(store) ? this.layers.indexOf(store) : this.layers.length;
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

function isChildOf(part: Inode, entry: Entry | undefined): boolean {
  const parent = part.lookup('..');
  return entry !== undefined && parent !== undefined && entry.parent.parts.includes(parent);
}

/** Later layers lie over earlier ones. Closing the union closes them. */
export function createUnionStore(context: StoreContext, layers: readonly Store[]): Store {
  return layers.length === 1 ? layers[0] : new UnionStore(context, layers);
}
