import { EBUSY, EEXIST, EINVAL, ENOENT, EXDEV } from '../../../abi/errno.js';
import { isDirectory, isRegular } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { HostStatus } from '../../../host/files.js';
import type { Attributes, DirectoryEntry, Inode, NewFile } from '../../inode.js';
import { FolderAliases } from './folder-aliases.js';
import { FolderDots } from './folder-dots.js';
import { FolderFile } from './folder-file.js';
import { FolderInode, hostPermissions, type Location, type Place } from './folder-inode.js';
import { InCoreInode, newAttributes } from '../in-core-inode.js';
import { attempt, joinPath } from '../host-helpers.js';
import { Listing, withLazySize } from '../listing.js';
import { cutName, DOTS, isDots, isLong, isOneName, looksLikeAlias } from '../names.js';

/** Some hosts count no links to a directory; find and rmdir expect its name and its ".". */
const MIN_LINKS = 2;

interface HostEntry {
  readonly name: ByteString;
  readonly status: HostStatus;
}

/**
 * A host directory. A further link to one is only remembered, until the guest unlinks the name that
 * the host knows: that is when it is renamed, in one step.
 */
export class FolderDirectory extends FolderInode {
  /** Undefined for the root. */
  private place: Place | undefined;
  private furtherNames: Place[] = [];
  private linkCorrection = 0;
  /** The entries that the host does not have: special files, and further links to directories. */
  private readonly remembered = new Map<ByteString, InCoreInode | FolderDirectory>();
  private readonly dots = new FolderDots(this);
  private readonly aliases = new FolderAliases((name) => this.remembered.has(name) || !!this.hostEntry(name));
  private readonly listing = new Listing({ stamp: () => this.stamp(), scan: () => this.scan() });

  get parent(): FolderDirectory {
    return this.place?.parent ?? this;
  }

  /** Where it was last seen. */
  get path(): ByteString {
    return this.place ? joinPath(this.place.parent.path, this.place.name) : this.store.path;
  }

  seenAt(place: Place): void {
    if (!place.parent.isWithin(this)) this.place = place;
  }

  locate(): Location | undefined {
    return this.check(this.path);
  }

  addLinks(count: number): void {
    this.linkCorrection += count;
  }

  protected override linkCount(status: HostStatus): number {
    return Math.max(1, Math.max(status.links, MIN_LINKS) + this.linkCorrection);
  }

  override attributes(): Attributes {
    return withLazySize(super.attributes(), () => attempt(() => this.listing.current().byteSize) ?? 0);
  }

  override retain(access: 'none' | 'read' | 'write'): void {
    super.retain(access);
    if (access === 'read') this.listing.expire();
  }

  override entries(): readonly DirectoryEntry[] {
    return this.listing.current().entries;
  }

  override lookup(name: ByteString): Inode | undefined {
    if (isDots(name)) return this.removed ? undefined : this.dots.get(name);
    const remembered = this.remembered.get(cutName(name));
    if (remembered) return remembered;
    const entry = this.findOnHost(name);
    if (!entry) return undefined;
    const file = this.fileAt(entry);
    if (!file) this.store.explainHidden(joinPath(this.path, entry.name), entry.status);
    return file;
  }

  /** The file that has this very name on the host. */
  child(name: ByteString): FolderInode | undefined {
    const status = this.hostEntry(name)?.status;
    return status && this.store.inodeFor({ parent: this, name }, status);
  }

  override create(name: ByteString, file: NewFile): Inode {
    const forDirectory = isDirectory(file.mode);
    if (!forDirectory && !isRegular(file.mode)) {
      const special = new InCoreInode(this.store, newAttributes(file, this.store.context.now()));
      this.link(name, special);
      return special;
    }
    return this.addName(this.aliases.nameForNew(name), (hostName, path) => {
      const permissions = hostPermissions(file.mode, forDirectory);
      if (forDirectory) this.store.files.makeDirectory(path, permissions);
      else this.store.files.create(path, permissions).close();
      const made = this.child(hostName);
      if (!made) throw ENOENT;
      if (made instanceof FolderDirectory) for (const dots of DOTS) made.dots.set(dots, undefined);
      return made.madeAs(file);
    });
  }

  override link(name: ByteString, target: Inode): void {
    if (target.store !== this.store) throw EXDEV;
    if (isDots(name)) {
      if (this.lookup(name)) throw EEXIST;
      if (!(target instanceof FolderDirectory)) throw EINVAL;
      this.changeDots(name, target);
    } else if (target instanceof FolderFile) {
      // A file that moves to another directory keeps its long name.
      this.addName(target.hostName === name ? name : this.aliases.nameForNew(name), (hostName, path) => {
        this.store.files.link(target.mustLocate().path, path);
        target.seenAt({ parent: this, name: hostName });
        return target;
      });
    } else if (target instanceof FolderDirectory || target instanceof InCoreInode) {
      this.addName(cutName(name), (hostName) => {
        if (this.hostEntry(hostName)) throw EEXIST;
        this.remembered.set(hostName, target);
        target.addLinks(1);
        if (target instanceof FolderDirectory) target.furtherNames.push({ parent: this, name });
        return target;
      });
    }
  }

  override unlink(name: ByteString): void {
    if (isDots(name)) {
      if (!this.lookup(name)) throw ENOENT;
      return this.changeDots(name, undefined);
    }
    if (this.remembered.has(cutName(name))) return this.changeEntry(cutName(name), () => this.forget(name));
    const entry = this.findOnHost(name);
    const file = entry && this.fileAt(entry);
    if (!file) throw ENOENT;
    this.changeEntry(this.aliases.listedName(entry.name), (path) => {
      this.removeFromHost(joinPath(path, entry.name), entry.status, file);
      return undefined;
    });
  }

  private isWithin(other: FolderDirectory): boolean {
    return this === other || (this.place?.parent.isWithin(other) ?? false);
  }

  private hostEntry(name: ByteString): HostEntry | undefined {
    if (!isOneName(name) || this.removed) return undefined;
    const status = this.store.files.status(joinPath(this.path, name));
    return status && { name, status };
  }

  private findOnHost(name: ByteString): HostEntry | undefined {
    const short = cutName(name);
    const entry = this.hostEntry(name) ?? (isLong(name) ? this.hostEntry(short) : undefined);
    if (entry || !looksLikeAlias(short)) return entry;
    if (this.aliases.longName(short) === undefined) attempt(() => this.listing.current());
    const longName = this.aliases.longName(short);
    return longName === undefined ? undefined : this.hostEntry(longName);
  }

  private fileAt({ name, status }: HostEntry): FolderInode | undefined {
    // A stranger counts only if our path still leads to us, and not through some link to the outside.
    if (!this.store.knows(status) && !this.locate()) return undefined;
    if (status.kind === 'symlink') return this.store.follow(joinPath(this.path, name));
    return this.store.inodeFor({ parent: this, name }, status);
  }

  private changeEntry<File extends Inode | undefined>(
    name: ByteString,
    act: (path: ByteString) => File,
  ): File {
    this.store.checkWritable();
    const { path } = this.mustLocate();
    this.store.unsynced.add(this);
    return this.listing.change(name, () => act(path));
  }

  private changeDots(name: ByteString, target: FolderDirectory | undefined): void {
    this.changeEntry(name, () => {
      this.dots.set(name, target);
      return target;
    });
  }

  private addName(name: ByteString, make: (name: ByteString, path: ByteString) => Inode): Inode {
    if (!isOneName(name)) throw ENOENT;
    if (isDots(name) || this.remembered.has(name)) throw EEXIST;
    return this.changeEntry(this.aliases.listedName(name), (path) => make(name, joinPath(path, name)));
  }

  private forget(name: ByteString): undefined {
    const short = cutName(name);
    const file = this.remembered.get(short);
    this.remembered.delete(short);
    file?.addLinks(-1);
    if (!(file instanceof FolderDirectory)) return;
    file.furtherNames = file.furtherNames.filter((at) => at.parent !== this || cutName(at.name) !== short);
  }

  private removeFromHost(path: ByteString, status: HostStatus, file: FolderInode): void {
    if (status.kind === 'directory' && file instanceof FolderDirectory) return file.leave(path);
    if (file instanceof FolderFile) file.keepAlive();
    this.store.files.unlink(path);
    if (status.kind === 'file' && status.links <= 1) file.markRemoved();
    // rmdir has taken the dots of a directory that stays.
    if (file instanceof FolderDirectory) file.resetDots();
  }

  /** Gives up the name that the host knows. */
  leave(path: ByteString): void {
    if (this === this.store.root) throw EBUSY;
    const [next] = this.furtherNames;
    if (next) return this.moveTo(next, path);
    try {
      if (this.remembered.size > 0) throw EEXIST;
      this.store.files.removeDirectory(path);
    } finally {
      this.resetDots();
    }
    this.markRemoved();
  }

  private moveTo({ parent, name }: Place, from: ByteString): void {
    const hostName = name === this.place?.name ? name : parent.aliases.nameForNew(name);
    const formerParent = this.dots.get('..');
    parent.changeEntry(cutName(name), (path) => {
      this.store.files.rename(from, joinPath(path, hostName));
      parent.forget(name);
      return this;
    });
    if (isLong(hostName)) parent.listing.expire();
    this.dots.set('..', this.parent);
    this.place = { parent, name: hostName };
    this.dots.set('..', formerParent);
  }

  private resetDots(): void {
    this.dots.reset();
    this.listing.expire();
  }

  sync(): void {
    const location = this.locate();
    if (location) attempt(() => this.store.files.syncDirectory(location.path));
  }

  private stamp(): string {
    const status = this.locate()?.status;
    return status ? `${status.mtime} ${status.ctime} ${status.links}` : '';
  }

  private scan(): Map<ByteString, Inode> {
    const files = new Map<ByteString, Inode>();
    const location = this.locate();
    if (!location) return files;
    for (const name of DOTS) {
      const target = this.dots.get(name);
      if (target) files.set(name, target);
    }
    const names = this.store.files.list(location.path).sort();
    for (const name of names) this.aliases.yieldTo(name);
    for (const name of names) {
      const entry = attempt(() => this.hostEntry(name));
      const file = entry && this.fileAt(entry);
      // A link to a directory above would send find round for ever. It still opens by name.
      if (!file || (file instanceof FolderDirectory && this.isWithin(file))) continue;
      files.set(this.aliases.listedName(name), file);
    }
    for (const [name, file] of this.remembered) files.set(name, file);
    return files;
  }
}
