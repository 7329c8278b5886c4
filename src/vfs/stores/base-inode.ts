import { EINVAL, ENOTDIR } from '../../abi/errno.js';
import { isDirectory } from '../../abi/file-modes.js';
import type { ByteString } from '../../base/bytes.js';
import type { AttributeChange, Attributes, DirectoryEntry, Inode, NewFile, Store } from '../inode.js';
import type { StoreContext } from './context.js';
import { inodeNumber, ROOT_INODE } from './file-numbers.js';

export const BLOCK_SIZE = 512;
/** The most that ustat's 16 bits can say. */
export const MAX_FREE_INODES = 0xffff;

export interface NumberedStore extends Store {
  readonly context: StoreContext;
}

/** Numbers a file when it is first asked, and refuses whatever its type cannot do. */
export abstract class BaseInode<Owner extends NumberedStore = NumberedStore> implements Inode {
  private serial = 0;

  constructor(
    readonly store: Owner,
    readonly isDirectory: boolean,
  ) {}

  get dev(): number {
    return this.store.context.numbers.deviceOf(this.store, this.serialNumber());
  }

  get ino(): number {
    return inodeNumber(this.serialNumber());
  }

  private serialNumber(): number {
    return (this.serial ||=
      this.store.root === this ? ROOT_INODE : this.store.context.numbers.take(this.isDirectory));
  }

  /** To be called once, when the file has no name and no user left. */
  protected giveBackNumber(): void {
    if (this.serial) this.store.context.numbers.giveBack(this.serial);
  }

  abstract attributes(): Attributes;
  abstract change(change: AttributeChange): void;
  abstract retain(access: 'none' | 'read' | 'write'): void;
  abstract release(): void;

  read(_position: number, _target: Uint8Array): number {
    throw EINVAL;
  }

  write(_position: number, _source: Uint8Array): number {
    throw EINVAL;
  }

  resize(_size: number): void {
    throw EINVAL;
  }

  lookup(_name: ByteString): Inode | undefined {
    throw ENOTDIR;
  }

  entries(): readonly DirectoryEntry[] {
    throw ENOTDIR;
  }

  create(_name: ByteString, _file: NewFile): Inode {
    throw ENOTDIR;
  }

  link(_name: ByteString, _target: Inode): void {
    throw ENOTDIR;
  }

  unlink(_name: ByteString): void {
    throw ENOTDIR;
  }
}

/** Spares the host a call where it can. */
export function isDirectoryInode(file: Inode): boolean {
  const original = file.original ?? file;
  return original instanceof BaseInode ? original.isDirectory : isDirectory(original.attributes().mode);
}
