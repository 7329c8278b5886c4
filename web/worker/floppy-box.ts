import { InputError } from '../../src/base/input-error.js';
import type { Disk, WritableDisk } from '../../src/host/disk.js';
import { deviceDisk } from '../../src/media/device-disk.js';
import { MAX_FLOPPY_BYTES } from '../../src/media/limits.js';
import { SECTOR_SIZE, tryRead } from '../../src/media/medium.js';
import { imagesInFile, imagesInFiles } from '../../src/media/piles/find-images.js';
import { lastName } from '../../src/media/piles/looks.js';
import { compareNames } from '../../src/base/name-order.js';
import type { MediaSource } from '../../src/media/volumes.js';
import { Drive } from '../../src/system/drive.js';
import type { Installation } from '../../src/system/installation.js';
import type { Download, Tell } from '../messages.js';
import type { Disks } from './chosen-files.js';

/** The PC/AT's, which every release can use. */
const BLANK_SIZE = 1200 * 1024;

/** A page cannot write to the user's file, so the first write makes a copy in memory. */
class Floppy implements WritableDisk {
  /** Since it was last downloaded. */
  isChanged = false;
  readonly size: number;
  private copy: Uint8Array<ArrayBuffer> | undefined;

  constructor(
    readonly name: string,
    private readonly original: Disk,
    private readonly onChange: () => void,
    private readonly warn: (message: string) => void,
  ) {
    this.size = original.size;
  }

  read(position: number, target: Uint8Array): number {
    if (!this.copy) return this.original.read(position, target);
    const part = this.copy.subarray(position, position + target.length);
    target.set(part);
    return part.length;
  }

  write(position: number, source: Uint8Array): number {
    const target = (this.copy ??= this.bytes()).subarray(position, position + source.length);
    target.set(source.subarray(0, target.length));
    if (!this.isChanged) {
      this.isChanged = true;
      this.onChange();
    }
    return target.length;
  }

  sync(): void {}

  bytes(): Uint8Array<ArrayBuffer> {
    if (this.copy) return this.copy;
    const bytes = new Uint8Array(this.size);
    let unreadable = 0;
    for (let at = 0; at < this.size; at += SECTOR_SIZE) {
      const sector = tryRead(this.original, at, Math.min(SECTOR_SIZE, this.size - at));
      if (sector) bytes.set(sector, at);
      else unreadable++;
    }
    if (unreadable > 0)
      this.warn(`${this.name}: its copy has zeros for the unreadable sectors, ${unreadable} in all`);
    return bytes;
  }
}

/** /dev/fd0, and the floppies that the user has to put in it: at first, those that the system was opened from. */
export class FloppyBox {
  private readonly drive = new Drive('/dev/fd0');
  private readonly floppies: Floppy[] = [];
  private inserted = -1;
  private readonly warn = (message: string): void => this.tell('notice', message);

  constructor(
    private readonly installation: Installation,
    private readonly tell: Tell,
  ) {
    installation.peripherals.addDrive(this.drive, false);
    const images = installation.storage.rootImages.filter(
      ({ disk, part }) => disk.size <= MAX_FLOPPY_BYTES && !part,
    );
    for (const { name, disk } of images.sort((a, b) => compareNames(a.name, b.name))) this.put(name, disk);
    this.insert(images.length > 0 ? 0 : -1);
  }

  async add(disks: Disks): Promise<void> {
    const search = { report: this.warn, note: this.warn, isForDrive: true };
    const files = [...disks].map(([name, disk]): MediaSource => ({ name, disk }));
    const images = await (files.length === 1 ? imagesInFile(files[0], search) : imagesInFiles(files, search));
    const large = images.find(({ disk }) => disk.size > MAX_FLOPPY_BYTES);
    if (large)
      throw new InputError(`${large.name}: it is too large for a floppy; close this system, and open that`);
    const first = this.floppies.length;
    for (const image of images) this.put(image.name, deviceDisk(image));
    this.insert(first);
  }

  addBlank(): void {
    const zeros = {
      size: BLANK_SIZE,
      read: (at: number, target: Uint8Array) => target.subarray(0, BLANK_SIZE - at).fill(0).length,
    };
    this.put(`blank${this.floppies.length + 1}.img`, zeros);
    this.insert(this.floppies.length - 1);
  }

  insert(index: number): void {
    try {
      this.installation.peripherals.requireUnmounted(this.drive);
      const floppy = this.floppies[(this.inserted = index)];
      this.drive.insert(floppy ? [{ name: floppy.name, disk: floppy }] : []);
    } finally {
      this.report();
    }
  }

  download(index: number): Download {
    const floppy = this.floppies[index];
    this.installation.kernel.vfs.sync();
    const blob = new Blob([floppy.bytes()]);
    floppy.isChanged = false;
    this.report();
    // It is plain now, whatever it came in.
    return { name: `${floppy.name.replace(/(\.\w{1,3}){1,2}$/, '')}.img`, blob };
  }

  private put(name: string, disk: Disk): void {
    this.floppies.push(new Floppy(lastName(name), disk, () => this.report(), this.warn));
  }

  private report(): void {
    const floppies = this.floppies.map(({ name, size, isChanged }) => ({ name, size, isChanged }));
    this.tell('drive', { floppies, inserted: this.inserted });
  }
}
