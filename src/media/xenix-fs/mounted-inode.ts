import { EIO, ENOENT, ENOSPC, EXDEV } from '../../abi/errno.js';
import { fileType, S_IFMT } from '../../abi/file-modes.js';
import { MAX_NAME_LENGTH } from '../../abi/limits.js';
import type { ByteString } from '../../base/bytes.js';
import type { AttributeChange, Attributes, DirectoryEntry, Inode, NewFile, Store } from '../../vfs/inode.js';
import { decodeEntries, encodeEntry, ENTRY_SIZE } from './directory.js';
import { attributesOf, type DiskInode } from './disk-inode.js';
import type { FileBlocks } from './file-blocks.js';

/** Room for a name for every possible inode, twice over. A larger directory is damage. */
const MAX_DIRECTORY_SIZE = 2 * 0x10000 * ENTRY_SIZE;

/** What an inode needs of the file system that it is on. */
export interface InodeTable extends Store {
  readonly dev: number;
  readonly blocks: FileBlocks;
  now(): number;
  inode(ino: number): MountedInode;
  /** With no links as yet. */
  newInode(file: NewFile): MountedInode;
  save(ino: number, inode: DiskInode): void;
  free(ino: number, inode: DiskInode): void;
}

/** Every change goes straight to the disk. */
export class MountedInode implements Inode {
  private holders = 0;
  private freed = false;
  private slots: DirectoryEntry[] | undefined;

  constructor(
    readonly store: InodeTable,
    readonly ino: number,
    private readonly stored: DiskInode,
  ) {}

  get dev(): number {
    return this.store.dev;
  }

  attributes(): Attributes {
    return attributesOf(this.stored);
  }

  change(change: AttributeChange): void {
    const { stored } = this;
    if (change.mode !== undefined) stored.mode = fileType(stored.mode) | (change.mode & ~S_IFMT);
    for (const field of ['uid', 'gid', 'atime', 'mtime'] as const)
      stored[field] = change[field] ?? stored[field];
    this.touch('ctime');
  }

  retain(): void {
    this.holders++;
  }

  release(): void {
    this.holders--;
    this.freeIfUnused();
  }

  /** The file system is going away, and nothing will release this file afterwards. */
  abandon(): void {
    if (this.holders === 0) return;
    this.holders = 0;
    this.freeIfUnused();
  }

  read(position: number, target: Uint8Array): number {
    const count = this.readData(position, target);
    if (!this.store.readOnly && this.stored.atime !== this.store.now()) this.touch('atime');
    return count;
  }

  write(position: number, source: Uint8Array): number {
    const { stored } = this;
    const { blocks } = this.store;
    if (this.freed) throw ENOENT;
    if (position > stored.size) blocks.clearTail(stored);
    let done = 0;
    try {
      while (done < source.length) {
        done += blocks.writeSome(stored, position + done, source.subarray(done));
        stored.size = Math.max(stored.size, position + done);
      }
    } catch (error) {
      // An indirect block may have been taken for data that then found no room.
      blocks.trim(stored);
      if (done === 0 || error !== ENOSPC) throw error;
    } finally {
      this.touch('mtime', 'ctime');
    }
    return done;
  }

  resize(size: number): void {
    // As on the real kernel, growth is a hole and takes no space.
    if (size > this.stored.size) this.store.blocks.clearTail(this.stored);
    this.stored.size = size;
    this.store.blocks.trim(this.stored);
    this.touch('mtime', 'ctime');
  }

  lookup(name: ByteString): Inode | undefined {
    const slot = this.slotOf(name);
    return slot < 0 ? undefined : this.store.inode(this.entries()[slot].ino);
  }

  entries(): DirectoryEntry[] {
    if (this.slots) return this.slots;
    const { size } = this.attributes();
    if (size > MAX_DIRECTORY_SIZE) throw EIO;
    const bytes = new Uint8Array(size);
    this.readData(0, bytes);
    return (this.slots = decodeEntries(bytes));
  }

  create(name: ByteString, file: NewFile): Inode {
    const created = this.store.newInode(file);
    try {
      this.link(name, created);
    } finally {
      created.freeIfUnused();
    }
    return created;
  }

  link(name: ByteString, target: Inode): void {
    if (!(target instanceof MountedInode) || target.store !== this.store) throw EXDEV;
    if (target.freed) throw ENOENT;
    const slots = this.entries();
    const empty = slots.findIndex((entry) => entry.ino === 0);
    this.setSlot(empty < 0 ? slots.length : empty, { ino: target.ino, name: name.slice(0, MAX_NAME_LENGTH) });
    target.stored.links++;
    target.touch('ctime');
  }

  unlink(name: ByteString): void {
    const slot = this.slotOf(name);
    if (slot < 0) throw ENOENT;
    const entry = this.entries()[slot];
    const target = this.store.inode(entry.ino);
    this.setSlot(slot, { ...entry, ino: 0 });
    target.stored.links = Math.max(0, target.stored.links - 1);
    target.touch('ctime');
    target.freeIfUnused();
  }

  private readData(position: number, target: Uint8Array): number {
    const count = Math.max(0, Math.min(target.length, this.stored.size - position));
    for (let done = 0; done < count;) {
      done += this.store.blocks.readSome(this.stored, position + done, target.subarray(done, count));
    }
    return count;
  }

  private slotOf(name: ByteString): number {
    const cut = name.slice(0, MAX_NAME_LENGTH);
    return this.entries().findIndex((entry) => entry.name === cut && entry.ino !== 0);
  }

  private setSlot(slot: number, entry: DirectoryEntry): void {
    const slots = this.entries();
    this.write(slot * ENTRY_SIZE, encodeEntry(entry));
    slots[slot] = entry;
  }

  private touch(...times: ('atime' | 'mtime' | 'ctime')[]): void {
    for (const time of times) this.stored[time] = this.store.now();
    if (!this.freed) this.store.save(this.ino, this.stored);
  }

  private freeIfUnused(): void {
    if (this.stored.links > 0 || this.holders > 0 || this.freed || this.store.readOnly) return;
    this.freed = true;
    this.slots = [];
    this.store.free(this.ino, this.stored);
  }
}
