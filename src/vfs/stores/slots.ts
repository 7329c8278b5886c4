import type { ByteString } from '../../base/bytes.js';
import type { DirectoryEntry, Inode } from '../inode.js';

const ENTRY_SIZE = 16;

class Slot<File extends Inode> implements DirectoryEntry {
  constructor(
    public name: ByteString,
    public file: File | undefined,
  ) {}

  get ino(): number {
    return this.file?.ino ?? 0;
  }
}

/** A directory's entries, laid out as on a XENIX disk: none ever moves, and a new one takes the first gap. */
export class Slots<File extends Inode = Inode> {
  private readonly slots: Slot<File>[] = [];
  private readonly positions = new Map<ByteString, number>();
  private noGapBefore = 0;

  get entries(): readonly DirectoryEntry[] {
    return this.slots;
  }

  get byteSize(): number {
    return this.slots.length * ENTRY_SIZE;
  }

  get(name: ByteString): File | undefined {
    const position = this.positions.get(name);
    return position === undefined ? undefined : this.slots[position].file;
  }

  set(name: ByteString, file: File): void {
    const position = this.positions.get(name) ?? this.firstGap();
    this.slots[position] = new Slot(name, file);
    this.positions.set(name, position);
  }

  delete(name: ByteString): void {
    const position = this.positions.get(name);
    if (position === undefined) return;
    this.slots[position].file = undefined;
    this.positions.delete(name);
    this.noGapBefore = Math.min(this.noGapBefore, position);
  }

  /** Comes to hold exactly `files`, leaving the names that stay where they are. */
  replaceAll(files: ReadonlyMap<ByteString, File>): void {
    for (const name of this.positions.keys()) if (!files.has(name)) this.delete(name);
    for (const [name, file] of files) this.set(name, file);
  }

  *[Symbol.iterator](): Iterator<[ByteString, File]> {
    for (const { name, file } of this.slots) if (file) yield [name, file];
  }

  private firstGap(): number {
    if (this.positions.size === this.slots.length) return this.slots.length;
    while (this.slots[this.noGapBefore].file) this.noGapBefore++;
    return this.noGapBefore;
  }
}
