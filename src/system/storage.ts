import { type ByteString, encodeUtf8 } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { HostFile } from '../host/files.js';
import type { Host } from '../host/host.js';
import type { Volume } from '../host/volume.js';
import { isSystemFolder } from '../media/piles/system-folders.js';
import type { MediaSource } from '../media/volumes.js';
import type { Inode, Store } from '../vfs/inode.js';
import { SUPER_USER } from '../vfs/permissions.js';
import type { StoreContext } from '../vfs/stores/context.js';
import { FolderStore } from '../vfs/stores/host-folder/folder-store.js';
import { realFolder } from '../vfs/stores/host-folder/real-folder.js';
import { attempt } from '../vfs/stores/host-helpers.js';
import { createMemoryStore } from '../vfs/stores/memory/memory-store.js';
import { createUnionStore } from '../vfs/stores/union/union-store.js';
import type { TreeNode } from '../vfs/tree.js';
import type { Drive } from './drive.js';
import { type FolderUse, HostFolders } from './host-folders.js';
import type { ImageFiles } from './image-files.js';
import {
  DEFAULT_QUOTA,
  type DeviceFile,
  type ImageSource,
  type Mount,
  type Source,
  type SystemOptions,
} from './options.js';
import { openTmp, skeleton } from './skeleton.js';
import { Unsaved } from './unsaved.js';

/** A folder or a volume, or images that are open. */
type Root = Source | MediaSource[];

const CURRENT_FOLDER: FolderUse = { source: '.', readOnly: false, role: 'current' };

/** Opens the stores and disks that the options name, and closes them all again. */
export class Storage {
  /** Whether any file on an image has turned out to be damaged. */
  foundDamage = false;
  readonly unsaved = new Unsaved();
  /** The images among the roots, unpacked and in the order in which they are laid. */
  rootImages: readonly MediaSource[] = [];
  private savedStore: Store | undefined;
  private folders: HostFolders | undefined;
  private readonly mountUses = new Map<Mount, FolderUse>();
  private rootUses: FolderUse[] = [];
  private imageFiles: ImageFiles | undefined;

  constructor(
    private readonly host: Host,
    readonly context: StoreContext,
    private readonly options: SystemOptions,
    private readonly wantsCurrentFolder: boolean,
  ) {}

  /** `guestPath` is left out of a store that holds only xrun's own files, whose loss is no news. */
  memory(lower: readonly TreeNode[], guestPath?: ByteString, readOnly = false): Store {
    const store = createMemoryStore(this.context, {
      quotaBytes: this.options.quota ?? DEFAULT_QUOTA,
      maxInodes: guestPath === undefined ? undefined : this.options.limits?.inodes,
      lower,
      readOnly,
    });
    this.unsaved.add(store, guestPath);
    return store;
  }

  async root(): Promise<Store> {
    const { roots = [], save, owner = SUPER_USER } = this.options;
    const rest: Root[] = [];
    for (const root of roots) rest.push(await this.openRoot(root));
    this.rootImages = rest.filter((root) => Array.isArray(root)).flat();
    const takeImages = (): Promise<TreeNode[]> => {
      const count = rest.findIndex((root) => !Array.isArray(root));
      return this.trees((rest.splice(0, count < 0 ? rest.length : count) as MediaSource[][]).flat());
    };
    const lower = [skeleton(owner), ...(await takeImages()), openTmp()];
    const layers = [save === undefined ? this.memory(lower, '') : await this.saved(save, lower)];
    const uses = new Map<Root, FolderUse>();
    for (const source of rest)
      if (!Array.isArray(source)) uses.set(source, { source, readOnly: false, role: 'root' });
    const folders = this.openFolders((this.rootUses = [...uses.values()]));
    while (rest.length > 0) {
      if (Array.isArray(rest[0]) && save !== undefined)
        throw new InputError(
          `${rest[0][0].name}: for its changes to be saved, an image must come before every folder among the roots`,
        );
      if (Array.isArray(rest[0])) layers.push(this.memory(await takeImages(), ''));
      else layers.push(folders.storeFor(uses.get(rest.shift()!)!)!);
    }
    // A folder that is given twice counts where it was given last.
    const distinct = layers.filter((layer, index) => layers.lastIndexOf(layer) === index);
    if (save !== undefined && distinct.length > 1) await this.keepNotes(save, distinct);
    return distinct.length === 1 ? distinct[0] : createUnionStore(this.context, distinct);
  }

  async mounted(mount: Mount, guestPath: ByteString): Promise<Store> {
    const use = this.mountUses.get(mount);
    if (use) return this.folders!.storeFor(use)!;
    const images = await (await this.images()).inFile(mount.host as ImageSource);
    return this.memory(await this.trees(images), guestPath, mount.readOnly);
  }

  /** Undefined if it was not asked for, has been removed, or is in use by --save. */
  currentFolder(): { readonly store: Store; readonly hostPath: ByteString } | undefined {
    const store = this.folders!.storeFor(CURRENT_FOLDER);
    return store && { store, hostPath: realFolder(this.host.files, '.') };
  }

  /** The folders and volumes that the options name, each with its place in the guest's tree. */
  namedFolders(): { readonly store: Store; readonly guest: string }[] {
    const roots = this.rootUses.map((use) => ({ use, guest: '/' }));
    const mounts = [...this.mountUses].map(([{ guest }, use]) => ({ use, guest }));
    return [...roots, ...mounts].map(({ use, guest }) => ({ store: this.folders!.storeFor(use)!, guest }));
  }

  /** Whether a host file, or the place for a new one, is in a folder that is mounted read-only. */
  isReadOnly(path: string): boolean {
    const real = this.realPath(path) ?? this.realPath(path.replace(/[^/\\]*$/, '.'));
    return real !== undefined && this.folders!.isReadOnly(real);
  }

  redirectedFile(open: HostFile): Inode | undefined {
    return this.folders!.redirectedFile(open);
  }

  async drive(file: DeviceFile): Promise<Drive> {
    return (await this.images()).drive(file);
  }

  close(): void {
    const { folders, savedStore } = this;
    this.savedStore = undefined;
    try {
      // First, as they may have notes for the saved folder.
      folders?.close();
    } finally {
      savedStore?.close();
      this.imageFiles?.close();
    }
  }

  private isImage(source: Source | ImageSource): boolean {
    return typeof source === 'string' ? this.host.pathKind(source) !== 'folder' : !('readdirSync' in source);
  }

  private async openRoot(root: Source | ImageSource | readonly ImageSource[]): Promise<Root> {
    if (Array.isArray(root)) return (await this.images()).inFiles(root);
    if (this.isImage(root as Source)) return (await this.images()).inFile(root as ImageSource);
    if (typeof root !== 'string') return root as Volume;
    return this.isPlainlyTree(root) ? root : ((await (await this.images()).inFolder(root)) ?? root);
  }

  /** Known without loading the readers of images. "/." at the end is the user's word for it. */
  private isPlainlyTree(path: string): boolean {
    const names = attempt(() => this.host.files.list(this.realPath(path) ?? '')) ?? [];
    const isFolder = (name: string): boolean => this.host.pathKind(`${path}/${name}`) === 'folder';
    return names.length === 0 || /[/\\]\.$/.test(path) || names.filter(isSystemFolder).some(isFolder);
  }

  private realPath(path: string): ByteString | undefined {
    return attempt(() => this.host.files.realPath(encodeUtf8(path)));
  }

  private openFolders(roots: readonly FolderUse[]): HostFolders {
    const { mounts = [], owner = SUPER_USER, save } = this.options;
    for (const mount of mounts) {
      const { host: source, readOnly = false } = mount;
      if (!this.isImage(source))
        this.mountUses.set(mount, { source: source as Source, readOnly, role: 'mount' });
    }
    const current = this.wantsCurrentFolder && this.realPath('.') !== undefined ? [CURRENT_FOLDER] : [];
    const uses = [...roots, ...this.mountUses.values(), ...current];
    const concealed = save === undefined ? undefined : this.realPath(save);
    return (this.folders = new HostFolders(this.host, this.context, owner, uses, concealed));
  }

  private async saved(path: string, lower: readonly TreeNode[]): Promise<Store> {
    const { openSavedStore } = await import('../vfs/stores/saved/saved-store.js');
    return (this.savedStore = openSavedStore(this.context, { files: this.host.files, path, lower }));
  }

  private async keepNotes(save: string, layers: readonly Store[]): Promise<void> {
    const { keepNotes } = await import('../vfs/stores/host-folder/folder-notes.js');
    keepNotes(
      this.host.files,
      this.realPath(save)!,
      layers.filter((layer) => layer instanceof FolderStore),
    );
  }

  private async trees(images: readonly MediaSource[]): Promise<TreeNode[]> {
    return images.length === 0 ? [] : [(await this.images()).tree(images)];
  }

  /** The readers of images are loaded only by a run that has one. */
  private async images(): Promise<ImageFiles> {
    const { ImageFiles } = await import('./image-files.js');
    return (this.imageFiles ??= new ImageFiles(this.host, {
      report: (problem) => {
        this.foundDamage = true;
        this.context.warn(problem);
      },
      note: (text) => this.context.warn(text),
    }));
  }
}
