import { EEXIST, ENOENT, EXDEV } from '../../../abi/errno.js';
import { isDirectory } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { AttributeChange, Attributes, DirectoryEntry, Inode, NewFile, Stamp } from '../../inode.js';
import { BaseInode, isDirectoryInode } from '../base-inode.js';
import { Listing, withLazySize } from '../listing.js';
import { createLike, removeTree } from './move-tree.js';
import { cutName, DOTS, isDots, isLong, looksLikeAlias } from '../names.js';
import type { UnionStore } from './union-store.js';

/** Its name and its ".", which every layer's part of a directory counts. */
const OWN_LINKS = 2;

/** The directories of one name in several layers, seen as one. */
export class UnionDirectory extends BaseInode<UnionStore> {
  /** Top first, and never empty. */
  parts: readonly Inode[];
  /** Where it was last found, so that it can be made in a layer that lacks it. */
  entry: { readonly parent: UnionDirectory; readonly name: ByteString } | undefined;
  /** A part made in the base layer only to hold a link to one of its files. */
  private placeholder: Inode | undefined;
  private retained: Inode[] = [];
  private users = 0;
  private readonly listing = new Listing({ stamp: () => this.version(), scan: () => this.scan() });

  constructor(store: UnionStore, parts: readonly Inode[]) {
    super(store, true);
    this.parts = parts;
  }

  get top(): Inode {
    return this.parts[0];
  }

  get keepsLongNames(): boolean {
    return this.top.keepsLongNames ?? false;
  }

  attributes(): Attributes {
    const top = this.top.attributes();
    const merged = withLazySize(top, () => this.listing.current().byteSize);
    if (this.parts.length === 1) return merged;
    let { links } = top;
    for (const part of this.parts.slice(1)) links += Math.max(0, part.attributes().links - OWN_LINKS);
    return Object.assign(merged, { links });
  }

  change(change: AttributeChange): void {
    this.top.change(change);
  }

  stamp(time: Stamp): void {
    this.top.stamp?.(time);
  }

  retain(access: 'none' | 'read' | 'write'): void {
    for (const part of this.parts) {
      part.retain(access);
      if (this.retained.includes(part)) part.release();
      else this.retained.push(part);
    }
    this.users++;
    if (access === 'read') this.listing.expire();
  }

  release(): void {
    if (--this.users === 0) for (const part of this.retained.splice(0)) part.release();
  }

  override entries(): readonly DirectoryEntry[] {
    return this.listing.current().entries;
  }

  override lookup(name: ByteString): Inode | undefined {
    if (isDots(name)) {
      const target = this.top.lookup(name);
      return target && isDirectoryInode(target) ? this.store.directoryOf(target) : target;
    }
    const directories: Inode[] = [];
    for (const part of this.parts) {
      const file = part.lookup(name);
      if (!file) continue;
      if (isDirectoryInode(file)) directories.push(file);
      else if (directories.length === 0) return file;
      else break;
    }
    return directories.length > 0 ? this.store.merge(directories, { parent: this, name }) : undefined;
  }

  symbolicLink(name: ByteString): Inode | undefined {
    for (const part of this.parts) {
      const link = part.symbolicLink?.(name);
      if (link || part.lookup(name)) return link;
    }
    return undefined;
  }

  unlistedLinks(): readonly DirectoryEntry[] {
    return this.parts.flatMap((part) => part.unlistedLinks?.() ?? []);
  }

  announceUse(name: ByteString): void {
    this.top.announceUse?.(name);
  }

  override create(name: ByteString, file: NewFile): Inode {
    if (this.lookup(name)) throw EEXIST;
    return this.changeEntry(name, () => {
      const made = this.top.create(name, file);
      return isDirectory(file.mode) ? this.store.merge([made], { parent: this, name }) : made;
    });
  }

  override link(name: ByteString, target: Inode): void {
    if (!this.store.holds(target)) throw EXDEV;
    if (this.lookup(name)) throw EEXIST;
    this.changeEntry(name, () => {
      if (isDots(name)) this.linkDots(name, target);
      else this.linkName(name, target);
      return this.lookup(name);
    });
  }

  override unlink(name: ByteString): void {
    const file = this.symbolicLink(name) ?? this.lookup(name);
    if (!file) throw ENOENT;
    this.changeEntry(name, () => {
      if (!isDots(name) && this.store.finishMove(file, this, name)) return undefined;
      for (const part of this.parts) if (part.symbolicLink?.(name) ?? part.lookup(name)) part.unlink(name);
      return undefined;
    });
    if (isDots(name)) return;
    this.removePlaceholderIfEmpty();
    if (!(file instanceof UnionDirectory)) return;
    file.listing.expire();
    if (file.users === 0 && file.top.attributes().links === 0) file.giveBackNumber();
  }

  expireListing(): void {
    this.listing.expire();
  }

  /** This directory in the layer that holds `file`, made there if need be. */
  partBeside(file: Inode): Inode {
    const existing = this.parts.find((part) => part.store === file.store);
    if (existing) return existing;
    if (!this.entry || file.store.readOnly) throw EXDEV;
    const { parent, name } = this.entry;
    const parentPart = parent.partBeside(file);
    if (parent.lookup(name) !== this || parentPart.lookup(name)) throw EXDEV;
    const made = createLike(this.top, parentPart, name);
    if (this.store.isInBase(made)) this.placeholder = made;
    this.store.merge([...this.parts, made], this.entry);
    return made;
  }

  /** Left standing, it would be reported as unsaved work. */
  removePlaceholderIfEmpty(): void {
    const { placeholder, entry } = this;
    if (!placeholder || !entry || entry.parent.lookup(entry.name) !== this) return;
    if (placeholder.entries().some(({ name, ino }) => ino !== 0 && !isDots(name))) return;
    removeTree(entry.parent.partBeside(placeholder), entry.name);
    this.placeholder = undefined;
    this.parts = this.parts.filter((part) => part !== placeholder);
    entry.parent.removePlaceholderIfEmpty();
  }

  private linkDots(name: ByteString, target: Inode): void {
    for (const part of this.parts) {
      if (!part.lookup(name))
        part.link(name, target instanceof UnionDirectory ? target.partBeside(part) : target);
    }
  }

  private linkName(name: ByteString, target: Inode): void {
    const files = target instanceof UnionDirectory ? target.parts : [target];
    const home = this.top;
    const parts = files.map((file) => this.partBeside(file));
    let linked = 0;
    try {
      for (; linked < files.length; linked++) parts[linked].link(name, files[linked]);
    } catch (error) {
      for (const part of parts.slice(0, linked)) part.unlink(name);
      throw error;
    }
    if (home.store !== files[0].store) this.store.notePendingMove(target, this, name);
  }

  private changeEntry<File extends Inode | undefined>(name: ByteString, act: () => File): File {
    const file = this.listing.change(cutName(name), act);
    // Only the layer knows what it lists a long name as.
    if (isLong(name) || looksLikeAlias(name)) this.listing.expire();
    return file;
  }

  private version(): string {
    return this.parts
      .map((part) => part.attributes())
      .map(({ mtime, ctime, links, size }) => `${mtime} ${ctime} ${links} ${size}`)
      .join();
  }

  private scan(): Map<ByteString, Inode> {
    const names = new Set<ByteString>(DOTS);
    for (const part of this.parts) for (const { name, ino } of part.entries()) if (ino !== 0) names.add(name);
    const files = new Map<ByteString, Inode>();
    for (const name of names) {
      const file = this.lookup(name);
      if (file) files.set(name, file);
    }
    return files;
  }
}
