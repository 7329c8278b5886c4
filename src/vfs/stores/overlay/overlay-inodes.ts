import { EEXIST, ENOENT, EXDEV } from '../../../abi/errno.js';
import type { ByteString } from '../../../base/bytes.js';
import type { AttributeChange, Attributes, DirectoryEntry, Inode, NewFile } from '../../inode.js';
import { mergeChildren, type TreeNode } from '../../tree.js';
import type { Contents } from '../contents.js';
import { InCoreInode } from '../in-core-inode.js';
import type { OverlayStore } from './overlay-store.js';
import { aliasFor, cutName, isLong } from '../names.js';
import { Slots } from '../slots.js';

/** Where the trees below a store have a file. */
export interface Origin {
  /** One for a file; for a directory, all that merge into it, the top one last. */
  readonly nodes: readonly TreeNode[];
  readonly parent: OverlayDirectory | undefined;
  readonly name: ByteString;
}

export class OverlayInode extends InCoreInode<OverlayStore> {
  constructor(
    store: OverlayStore,
    attributes: Attributes,
    readonly origin: Origin | undefined,
  ) {
    super(store, attributes);
  }

  override change(change: AttributeChange): void {
    this.store.checkWritable();
    super.change(change);
    this.store.afterChange(this);
  }

  /** Takes the attributes that an earlier run recorded. */
  restore(attributes: Partial<Attributes>): void {
    Object.assign(this.held, attributes);
  }

  protected touch(): void {
    this.held.mtime = this.held.ctime = this.store.context.now();
  }

  protected override onDiscard(): void {
    this.store.forget(this);
  }
}

export class OverlayFile extends OverlayInode {
  readonly contents: Contents = this.store.contentsFor(this);

  override attributes(): Attributes {
    return { ...this.held, size: this.contents.size };
  }

  override read(position: number, target: Uint8Array): number {
    const count = this.contents.read(position, target);
    if (count > 0) this.stamp('atime');
    return count;
  }

  override write(position: number, source: Uint8Array): number {
    this.store.checkWritable();
    const written = this.contents.write(position, source);
    this.touch();
    this.store.afterChange(this);
    return written;
  }

  override resize(size: number): void {
    this.store.checkWritable();
    this.contents.resize(size);
    this.touch();
    this.store.afterChange(this);
  }

  protected override onIdle(): void {
    this.contents.rest();
  }

  protected override onDiscard(): void {
    super.onDiscard();
    this.contents.discard();
  }
}

export class OverlayDirectory extends OverlayInode {
  private loaded: Slots<OverlayInode> | undefined;
  /** For the long names of an archive that could not simply be cut. */
  private aliases: Map<ByteString, ByteString> | undefined;

  get slots(): Slots<OverlayInode> {
    return (this.loaded ??= this.load());
  }

  /** Until it is, nothing in or below it has been reached by name. */
  get isLoaded(): boolean {
    return this.loaded !== undefined;
  }

  override attributes(): Attributes {
    const size = this.slots.byteSize;
    return { ...this.held, size };
  }

  override lookup(name: ByteString): OverlayInode | undefined {
    return this.slots.get(this.listedName(name));
  }

  override entries(): readonly DirectoryEntry[] {
    return this.slots.entries;
  }

  override create(name: ByteString, file: NewFile): OverlayInode {
    if (this.lookup(name)) throw EEXIST;
    this.store.checkWritable();
    const made = this.store.make(file);
    try {
      this.link(name, made);
    } catch (error) {
      made.addLinks(0);
      throw error;
    }
    return made;
  }

  override link(name: ByteString, target: Inode): void {
    if (!(target instanceof OverlayInode) || target.store !== this.store) throw EXDEV;
    if (this.lookup(name)) throw EEXIST;
    this.changeEntry(this.listedName(name), target);
  }

  override unlink(name: ByteString): void {
    if (!this.lookup(name)) throw ENOENT;
    this.changeEntry(this.listedName(name), undefined);
  }

  /** Points a name at a file, or at none, and keeps the link counts. */
  setEntry(name: ByteString, file: OverlayInode | undefined): void {
    const before = this.slots.get(name);
    if (file) this.slots.set(name, file);
    else this.slots.delete(name);
    file?.addLinks(1);
    before?.addLinks(-1);
  }

  protected override onDiscard(): void {
    super.onDiscard();
    for (const [name] of this.loaded ?? []) this.setEntry(name, undefined);
  }

  private changeEntry(name: ByteString, file: OverlayInode | undefined): void {
    this.store.checkWritable();
    this.store.beforeEntryChange(this, name, file);
    this.touch();
    this.setEntry(name, file);
  }

  private listedName(name: ByteString): ByteString {
    return this.aliases?.get(name) ?? cutName(name);
  }

  private load(): Slots<OverlayInode> {
    const slots = new Slots<OverlayInode>();
    if (!this.origin) return slots;
    const children = mergeChildren(this.origin.nodes);
    slots.set('.', this);
    slots.set('..', this.origin.parent ?? this);
    const isTaken = (name: ByteString): boolean => children.has(name) || slots.get(name) !== undefined;
    for (const [fullName, nodes] of children) {
      let name = cutName(fullName);
      if (isLong(fullName) && isTaken(name)) {
        name = aliasFor(fullName, isTaken);
        (this.aliases ??= new Map()).set(fullName, name);
      }
      const child = this.store.inherit({ nodes, parent: this, name });
      slots.set(name, child);
      if (child.isDirectory) this.held.links++;
    }
    return slots;
  }
}
