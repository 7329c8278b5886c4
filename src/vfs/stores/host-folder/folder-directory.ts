import { EBUSY, EEXIST, EINVAL, ENOENT, EXDEV } from '../../../abi/errno.js';
import { isDirectory, isRegular } from '../../../abi/file-modes.js';
import { type ByteString, printable } from '../../../base/bytes.js';
import type { HostStatus } from '../../../host/files.js';
import type { Attributes, DirectoryEntry, Inode, NewFile } from '../../inode.js';
import { attempt, isWithin, joinPath } from '../host-helpers.js';
import { type HostEntry, HostNames } from '../host-names.js';
import { InCoreInode, newAttributes } from '../in-core-inode.js';
import { Listing, withLazySize } from '../listing.js';
import { cutAtCharacter, cutName, DOTS, isDots, isLong, isOneName, looksLikeAlias } from '../names.js';
import { FolderAliases } from './folder-aliases.js';
import { announce } from './folder-announcements.js';
import { addHardLink, addSymbolicLink, makeOnHost, removeFromHost } from './folder-changes.js';
import { FolderDots } from './folder-dots.js';
import { FolderFile } from './folder-file.js';
import { FolderInode, type HostName, isSameName, type Location } from './folder-inode.js';
import { FolderLink } from './folder-link.js';
import { RememberedEntries } from './folder-remembered.js';

/** Some hosts count no links to a directory; find and rmdir expect its name and its ".". */
const MIN_LINKS = 2;
const OWNER_RIGHTS = 0o700;

/**
 * A host directory. A further link to one is only remembered, until the guest unlinks the name that
 * the host knows: that is when it is renamed, in one step.
 */
export class FolderDirectory extends FolderInode {
  readonly keepsLongNames = true;
  readonly names = new HostNames(this.store.files, () => this.path);
  readonly remembered = new RememberedEntries(this);
  /** Undefined for the root. */
  private name: HostName | undefined;
  private readonly links = new Map<ByteString, FolderLink>();
  private unlisted: DirectoryEntry[] = [];
  readonly dots = new FolderDots(this);
  readonly aliases = new FolderAliases(
    this.store.context.longNames,
    (name) => !!(this.remembered.get(name) ?? this.names.find(name)),
  );
  private readonly listing = new Listing({ stamp: () => this.version(), scan: () => this.scan() });

  get parent(): FolderDirectory {
    return this.name?.parent ?? this;
  }

  /** Where it was last seen. */
  get path(): ByteString {
    return this.name ? joinPath(this.name.parent.path, this.name.spelling) : this.store.path;
  }

  seenAt(name: HostName): void {
    if (!name.parent.isBelow(this)) this.name = name;
  }

  wasLastSeenAt(name: HostName): boolean {
    return isSameName(this.name, name);
  }

  locate(): Location | undefined {
    return this.check(this.path);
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

  unlistedLinks(): readonly DirectoryEntry[] {
    this.listing.current();
    return this.unlisted;
  }

  override lookup(name: ByteString): Inode | undefined {
    if (isDots(name)) return this.removed ? undefined : this.dots.get(name);
    const remembered = this.remembered.get(this.rememberedName(name));
    if (remembered) return remembered;
    const entry = this.findOnHost(name);
    const file = entry && this.fileAt(entry);
    if (entry && !file) this.explainAbsence(entry);
    return file;
  }

  symbolicLink(name: ByteString): Inode | undefined {
    const entry = isDots(name) ? undefined : this.findOnHost(name);
    return entry?.status.kind === 'symlink' && this.locate() ? this.linkAt(entry.spelling) : undefined;
  }

  announceUse(name: ByteString): void {
    const { announcements, files, context } = this.store;
    announce(announcements, files, joinPath(this.path, cutName(name)), (message) => context.warn(message));
  }

  linkAt(spelling: ByteString): FolderLink {
    let link = this.links.get(spelling);
    if (!link) this.links.set(spelling, (link = new FolderLink({ parent: this, spelling })));
    return link;
  }

  /** What the guest finds where the host has this entry. */
  fileAt({ spelling, status }: Pick<HostEntry, 'spelling' | 'status'>): Inode | undefined {
    const { store } = this;
    if (status.kind === 'symlink') return this.locate() && this.linkAt(spelling).follow();
    const path = status.kind === 'directory' ? joinPath(this.path, spelling) : undefined;
    if (path !== undefined && path === store.folders.concealed) return undefined;
    const file =
      store.folders.stores.find((inner) => inner.path === path)?.root ??
      store.inodeFor({ parent: this, spelling }, status);
    return file && store.show(file, this);
  }

  override create(name: ByteString, file: NewFile): Inode {
    if (!isDirectory(file.mode) && !isRegular(file.mode)) {
      const special = new InCoreInode(this.store, newAttributes(file, this.store.context.now()));
      this.link(name, special);
      return special;
    }
    return this.addEntry(name, (hostName) => makeOnHost(this, hostName, file));
  }

  override link(name: ByteString, target: Inode): void {
    const { store } = this;
    if (target.store !== store && !(target instanceof FolderFile && target.hasNameIn(store))) throw EXDEV;
    if (isDots(name)) {
      if (this.lookup(name)) throw EEXIST;
      if (!(target instanceof FolderDirectory)) throw EINVAL;
      return this.changeDots(name, this.dots.isPinned ? (name === '.' ? this : this.parent) : target);
    }
    this.addEntry(name, (hostName) => {
      if (target instanceof FolderLink) return addSymbolicLink(this, hostName, target);
      if (target instanceof FolderFile && addHardLink(this, hostName, target)) return target;
      if (this.names.find(hostName)) throw EEXIST;
      if (target instanceof FolderDirectory) {
        if (store.folders.isInUse(target.path)) throw EBUSY;
        target.dots.isPinned = false;
      }
      this.remembered.add(this.aliases.listedName(hostName), hostName, target as InCoreInode | FolderInode);
      this.stamp('mtime');
      return target;
    });
  }

  override unlink(name: ByteString): void {
    if (isDots(name)) {
      if (!this.lookup(name)) throw ENOENT;
      return this.changeDots(name, undefined);
    }
    const listed = this.rememberedName(name);
    if (this.remembered.get(listed)) {
      this.removeEntry(listed, () => this.remembered.remove(listed));
      return this.stamp('mtime');
    }
    const entry = this.findOnHost(name);
    const file = entry && this.fileAt(entry);
    if (!entry || (!file && entry.status.kind !== 'symlink')) throw ENOENT;
    if (entry.name !== name && this.aliases.wholeName(name) === name) return this.spare(entry, name);
    this.removeEntry(this.aliases.listedName(entry.name), () => removeFromHost(this, entry, file));
  }

  sync(): void {
    const location = this.locate();
    if (location) attempt(() => this.store.files.syncDirectory(location.path));
  }

  isBelow(other: FolderDirectory): boolean {
    return this === other || (this.name?.parent.isBelow(other) ?? false);
  }

  private rememberedName(name: ByteString): ByteString {
    return this.remembered.entries.size > 0 && isLong(name)
      ? this.aliases.listedName(this.aliases.nameForNew(name))
      : name;
  }

  private findOnHost(name: ByteString): HostEntry | undefined {
    if (this.removed) return undefined;
    const { longNames } = this.store.context;
    const exact = this.names.find(name);
    if (exact) {
      longNames.noteSeen(name);
      return exact;
    }
    // An alias may come from an earlier run's listing.
    if (looksLikeAlias(cutName(name)) && longNames.whole(cutName(name)) === undefined)
      attempt(() => this.listing.current());
    const whole = this.aliases.wholeName(name);
    if (whole !== undefined && whole !== name) return this.names.find(whole);
    return longNames.mayHaveBeenCut(name)
      ? (this.names.find(cutName(name)) ?? this.names.find(cutAtCharacter(name)))
      : undefined;
  }

  private explainAbsence({ spelling, status }: HostEntry): void {
    const path = joinPath(this.path, spelling);
    const { context, folders } = this.store;
    if (status.kind === 'symlink') this.linkAt(spelling).explainAbsence();
    else if (path === folders.concealed)
      context.warn(`${printable(path)} is the --save folder in use, which a guest cannot reach`);
    else if (status.kind === 'other')
      context.warn(`${printable(path)} is a host FIFO, socket or device, which a guest cannot open`);
  }

  /** mv unlinks its target first, and the user who typed a long name did not mean the file with a shorter one. */
  private spare(entry: HostEntry, typed: ByteString): void {
    const { context } = this.store;
    context.longNames.noteSeen(typed);
    const path = printable(joinPath(this.path, entry.spelling));
    context.warn(`${path} is not removed for ${printable(typed)}, of which it has only the first 14 bytes`);
  }

  changeEntry<File extends Inode | undefined>(listed: ByteString, act: () => File): File {
    this.store.checkWritable();
    const location = this.mustLocate();
    this.store.unsynced.add(this);
    this.store.hasNewNotes = true;
    return this.listing.change(listed, () => this.withRights(location, OWNER_RIGHTS, act));
  }

  private removeEntry(listed: ByteString, remove: () => void): void {
    this.changeEntry(listed, () => {
      remove();
      return undefined;
    });
  }

  private changeDots(name: ByteString, target: FolderDirectory | undefined): void {
    this.changeEntry(name, () => {
      this.dots.set(name, target);
      return target;
    });
    this.stamp('mtime');
  }

  private addEntry<File extends Inode | undefined>(
    name: ByteString,
    add: (hostName: ByteString) => File,
  ): File {
    if (!isOneName(name)) throw ENOENT;
    const hostName = this.aliases.nameForNew(name);
    if (isDots(name) || this.remembered.get(this.rememberedName(name))) throw EEXIST;
    return this.changeEntry(this.aliases.listedName(hostName), () => add(hostName));
  }

  /** The guest's ".." stays as it was, until mv relinks it. */
  movedTo(name: HostName): void {
    const formerParent = this.dots.get('..');
    this.dots.set('..', this.parent);
    this.name = name;
    this.dots.set('..', formerParent);
  }

  resetDots(): void {
    this.dots.reset();
    this.listing.expire();
  }

  private version(): string {
    const status = this.locate()?.status;
    return status ? `${status.mtime} ${status.ctime} ${status.links}` : '';
  }

  private scan(): Map<ByteString, Inode> {
    const files = new Map<ByteString, Inode>();
    this.unlisted = [];
    if (!this.locate()) return files;
    for (const name of DOTS) {
      const target = this.dots.get(name);
      if (target) files.set(name, target);
    }
    const entries = this.names.list();
    for (const { name } of entries) if (looksLikeAlias(name)) this.aliases.yieldTo(name);
    for (const entry of entries) {
      const found = this.fileAt(entry);
      const file = found?.original ?? found;
      const name = this.aliases.listedName(entry.name);
      // A link to a directory above would send find round for ever. It still opens by name.
      if (found && !(file instanceof FolderDirectory && isWithin(this.path, file.path)))
        files.set(name, found);
      else if (entry.status.kind === 'symlink')
        this.unlisted.push({ name, ino: this.linkAt(entry.spelling).ino });
    }
    for (const [name, { file }] of this.remembered.entries) files.set(name, file);
    return files;
  }
}
