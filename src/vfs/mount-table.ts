import { MAX_NAME_LENGTH } from '../abi/limits.js';
import type { ByteString } from '../base/bytes.js';
import type { DirectoryEntry, Inode, Store } from './inode.js';

/** Files that a directory is taken to hold for as long as it has none of its own by those names. */
export interface Offer {
  readonly names: Set<ByteString>;
  find(name: ByteString): Inode;
}

/**
 * Joins stores into one tree. mount(S) covers a directory that exists. A graft, which is how the
 * user's mounts and xrun's devices get in, adds a name to a directory without writing to its store.
 */
export class MountTable {
  readonly stores = new Set<Store>();
  private readonly covers = new Map<Inode, Inode>();
  private readonly coveredBy = new Map<Inode, Inode>();
  private readonly grafts = new Map<Inode, Map<ByteString, Inode>>();
  private readonly graftParents = new Map<Inode, Inode>();
  private readonly offers = new Map<Inode, Offer>();
  private readonly offeredFiles = new Set<Inode>();

  constructor(readonly root: Inode) {
    this.stores.add(root.store);
  }

  graft(directory: Inode, name: ByteString, inode: Inode): void {
    directory.retain('none');
    const names = this.grafts.get(directory) ?? new Map<ByteString, Inode>();
    this.grafts.set(directory, names.set(name.slice(0, MAX_NAME_LENGTH), inode));
    this.graftParents.set(inode, directory);
    this.stores.add(inode.store);
  }

  offer(directory: Inode, offer: Offer): void {
    directory.retain('none');
    this.offers.set(directory, offer);
  }

  /** For a name that `lookup` does not find. Making a file of that name is as if nothing were there. */
  offered(directory: Inode, name: ByteString): Inode | undefined {
    const offer = this.offers.get(directory);
    if (!offer?.names.has(name)) return undefined;
    const inode = offer.find(name);
    this.offeredFiles.add(inode);
    return inode;
  }

  isOffered(inode: Inode): boolean {
    return this.offeredFiles.has(inode);
  }

  /** What unlink does to an offered file. */
  withdraw(directory: Inode, name: ByteString): void {
    this.offers.get(directory)?.names.delete(name);
  }

  /** Whether the directory lists more than its store holds. */
  addsTo(directory: Inode): boolean {
    return this.grafts.has(directory) || this.offers.has(directory);
  }

  cover(directory: Inode, store: Store): void {
    this.covers.set(directory, store.root);
    this.coveredBy.set(store.root, directory);
    this.stores.add(store);
  }

  /** Answers the directory that the store covered. */
  uncover(store: Store): Inode {
    const directory = this.coveredBy.get(store.root)!;
    this.covers.delete(directory);
    this.coveredBy.delete(store.root);
    this.stores.delete(store);
    return directory;
  }

  isMountRoot(inode: Inode): boolean {
    return inode === this.root || this.coveredBy.has(inode) || this.graftParents.has(inode);
  }

  /** Whether `name` led to `found` through a mount, and not by an entry of the directory's own. */
  crossesMount(directory: Inode, name: ByteString, found: Inode): boolean {
    return found !== directory.lookup(name) || (name !== '..' && this.holdsGrafts(found));
  }

  holdsGrafts(directory: Inode): boolean {
    return this.grafts.has(directory);
  }

  lookup(directory: Inode, name: ByteString): Inode | undefined {
    if (name === '..') {
      const graftParent = this.graftParents.get(directory);
      if (graftParent) return graftParent;
      const covered = this.coveredBy.get(directory);
      if (covered) return this.lookup(covered, name);
    }
    const found = this.grafts.get(directory)?.get(name.slice(0, MAX_NAME_LENGTH)) ?? directory.lookup(name);
    return found && (this.covers.get(found) ?? found);
  }

  entries(directory: Inode): readonly DirectoryEntry[] {
    const entries = this.graftedEntries(directory);
    const offer = this.offers.get(directory);
    if (!offer) return entries;
    const names = [...offer.names].filter((name) => !this.lookup(directory, name));
    return [...entries, ...names.map((name) => ({ name, ino: offer.find(name).ino }))];
  }

  private graftedEntries(directory: Inode): readonly DirectoryEntry[] {
    const grafted = this.grafts.get(directory);
    if (!grafted) return directory.entries();
    const own = directory.entries().filter(({ name }) => !grafted.has(name));
    // Right after "." and "..", so that their slots stay put as the directory grows.
    return own.toSpliced(2, 0, ...[...grafted].map(([name, { ino }]) => ({ name, ino })));
  }
}
