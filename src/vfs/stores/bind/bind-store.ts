// A second way to a directory that the guest can reach already, as when a folder inside the current directory
// is mounted too. Its files are the very same inodes, with one number and one set of locks. Its directories are
// views, which differ only in where ".." leads; and where this way is read-only, its files are views too.
import { EBUSY, EROFS } from '../../../abi/errno.js';
import type { ByteString } from '../../../base/bytes.js';
import type {
  AttributeChange,
  Attributes,
  DirectoryEntry,
  Inode,
  NewFile,
  Stamp,
  Store,
  StoreUsage,
} from '../../inode.js';
import { isDirectoryInode } from '../base-inode.js';
import { isDots } from '../names.js';

class View implements Inode {
  readonly original: Inode;

  constructor(
    readonly store: BindStore,
    private readonly source: Inode,
  ) {
    this.original = source.original ?? source;
  }

  get dev(): number {
    return this.source.dev;
  }

  get ino(): number {
    return this.source.ino;
  }

  get keepsLongNames(): boolean {
    return this.source.keepsLongNames ?? false;
  }

  attributes(): Attributes {
    return this.source.attributes();
  }

  change(change: AttributeChange): void {
    this.forChange().change(change);
  }

  stamp(time: Stamp): void {
    if (!this.store.readOnly) this.source.stamp?.(time);
  }

  retain(access: 'none' | 'read' | 'write'): void {
    (access === 'write' ? this.forChange() : this.source).retain(access);
  }

  release(): void {
    this.source.release();
  }

  read(position: number, target: Uint8Array): number {
    return this.source.read(position, target);
  }

  write(position: number, source: Uint8Array): number {
    return this.forChange().write(position, source);
  }

  resize(size: number): void {
    this.forChange().resize(size);
  }

  lookup(name: ByteString): Inode | undefined {
    if (name === '..' && this === this.store.root) return this.store.parent() ?? this;
    const file = this.source.lookup(name);
    return file && this.store.viewOf(file);
  }

  entries(): readonly DirectoryEntry[] {
    return this.source.entries();
  }

  create(name: ByteString, file: NewFile): Inode {
    return this.store.viewOf(this.forChange(name).create(name, file));
  }

  link(name: ByteString, target: Inode): void {
    this.forChange(name).link(name, target instanceof View ? target.source : target);
  }

  unlink(name: ByteString): void {
    this.forChange(name).unlink(name);
  }

  symbolicLink(name: ByteString): Inode | undefined {
    return this.source.symbolicLink?.(name);
  }

  unlistedLinks(): readonly DirectoryEntry[] {
    return this.source.unlistedLinks?.() ?? [];
  }

  announceUse(name: ByteString): void {
    this.source.announceUse?.(name);
  }

  private forChange(name = ''): Inode {
    if (this.store.readOnly) throw EROFS;
    if (isDots(name) && this === this.store.root) throw EBUSY;
    return this.source;
  }
}

class BindStore implements Store {
  readonly root: Inode;
  private readonly views = new WeakMap<Inode, View>();

  constructor(
    private readonly source: Inode,
    readonly readOnly: boolean,
    readonly parent: () => Inode | undefined,
  ) {
    this.root = this.viewOf(source);
  }

  viewOf(file: Inode): Inode {
    if (!isDirectoryInode(file) && (!this.readOnly || file.store.readOnly)) return file;
    let view = this.views.get(file);
    if (!view) this.views.set(file, (view = new View(this, file)));
    return view;
  }

  usage(): StoreUsage {
    return this.source.store.usage();
  }

  sync(): void {
    this.source.store.sync();
  }

  close(): void {}
}

/** `parent` says where ".." of the top leads. It is never more writable than `source`. */
export function createBindStore(
  source: Inode,
  readOnly: boolean,
  parent: () => Inode | undefined = () => undefined,
): Store {
  return new BindStore(source, readOnly || source.store.readOnly, parent);
}
