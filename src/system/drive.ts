import { EIO, ENXIO } from '../abi/errno.js';
import { decodeUtf8, encodeUtf8 } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import { type Sleeping, WaitQueue } from '../base/wait-queue.js';
import type { WritableDisk } from '../host/disk.js';
import type { Host } from '../host/host.js';
import { attempt } from '../vfs/stores/host-helpers.js';

/** A host file that is open, with the one or more floppies that it holds. */
export interface FloppyFile {
  /** Without any "@N". */
  readonly path: string;
  readonly floppies: readonly { readonly name: string; readonly disk: WritableDisk }[];
  /** Such a file is plain, and its times change with our own writes. */
  readonly isWritable: boolean;
  close(): void;
}

export interface DriveFiles {
  readonly host: Host;
  /** Throws an InputError for a file that cannot be used. */
  load(word: string): FloppyFile | Promise<FloppyFile>;
  warn(message: string): void;
}

/** One entry of the drive's list. */
interface Slot {
  readonly word: string;
  /** Absent while the host has nothing there that will do. */
  readonly file: Pick<FloppyFile, 'floppies'> | undefined;
  /** Absent where there is no host file to follow. */
  follow?(): Sleeping<void>;
}

class FileSlot implements Slot {
  private readonly settled = new WaitQueue(true);
  private isLoading = false;
  file: FloppyFile | undefined;
  private stamp: string | undefined;
  private readonly path: string;
  private readonly part: string;

  constructor(
    readonly word: string,
    file: FloppyFile,
    private readonly files: DriveFiles,
  ) {
    this.file = file;
    this.part = word.slice(file.path.length);
    // The host's current directory may change. The last step is kept, as it may be a link that is moved.
    const [, folder, name] = /^(.*[/\\])?(.*)$/s.exec(file.path)!;
    const home = this.realPath(folder ?? '.');
    this.path = home === undefined ? file.path : `${decodeUtf8(home).replace(/\/$/, '')}/${name}`;
    this.stamp = this.stampNow();
  }

  *follow(): Sleeping<void> {
    if (this.isStale) void this.reload();
    while (this.isLoading) yield this.settled;
  }

  private get isStale(): boolean {
    return !this.isLoading && (!this.file || this.stamp !== this.stampNow());
  }

  private async reload(): Promise<void> {
    const { files } = this;
    this.isLoading = true;
    // First, or our own claim on the file would be in the way.
    this.file?.close();
    this.file = undefined;
    try {
      this.file = await files.load(this.path + this.part);
      this.stamp = this.stampNow();
    } catch (error) {
      files.warn(`the drive is empty: ${error instanceof InputError ? error.message : String(error)}`);
    } finally {
      this.isLoading = false;
      this.settled.wakeAll();
    }
  }

  private realPath(path: string): string | undefined {
    return attempt(() => this.files.host.files.realPath(encodeUtf8(path)));
  }

  private stampNow(): string | undefined {
    const real = this.realPath(this.path);
    const status = real === undefined ? undefined : attempt(() => this.files.host.files.status(real));
    if (!status) return undefined;
    const { device, inodeNumber, size, mtime, ctime } = status;
    return [device, inodeNumber, size, ...(this.file?.isWritable ? [] : [mtime, ctime])].join();
  }
}

/** A disk drive: the floppy that is in it now, out of a list of one or more. */
export class Drive implements WritableDisk {
  private slotIndex = 0;
  private indexInSlot = 0;

  /** Empty unless given slots. */
  constructor(
    readonly guestPath: string,
    private slots: readonly Slot[] = [{ word: '', file: { floppies: [] } }],
  ) {}

  /** Opens them all, so that a wrong name is found before the installer asks for it. */
  static async create(
    guestPath: string,
    list: readonly (string | FloppyFile)[],
    files: DriveFiles,
  ): Promise<Drive> {
    const slots: Slot[] = [];
    for (const entry of list)
      slots.push(
        typeof entry === 'string'
          ? new FileSlot(entry, await files.load(entry), files)
          : { word: entry.path, file: entry },
      );
    return new Drive(guestPath, slots);
  }

  get count(): number {
    return this.countBefore(this.slots.length);
  }

  /** Of the floppy that is in it, from 1. */
  get number(): number {
    return this.countBefore(this.slotIndex) + this.indexInSlot + 1;
  }

  get floppyName(): string {
    return this.floppy?.name ?? this.slots[this.slotIndex].word;
  }

  get size(): number {
    return this.floppy?.disk.size ?? 0;
  }

  read(position: number, target: Uint8Array): number {
    return this.disk.read(position, target);
  }

  write(position: number, source: Uint8Array): number {
    return this.disk.write(position, source);
  }

  sync(): void {
    for (const { file } of this.slots) for (const { disk } of file?.floppies ?? []) disk.sync();
  }

  /** As in a real drive, a program that has it open reads the new one from then on. */
  next(): void {
    if (++this.indexInSlot < (this.slots[this.slotIndex].file?.floppies.length ?? 1)) return;
    this.slotIndex = (this.slotIndex + 1) % this.slots.length;
    this.indexInSlot = 0;
  }

  /** In place of its list. With none, it is empty. */
  insert(floppies: FloppyFile['floppies']): void {
    this.slots = [{ word: '', file: { floppies } }];
    this.slotIndex = this.indexInSlot = 0;
  }

  /** Takes up the host file anew if it has been replaced. Throws ENXIO if that leaves the drive empty. */
  *followFile(): Sleeping<void> {
    const slot = this.slots[this.slotIndex];
    if (slot.follow) yield* slot.follow();
    if (slot.file && !this.floppy) this.indexInSlot = 0;
    if (!this.floppy) throw ENXIO;
  }

  private get floppy(): FloppyFile['floppies'][number] | undefined {
    return this.slots[this.slotIndex].file?.floppies[this.indexInSlot];
  }

  private get disk(): WritableDisk {
    if (!this.floppy) throw EIO;
    return this.floppy.disk;
  }

  private countBefore(end: number): number {
    return this.slots.slice(0, end).reduce((count, { file }) => count + (file?.floppies.length ?? 1), 0);
  }
}
