import { type ByteString, decodeUtf8 } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { HostFile, HostFiles } from '../host/files.js';
import type { Host } from '../host/host.js';
import type { Inode, Store } from '../vfs/inode.js';
import type { Identity } from '../vfs/permissions.js';
import { createBindStore } from '../vfs/stores/bind/bind-store.js';
import type { StoreContext } from '../vfs/stores/context.js';
import { FolderSet } from '../vfs/stores/host-folder/folder-set.js';
import { FolderStore } from '../vfs/stores/host-folder/folder-store.js';
import { realFolder } from '../vfs/stores/host-folder/real-folder.js';
import { isWithin } from '../vfs/stores/host-helpers.js';
import type { Source } from './options.js';

export interface FolderUse {
  readonly source: Source;
  readonly readOnly: boolean;
  /** The current directory is mounted without being asked for, so it takes its rights from those that were. */
  readonly role: 'root' | 'mount' | 'current';
}

interface Planned extends FolderUse {
  readonly files: HostFiles;
  readonly typed: string;
  readonly path: ByteString;
}

/**
 * Opens all the folders of a system together, since one may be another or lie inside it. A folder has a store of
 * its own only if no other holds it, if it is a root, or if its rights differ. The rest are binds of one that has.
 */
export class HostFolders {
  private readonly stores = new Map<FolderUse, Store>();
  private readonly sets = new Map<HostFiles, FolderSet>();

  /** `concealed` is the folder of `--save`. */
  constructor(
    private readonly host: Host,
    private readonly context: StoreContext,
    private readonly owner: Identity,
    uses: readonly FolderUse[],
    concealed: ByteString | undefined,
  ) {
    const volumes = new Map<Source, HostFiles>();
    const planned = new Map<FolderUse, Planned>();
    for (const use of uses) {
      const { source } = use;
      if (typeof source !== 'string' && !volumes.has(source)) volumes.set(source, host.volumeFiles(source));
      const files = volumes.get(source) ?? host.files;
      const typed = typeof source === 'string' ? source : '/';
      const path = realFolder(files, typed);
      if (files !== host.files || concealed === undefined || !isWithin(path, concealed)) {
        planned.set(use, { ...use, files, typed, path });
      } else if (use.role === 'current') {
        context.warn(`the current directory is not mounted, since --save is using ${decodeUtf8(concealed)}`);
      } else throw new InputError(`${typed} cannot be mounted while --save is using it`);
    }
    this.setOf(host.files).concealed = concealed;
    const all = [...planned.values()];
    const outerFirst = [...planned].sort(([, a], [, b]) => a.path.length - b.path.length);
    for (const [use, plan] of outerFirst) this.stores.set(use, this.open(plan, all));
  }

  /** Undefined only for a current directory that cannot be mounted. */
  storeFor(use: FolderUse): Store | undefined {
    return this.stores.get(use);
  }

  /** Whether a host path, free of symbolic links, is in a folder that is mounted read-only. */
  isReadOnly(path: ByteString): boolean {
    return this.setOf(this.host.files).storeAt(path)?.readOnly ?? false;
  }

  redirectedFile(open: HostFile): Inode | undefined {
    return this.setOf(this.host.files).redirectedFile(open);
  }

  close(): void {
    for (const { stores } of this.sets.values()) for (const store of stores) store.close();
  }

  private setOf(files: HostFiles): FolderSet {
    if (!this.sets.has(files)) this.sets.set(files, new FolderSet());
    return this.sets.get(files)!;
  }

  private open({ files, typed, path, role }: Planned, all: readonly Planned[]): Store {
    const folders = this.setOf(files);
    const same = all.filter((other) => other.files === files && other.path === path);
    const readOnly = same.some((other) => other.readOnly);
    const isRoot = same.some((other) => other.role === 'root');
    const isAskedFor = same.some((other) => other.role !== 'current');
    const outer = folders.storeAt(path);
    if (outer?.path === path && role === 'root') return outer;
    const isShared =
      outer && (outer.path === path || (!isRoot && (!isAskedFor || outer.readOnly === readOnly)));
    const top = isShared ? folders.fileAt(path) : undefined;
    if (top) return createBindStore(top, false);
    const store = new FolderStore(this.context, {
      files,
      path: typed,
      readOnly,
      owner: this.owner,
      isRoot,
      folders,
    });
    // The store's own root has one "..", and that is the guest's root's.
    return isRoot && role !== 'root' ? createBindStore(store.root, false) : store;
  }
}
