import { isRegular } from '../abi/file-modes.js';
import type { ByteString } from '../base/bytes.js';
import type { Inode, Store } from '../vfs/inode.js';
import type { MemoryStore } from '../vfs/stores/memory/memory-store.js';

const SCRATCH = /^\/(usr\/)?tmp(\/|$)/;

export interface Change {
  readonly path: ByteString;
  /** Undefined for a name that was removed. */
  readonly file: Inode | undefined;
  /** It is in the guest's own /tmp or /usr/tmp, where programs leave what nobody wants. */
  readonly isScratch: boolean;
}

/** What a system holds in memory alone, and so loses at its end. */
export class Unsaved {
  /** With where each is in the guest's tree, unless it holds only xrun's own files. */
  private readonly stores = new Map<Store, ByteString | undefined>();

  add(store: MemoryStore, guestPath: ByteString | undefined): void {
    this.stores.set(store, guestPath);
  }

  /** Nothing so far is the guest's doing. */
  markSaved(): void {
    for (const store of this.stores.keys()) (store as MemoryStore).markSaved();
  }

  changes(): Change[] {
    return [...this.stores].flatMap(([store, prefix]) =>
      (prefix === undefined ? [] : (store as MemoryStore).unsavedPaths()).map((path) => ({
        path: prefix + path,
        file: fileAt(store.root, path),
        isScratch: prefix === '' && SCRATCH.test(path),
      })),
    );
  }

  /** The files that may be the only copies left, once a file has been removed from a store that lasts. */
  possiblyMoved(removedFrom: ReadonlySet<Store>): Map<ByteString, Inode> {
    const files = new Map<ByteString, Inode>();
    if ([...removedFrom].every((store) => this.stores.has(store))) return files;
    for (const { path, file } of this.changes())
      if (file && isRegular(file.attributes().mode)) files.set(path, file);
    return files;
  }
}

function fileAt(root: Inode, path: ByteString): Inode | undefined {
  return path
    .split('/')
    .reduce<Inode | undefined>((parent, name) => (name === '' ? parent : parent?.lookup(name)), root);
}
