import { EACCES } from '../../../abi/errno.js';
import { S_IFREG } from '../../../abi/file-modes.js';
import { type ByteString, printable } from '../../../base/bytes.js';
import type { Attributes, Inode } from '../../inode.js';
import { BaseInode } from '../base-inode.js';
import { attempt, joinPath } from '../host-helpers.js';
import { FolderDirectory } from './folder-directory.js';
import type { HostName } from './folder-inode.js';
import type { FolderStore } from './folder-store.js';

const MAX_LINKS_IN_A_ROW = 40;

function relativePath(from: ByteString, to: ByteString): ByteString {
  const [above, below] = [from, to].map((path) => path.split('/').filter((step) => step !== ''));
  while (above.length > 0 && above[0] === below[0]) [above, below].forEach((steps) => steps.shift());
  return [...above.map(() => '..'), ...below].join('/');
}

/** A symbolic link on the host. XENIX has none, so a guest mostly sees what it leads to; this is the link itself. */
export class FolderLink extends BaseInode<FolderStore> {
  constructor(private readonly name: HostName) {
    super(name.parent.store, false);
  }

  private get path(): ByteString {
    return joinPath(this.name.parent.path, this.name.spelling);
  }

  attributes(): Attributes {
    const { uid, gid } = this.store.owner;
    return { mode: S_IFREG | 0o777, links: 1, uid, gid, rdev: 0, size: 0, atime: 0, mtime: 0, ctime: 0 };
  }

  change(): void {
    throw EACCES;
  }

  retain(): void {
    throw EACCES;
  }

  release(): void {}

  /** What it leads to, if that is in a mounted folder. */
  follow(): Inode | undefined {
    const { store } = this;
    const target = attempt(() => store.files.realPath(this.path));
    if (store.isRoot && !(target !== undefined && store.contains(target))) {
      const inRoot = this.followInRoot({ left: MAX_LINKS_IN_A_ROW });
      if (inRoot) return inRoot;
    }
    const file = target === undefined ? undefined : store.folders.fileAt(target);
    return file && store.show(file, undefined);
  }

  /** Tells the user why the guest finds nothing here. */
  explainAbsence(): void {
    const target = attempt(() => this.store.files.realPath(this.path));
    if (target === undefined || this.store.folders.storeAt(target)) return;
    this.store.context.warn(
      `${printable(this.path)} is a link to ${printable(target)}, outside the mounted folder: --mount that to reach it`,
    );
  }

  /** Makes a link in `directory` that leads where this one does. */
  copyTo(directory: FolderDirectory, path: ByteString): void {
    const { parent } = this.name;
    let target = this.store.files.readSymbolicLink(this.path);
    if (directory !== parent && !/^(\/|[a-z]:)/i.test(target)) {
      const steps = parent.path.split('/');
      for (; target.startsWith('../') && steps.length > 1; steps.pop()) target = target.slice('../'.length);
      target = relativePath(directory.path, `${steps.join('/')}/${target}`) || '.';
    }
    this.store.files.makeSymbolicLink(target, path);
  }

  /** As under chroot: "/" is the folder that is the guest's root. */
  private followInRoot(hops: { left: number }): Inode | undefined {
    const target = attempt(() => this.store.files.readSymbolicLink(this.path));
    if (target === undefined || hops.left-- === 0) return undefined;
    let file: Inode | undefined = target.startsWith('/') ? this.store.root : this.name.parent;
    for (const step of target.split('/').filter((step) => step !== '' && step !== '.')) {
      if (!(file instanceof FolderDirectory) || (step === '..' && file === this.store.root)) return undefined;
      const directory: FolderDirectory = file;
      const entry = step === '..' ? undefined : directory.names.find(step);
      if (step === '..') file = directory.parent;
      else if (entry?.status.kind === 'symlink') file = directory.linkAt(entry.spelling).followInRoot(hops);
      else file = entry && directory.fileAt(entry);
    }
    return file;
  }
}
