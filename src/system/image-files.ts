import { EROFS } from '../abi/errno.js';
import { InputError } from '../base/input-error.js';
import type { ImageFile, WritableDisk } from '../host/disk.js';
import type { Host } from '../host/host.js';
import { deviceDisk, writableDeviceDisk } from '../media/device-disk.js';
import { openMedia } from '../media/open-media.js';
import {
  imagesInFile,
  imagesInFiles,
  imagesInFolder,
  requireImagesInFolder,
  type Search,
} from '../media/piles/find-images.js';
import { hostFolder } from '../media/piles/folders.js';
import type { MediaSource } from '../media/volumes.js';
import type { TreeNode } from '../vfs/tree.js';
import { inQuarters, withAdvice } from './damage-advice.js';
import { Drive, type FloppyFile } from './drive.js';
import { openImageBytes } from './given-images.js';
import type { DeviceFile, ImageSource } from './options.js';

type HostDisk = ImageFile['disk'];

function writeProtected(source: MediaSource): WritableDisk {
  const disk = deviceDisk(source);
  return {
    size: disk.size,
    read: (position, target) => disk.read(position, target),
    write() {
      throw EROFS;
    },
    sync() {},
  };
}

/** The host files that a system reads as images or uses as devices. */
export class ImageFiles {
  private readonly opened = new Set<HostDisk>();
  private writable: ImageFile[] = [];
  /** By the name of each file that was opened, how the user spelt it, with any @N. */
  private readonly words = new Map<string, string>();
  private unnamedCount = 0;
  private isClosed = false;

  constructor(
    private readonly host: Host,
    private readonly search: Search,
  ) {}

  inFile(image: ImageSource): Promise<MediaSource[]> {
    return imagesInFile(this.open(image), this.search);
  }

  inFiles(images: readonly ImageSource[]): Promise<MediaSource[]> {
    return imagesInFiles(
      images.map((image) => this.open(image)),
      this.search,
    );
  }

  /** Undefined if the folder is a tree. */
  async inFolder(path: string): Promise<MediaSource[] | undefined> {
    const files: ImageFile[] = [];
    const images = await imagesInFolder(this.folder(path, files), this.search);
    if (!images) for (const { disk } of files) this.release(disk);
    return images;
  }

  tree(images: readonly MediaSource[]): TreeNode {
    const { report, note } = this.search;
    return openMedia(images, withAdvice(report, images, this.words), { searching: inQuarters(note) });
  }

  async drive({ guest, host, readOnly = false }: DeviceFile): Promise<Drive> {
    const load = (image: ImageSource): Promise<FloppyFile> | FloppyFile =>
      readOnly ? this.toRead(image) : this.toWrite(image);
    const list: (string | FloppyFile)[] = [];
    for (const image of [host].flat()) {
      if (typeof image !== 'string') list.push(await load(image));
      else
        list.push(...(this.host.pathKind(image) === 'folder' ? await this.floppiesInFolder(image) : [image]));
    }
    return Drive.create(guest, list, { host: this.host, load, warn: this.search.note });
  }

  close(): void {
    this.isClosed = true;
    for (const disk of this.opened) this.release(disk);
  }

  private folder(path: string, opened: ImageFile[]): ReturnType<typeof hostFolder> {
    return hostFolder(this.host, path, (file) => {
      opened.push(this.open(file));
      return opened.at(-1)!.disk;
    });
  }

  /** The paths of the files that hold them, in order. Their damage is reported when they are opened again. */
  private async floppiesInFolder(path: string): Promise<string[]> {
    const files: ImageFile[] = [];
    const problems: string[] = [];
    const report = (problem: string): void => void problems.push(problem);
    const images = await requireImagesInFolder(this.folder(path, files), {
      ...this.search,
      report,
      isForDrive: true,
    });
    for (const { disk } of files) this.release(disk);
    const isAbout = (text: string, file: string): boolean =>
      text === file || [`${file}(`, `${file}:`].some((start) => text.startsWith(start));
    const paths = [
      ...new Set(images.map((image) => files.find(({ name }) => isAbout(image.name, name))!.name)),
    ];
    for (const problem of problems)
      if (!paths.some((file) => isAbout(problem, file))) this.search.report(problem);
    return paths;
  }

  private async toRead(source: ImageSource): Promise<FloppyFile> {
    const file = this.open(source);
    const close = (): void => this.release(file.disk);
    try {
      const images = await imagesInFile(file, { ...this.search, isForDrive: true });
      const floppies = images.map((image) => ({ name: image.name, disk: writeProtected(image) }));
      return { path: file.name, floppies, isWritable: false, close };
    } catch (error) {
      close();
      throw error;
    }
  }

  private toWrite(source: ImageSource): FloppyFile {
    const file = typeof source === 'string' ? this.openToWrite(source) : this.open(source, true);
    const close = (): void => this.release(file.disk);
    try {
      return {
        path: file.name,
        floppies: [{ name: typeof source === 'string' ? source : file.name, disk: writableDeviceDisk(file) }],
        isWritable: true,
        close,
      };
    } catch (error) {
      close();
      throw error;
    }
  }

  /** A file is claimed once, however many of its divisions are devices. */
  private openToWrite(path: string): ImageFile {
    const known = this.writable.find(({ name, part }) => part !== undefined && path.startsWith(`${name}@`));
    const other = known && this.open(path);
    if (other && other.name === known.name) return { ...other, disk: known.disk };
    const image = this.open(path, true);
    this.writable.push(image);
    return image;
  }

  private open(source: ImageSource, writable = false): ImageFile {
    if (this.isClosed) throw new InputError('the system has been shut down');
    if (typeof source !== 'string') return openImageBytes(source, `disk ${++this.unnamedCount}`, writable);
    const image = this.host.openImage(source, writable);
    this.opened.add(image.disk);
    this.words.set(image.name, source);
    return image;
  }

  private release(disk: HostDisk): void {
    this.opened.delete(disk);
    this.writable = this.writable.filter((file) => file.disk !== disk);
    disk.close();
  }
}
