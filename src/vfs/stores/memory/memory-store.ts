import { ENOSPC } from '../../../abi/errno.js';
import type { ByteString } from '../../../base/bytes.js';
import type { NewFile, Store, StoreUsage } from '../../inode.js';
import type { TreeNode } from '../../tree.js';
import { BLOCK_SIZE, MAX_FREE_INODES } from '../base-inode.js';
import type { Contents } from '../contents.js';
import type { StoreContext } from '../context.js';
import { OverlayDirectory, type OverlayInode } from '../overlay/overlay-inodes.js';
import { OverlayStore } from '../overlay/overlay-store.js';
import { isDots } from '../names.js';
import { newQuota, PagedContents, type Quota } from './paged-contents.js';

/** Empty files take no quota, so their number needs a limit of its own. */
const DEFAULT_MAX_INODES = 200_000;
/** Nor do hard links take any. */
const SPARE_NAMES = 50_000;

export interface MemoryStoreOptions {
  readonly quotaBytes: number;
  /** How many files can be made, besides the root and those of `lower`. */
  readonly maxInodes?: number | undefined;
  /** Later over earlier. */
  readonly lower?: readonly TreeNode[] | undefined;
  readonly readOnly?: boolean | undefined;
}

export interface MemoryStore extends Store {
  markSaved(): void;
  /** What has been made, changed or removed since `markSaved`, from the store's root, with a leading "/". */
  unsavedPaths(): ByteString[];
}

class PagedStore extends OverlayStore implements MemoryStore {
  private readonly quota: Quota;
  private freeInodes: number;
  private freeNames: number;
  private readonly changed = new Set<OverlayInode>();
  /** For each name that now differs, what it stood for when saved. */
  private readonly savedEntries = new Map<OverlayInode, Map<ByteString, OverlayInode | undefined>>();

  constructor(context: StoreContext, options: MemoryStoreOptions) {
    super(context, options.lower ?? [], options.readOnly ?? false);
    this.freeInodes = options.maxInodes ?? DEFAULT_MAX_INODES;
    this.freeNames = this.freeInodes + SPARE_NAMES;
    this.quota = newQuota(options.quotaBytes, this.freeInodes);
  }

  contentsFor(file: OverlayInode): Contents {
    return new PagedContents(this.quota, file.origin?.nodes[0]);
  }

  override make(file: NewFile): OverlayInode {
    if (this.freeInodes <= 0) throw ENOSPC;
    this.freeInodes--;
    return super.make(file);
  }

  override forget(file: OverlayInode): void {
    super.forget(file);
    if (!file.origin) this.freeInodes++;
    this.changed.delete(file);
    this.savedEntries.delete(file);
  }

  afterChange(file: OverlayInode): void {
    this.changed.add(file);
  }

  beforeEntryChange(directory: OverlayDirectory, name: ByteString, file?: OverlayInode): void {
    if (isDots(name)) return;
    if (file && this.freeNames <= 0) throw ENOSPC;
    this.freeNames += file ? -1 : 1;
    let saved = this.savedEntries.get(directory);
    if (!saved) this.savedEntries.set(directory, (saved = new Map()));
    if (!saved.has(name)) saved.set(name, directory.slots.get(name));
    else if (saved.get(name) === file) saved.delete(name);
  }

  markSaved(): void {
    this.changed.clear();
    this.savedEntries.clear();
  }

  unsavedPaths(): ByteString[] {
    const paths = new Set<ByteString>(this.changed.has(this.root) ? ['/'] : []);
    // A Map's loop reaches what is added during it, and each directory once, however it is linked.
    const directories = new Map([[this.root, '']]);
    for (const [directory, path] of directories) {
      for (const name of this.savedEntries.get(directory)?.keys() ?? []) paths.add(`${path}/${name}`);
      for (const [name, file] of directory.isLoaded ? directory.slots : []) {
        if (isDots(name)) continue;
        if (this.changed.has(file)) paths.add(`${path}/${name}`);
        if (file instanceof OverlayDirectory && !directories.has(file))
          directories.set(file, `${path}/${name}`);
      }
    }
    return [...paths].sort();
  }

  usage(): StoreUsage {
    const freeBlocks = Math.floor(this.quota.freeBytes / BLOCK_SIZE);
    return { freeBlocks, freeInodes: Math.min(this.freeInodes, MAX_FREE_INODES), name: 'memory', pack: '' };
  }

  sync(): void {}

  close(): void {}
}

export function createMemoryStore(context: StoreContext, options: MemoryStoreOptions): MemoryStore {
  return new PagedStore(context, options);
}
