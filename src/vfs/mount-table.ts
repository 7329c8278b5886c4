import type { ByteString } from '../base/bytes.js';
import type { DirectoryEntry, Inode, Store } from './inode.js';
import { aliasFor, cutName } from './stores/names.js';

interface Graft {
  readonly name: ByteString;
  readonly listedName: ByteString;
  readonly inode: Inode;
  readonly isListed: boolean;
  /** A guest made it, and may remove it. */
  readonly isLink?: boolean;
}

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
  /** Grafted files that may be given further names beside their own, as the C library does to lock /etc/utmp. */
  readonly linkable = new Set<Inode>();
  private readonly covers = new Map<Inode, Inode>();
  private readonly coveredBy = new Map<Inode, Inode>();
  private readonly grafts = new Map<Inode, Graft[]>();
  private readonly graftParents = new Map<Inode, Inode>();
  private readonly offers = new Map<Inode, Offer>();
  private readonly offeredFiles = new Set<Inode>();

  constructor(readonly root: Inode) {
    this.stores.add(root.store);
  }

  /** One that is not listed opens by name, but no wildcard or walk of its directory comes upon it. */
  graft(directory: Inode, name: ByteString, inode: Inode, isListed = true): void {
    directory.retain('none');
    const others = (this.grafts.get(directory) ?? []).filter((graft) => graft.name !== name);
    const isTaken = (listed: ByteString): boolean => others.some(({ listedName }) => listedName === listed);
    const listedName = isTaken(cutName(name)) ? aliasFor(name, isTaken) : cutName(name);
    this.grafts.set(directory, [...others, { name, listedName, inode, isListed }]);
    this.graftParents.set(inode, directory);
    this.stores.add(inode.store);
  }

  /** False unless the file is `linkable` in this directory. The name is a graft too, and so is never saved. */
  linkGraft(directory: Inode, name: ByteString, inode: Inode): boolean {
    if (!this.linkable.has(inode) || this.graftParents.get(inode) !== directory) return false;
    this.grafts
      .get(directory)!
      .push({ name, listedName: cutName(name), inode, isListed: true, isLink: true });
    return true;
  }

  /** False unless `linkGraft` made the name. */
  unlinkGraft(directory: Inode, name: ByteString): boolean {
    const grafts = this.grafts.get(directory) ?? [];
    const index = grafts.findIndex((graft) => graft.isLink && graft.name === name);
    if (index >= 0) grafts.splice(index, 1);
    return index >= 0;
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

  hasGraft(directory: Inode, name: ByteString): boolean {
    return this.grafted(directory, name) !== undefined;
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
    const found = this.grafted(directory, name) ?? directory.lookup(name);
    return found && (this.covers.get(found) ?? found);
  }

  /** pwd climbs by ".." and looks for where it came from, so `climbedFrom` is shown even if it is not listed. */
  entries(directory: Inode, climbedFrom?: Inode): readonly DirectoryEntry[] {
    const entries = this.graftedEntries(directory, climbedFrom);
    const offer = this.offers.get(directory);
    if (!offer) return entries;
    const names = [...offer.names].filter((name) => !this.lookup(directory, name));
    return [...entries, ...names.map((name) => ({ name, ino: offer.find(name).ino }))];
  }

  private grafted(directory: Inode, name: ByteString): Inode | undefined {
    const grafts = this.grafts.get(directory);
    return (
      grafts?.find((graft) => graft.name === name) ?? grafts?.find((graft) => graft.listedName === name)
    )?.inode;
  }

  private graftedEntries(directory: Inode, climbedFrom: Inode | undefined): readonly DirectoryEntry[] {
    const grafts = this.grafts.get(directory);
    if (!grafts) return directory.entries();
    const own = directory.entries().filter(({ name }) => !this.hasGraft(directory, name));
    const shown = grafts.filter(({ isListed, inode }) => isListed || inode === climbedFrom);
    // Right after "." and "..", so that their slots stay put as the directory grows.
    return own.toSpliced(
      2,
      0,
      ...shown.map(({ listedName, inode }) => ({ name: listedName, ino: inode.ino })),
    );
  }
}
