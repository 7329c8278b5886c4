import type { ByteString } from '../../base/bytes.js';
import type { Attributes, Inode } from '../inode.js';
import { Slots } from './slots.js';

export interface ListingSource {
  /** Differs once the directory has changed. Cheap. */
  stamp(): string;
  scan(): ReadonlyMap<ByteString, Inode>;
}

/** The slots of a directory that others may change too, scanned only when they have. */
export class Listing {
  private slots: Slots | undefined;
  private stamp: string | undefined;

  constructor(private readonly source: ListingSource) {}

  current(): Slots {
    const slots = (this.slots ??= new Slots());
    const stamp = this.source.stamp();
    if (stamp !== this.stamp) slots.replaceAll(this.source.scan());
    this.stamp = stamp;
    return slots;
  }

  /** A stamp can miss a change within one tick of the clock, so each opening of the directory calls this. */
  expire(): void {
    this.stamp = undefined;
  }

  /** Makes a change of our own to one name, without the cost of a scan. `act` answers its file now. */
  change<File extends Inode | undefined>(name: ByteString, act: () => File): File {
    const wasCurrent = this.stamp !== undefined && this.stamp === this.source.stamp();
    this.expire();
    const file = act();
    if (file) this.slots?.set(name, file);
    else this.slots?.delete(name);
    if (wasCurrent) this.stamp = this.source.stamp();
    return file;
  }
}

/** Every step of a path asks for attributes, but only stat reads the size, which takes a listing. */
export function withLazySize(attributes: Attributes, size: () => number): Attributes {
  const { mode, links, uid, gid, rdev, atime, mtime, ctime } = attributes;
  return {
    mode,
    links,
    uid,
    gid,
    rdev,
    atime,
    mtime,
    ctime,
    get size() {
      return size();
    },
  };
}
