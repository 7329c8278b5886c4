// The Vfs is all that the calls know of files. PathWalker finds an Inode through the MountTable, which joins
// stores into one tree; an ActiveFile is what the kernel knows of an inode in use, and an OpenFile one opening of
// it. Permissions and errnos are decided here, so that they are the same on every store in stores/.
import { EACCES, ENFILE, ENOENT, EROFS, ETXTBSY } from '../abi/errno.js';
import { ANY_EXECUTE_BIT, fileType, isDirectory, isRegular, S_IFREG } from '../abi/file-modes.js';
import { W_OK, X_OK } from '../abi/flags.js';
import { DIRECTORY_ENTRY } from '../abi/structures.js';
import { DeviceTable } from './devices.js';
import type { Attributes, DirectoryEntry, Inode, NewFile, Store } from './inode.js';
import type { LongNames } from './long-names.js';
import { MountTable } from './mount-table.js';
import { ActiveFile, OpenFile, type Access } from './open-file.js';
import { PathWalker, type Place } from './path-walk.js';
import { permits, type Identity } from './permissions.js';
import { requireEntryWithinLimit, type Writer } from './size-limit.js';

/** The tree that guests see, and which of its files are in use. */
export class Vfs {
  readonly mounts: MountTable;
  readonly paths: PathWalker;
  readonly devices = new DeviceTable();
  /** Set at the first lock. Only from then on is it worth asking the host about other commands' locks. */
  locksInUse = false;
  /** The stores from which a file has been removed. */
  readonly removedFrom = new Set<Store>();
  /** By the original, where a file has several views. */
  private readonly active = new Map<Inode, ActiveFile>();
  private openFiles = 0;

  /** `nameless` holds the inodes of pipes, which fstat shows and no path reaches. */
  constructor(
    root: Store,
    private readonly nameless: Store,
    private readonly maxOpenFiles: number,
    readonly longNames: LongNames,
  ) {
    this.mounts = new MountTable(root.root);
    this.paths = new PathWalker(this.mounts, longNames);
  }

  hold(inode: Inode, access: 'none' | 'read' | 'write' = 'none'): ActiveFile {
    inode.retain(access);
    const original = inode.original ?? inode;
    let file = this.active.get(original);
    if (!file) this.active.set(original, (file = new ActiveFile(original)));
    file.holders++;
    return file;
  }

  drop(inode: Inode): void {
    if (--this.activeFile(inode)!.holders === 0) this.active.delete(inode.original ?? inode);
    inode.release();
  }

  /** Holds a file for as long as `action` takes. */
  using<Result>(inode: Inode, access: 'read' | 'write', action: () => Result): Result {
    this.hold(inode, access);
    try {
      return action();
    } finally {
      this.drop(inode);
    }
  }

  activeFile(inode: Inode): ActiveFile | undefined {
    return this.active.get(inode.original ?? inode);
  }

  activeFiles(): ActiveFile[] {
    return [...this.active.values()];
  }

  /** Attributes as stat shows them: a directory's size counts its grafts, and a pipe's is what it holds. */
  attributes(inode: Inode): Attributes {
    const active = this.activeFile(inode);
    active?.settleTimes();
    const attributes = inode.attributes();
    if (this.mounts.addsTo(inode)) {
      return { ...attributes, size: this.mounts.entries(inode).length * DIRECTORY_ENTRY.size };
    }
    const pipe = active?.pipe;
    return pipe ? { ...attributes, size: pipe.length } : attributes;
  }

  /** The entries of an open directory, taken afresh when a reader starts. */
  listing(file: OpenFile): readonly DirectoryEntry[] {
    if (file.position !== 0 && file.listing) return file.listing;
    const entries = this.mounts.entries(file.inode, file.climbedFrom);
    const links = (file.listsLinks && file.inode.unlistedLinks?.()) || [];
    return (file.listing = links.length > 0 ? [...entries, ...links] : entries);
  }

  requireAccess(inode: Inode, who: Identity, wanted: number, attributes = inode.attributes()): void {
    if (wanted & W_OK) {
      if (inode.store.readOnly) throw EROFS;
      if (this.activeFile(inode)?.runners) throw ETXTBSY;
    }
    if (!permits(attributes, who, wanted)) throw EACCES;
    // Not even the super-user runs a file that nobody may.
    if (wanted & X_OK && !isDirectory(attributes.mode) && !(attributes.mode & ANY_EXECUTE_BIT)) throw EACCES;
  }

  create({ directory, name }: Place, who: Writer, mode: number, rdev = 0): Inode {
    this.requireWritableDirectory(directory, who);
    requireEntryWithinLimit(directory, name, who);
    const made = directory.create(name, { mode, rdev, uid: who.uid, gid: who.gid });
    this.longNames.noteMade(name, made);
    return made;
  }

  requireWritableDirectory(directory: Inode, who: Identity): void {
    const attributes = directory.attributes();
    if (attributes.links === 0) throw ENOENT;
    this.requireAccess(directory, who, W_OK, attributes);
  }

  requireRoomForFiles(count: number): void {
    if (this.openFiles + count > this.maxOpenFiles) throw ENFILE;
  }

  /** Permissions have been checked. The caller adds the channel of a pipe or device. */
  open(inode: Inode, access: Access, mode = inode.attributes().mode): OpenFile {
    const contents = isRegular(mode) || isDirectory(mode);
    return this.enter(inode, fileType(mode), access, !contents ? 'none' : access.writes ? 'write' : 'read');
  }

  /** For a host file that is open already as a standard stream. The caller adds the channel. */
  openRedirected(inode: Inode, access: Access): OpenFile {
    return this.enter(inode, S_IFREG, access, 'none');
  }

  /** Another entry for a semaphore's file, so that a child takes turns with its parent. */
  reopen({ inode, type, access, onClose }: OpenFile): OpenFile {
    const file = new OpenFile(inode, this.hold(inode), type, access);
    file.onClose = onClose;
    this.openFiles++;
    return file;
  }

  openNameless(file: NewFile, access: Access): OpenFile {
    const { root } = this.nameless;
    const inode = root.create('nameless', file);
    try {
      return this.open(inode, access);
    } finally {
      root.unlink('nameless');
    }
  }

  /** Gives up one reference. */
  close(file: OpenFile): void {
    if (--file.references > 0) return;
    const { active } = file;
    this.openFiles--;
    if (file.access.writes) active.writers--;
    file.channel?.close?.();
    file.onClose?.(file);
    if (active.pipe && active.pipe.readers + active.pipe.writers === 0) {
      // Emptying it counts as a write.
      active.pipe = undefined;
      active.wasWritten = true;
    }
    active.settleTimes();
    this.drop(file.inode);
  }

  sync(): void {
    for (const store of this.mounts.stores) store.sync();
    this.devices.syncDisks();
  }

  private enter(inode: Inode, type: number, access: Access, use: 'none' | 'read' | 'write'): OpenFile {
    this.requireRoomForFiles(1);
    const active = this.hold(inode, use);
    if (access.writes) active.writers++;
    this.openFiles++;
    return new OpenFile(inode, active, type, access);
  }
}
