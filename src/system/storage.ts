import type { ByteString } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { WritableDisk } from '../host/disk.js';
import type { Host } from '../host/host.js';
import type { Store } from '../vfs/inode.js';
import { SUPER_USER } from '../vfs/permissions.js';
import type { StoreContext } from '../vfs/stores/context.js';
import { createFolderStore } from '../vfs/stores/host-folder/folder-store.js';
import { createMemoryStore, type MemoryStore } from '../vfs/stores/memory/memory-store.js';
import { createUnionStore } from '../vfs/stores/union/union-store.js';
import type { TreeNode } from '../vfs/tree.js';
import type { ImageFiles } from './image-files.js';
import { DEFAULT_QUOTA, type DeviceFile, type Mount, type Source, type SystemOptions } from './options.js';
import { openTmp, skeleton } from './skeleton.js';

const SCRATCH = /^\/(usr\/)?tmp(\/|$)/;

/** Opens the stores and disks that the options name, and closes them all again. */
export class Storage {
  /** Whether any file on an image has turned out to be damaged. */
  foundDamage = false;
  private readonly stores: Store[] = [];
  /** With where each is in the guest's tree. */
  private readonly vanishing = new Map<MemoryStore, ByteString>();
  private imageFiles: ImageFiles | undefined;

  constructor(
    private readonly host: Host,
    readonly context: StoreContext,
    private readonly options: SystemOptions,
  ) {}

  /** `guestPath` is left out of a store that holds only xrun's own files, whose loss is no news. */
  memory(lower: readonly TreeNode[], guestPath?: ByteString, readOnly = false): Store {
    const store = createMemoryStore(this.context, {
      quotaBytes: this.options.quota ?? DEFAULT_QUOTA,
      lower,
      readOnly,
    });
    if (guestPath !== undefined) this.vanishing.set(store, guestPath);
    return store;
  }

  async root(): Promise<Store> {
    const { roots = [], save, owner = SUPER_USER } = this.options;
    const rest = [...roots];
    const takeImages = (): Promise<TreeNode[]> => {
      const count = rest.findIndex((source) => !this.isImage(source));
      return this.trees(rest.splice(0, count < 0 ? rest.length : count) as string[]);
    };
    const lower = [skeleton(owner), ...(await takeImages()), openTmp()];
    const layers = [save === undefined ? this.memory(lower, '') : await this.saved(save, lower)];
    while (rest.length > 0) {
      if (!this.isImage(rest[0])) layers.push(this.folder(rest.shift()!, false));
      else if (save === undefined) layers.push(this.memory(await takeImages(), ''));
      else
        throw new InputError(
          `${rest[0]}: for its changes to be saved, an image must come before every folder among the roots`,
        );
    }
    return layers.length === 1 ? layers[0] : createUnionStore(this.context, layers);
  }

  async mounted({ host, readOnly = false }: Mount, guestPath: ByteString): Promise<Store> {
    return this.isImage(host)
      ? this.memory(await this.trees([host]), guestPath, readOnly)
      : this.folder(host, readOnly);
  }

  async disk({ host, readOnly = false }: DeviceFile): Promise<WritableDisk> {
    return (await this.images()).disk(host, readOnly);
  }

  markSaved(): void {
    for (const store of this.vanishing.keys()) store.markSaved();
  }

  /** What has changed in memory alone, outside the scratch directories. */
  unsavedPaths(): ByteString[] {
    const paths = [...this.vanishing].flatMap(([store, prefix]) =>
      store.unsavedPaths().map((path) => prefix + path),
    );
    return paths.filter((path) => !SCRATCH.test(path));
  }

  close(): void {
    for (const store of this.stores.splice(0)) store.close();
    this.imageFiles?.close();
  }

  private isImage(source: Source): source is string {
    return typeof source === 'string' && this.host.pathKind(source) !== 'folder';
  }

  private folder(source: Source, readOnly: boolean): Store {
    const place =
      typeof source === 'string'
        ? { files: this.host.files, path: source }
        : { files: this.host.volumeFiles(source), path: '/' };
    return this.opened(
      createFolderStore(this.context, { ...place, readOnly, owner: this.options.owner ?? SUPER_USER }),
    );
  }

  private async saved(path: string, lower: readonly TreeNode[]): Promise<Store> {
    const { openSavedStore } = await import('../vfs/stores/saved/saved-store.js');
    return this.opened(openSavedStore(this.context, { files: this.host.files, path, lower }));
  }

  private opened(store: Store): Store {
    this.stores.push(store);
    return store;
  }

  private async trees(paths: readonly string[]): Promise<TreeNode[]> {
    return paths.length === 0 ? [] : [(await this.images()).tree(paths)];
  }

  /** The readers of images are loaded only by a run that has one. */
  private async images(): Promise<ImageFiles> {
    const { ImageFiles } = await import('./image-files.js');
    return (this.imageFiles ??= new ImageFiles(this.host, (problem) => {
      this.foundDamage = true;
      this.context.warn(problem);
    }));
  }
}
