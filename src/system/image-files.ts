import { EROFS } from '../abi/errno.js';
import type { ImageFile, WritableDisk } from '../host/disk.js';
import type { Host } from '../host/host.js';
import { deviceDisk, writableDeviceDisk } from '../media/device-disk.js';
import { openMedia } from '../media/open-media.js';
import type { TreeNode } from '../vfs/tree.js';

/** The host files that a system reads as images or uses as devices. */
export class ImageFiles {
  private readonly opened: { close(): void }[] = [];
  private readonly writable: ImageFile[] = [];

  constructor(
    private readonly host: Host,
    private readonly report: (problem: string) => void,
  ) {}

  tree(paths: readonly string[]): TreeNode {
    return openMedia(
      paths.map((path) => this.open(path, false)),
      this.report,
    );
  }

  disk(path: string, readOnly: boolean): WritableDisk {
    if (!readOnly) return writableDeviceDisk(this.openToWrite(path));
    const disk = deviceDisk(this.open(path, false), this.report);
    return {
      size: disk.size,
      read: (position, target) => disk.read(position, target),
      write() {
        throw EROFS;
      },
      sync() {},
    };
  }

  close(): void {
    for (const file of this.opened.splice(0)) file.close();
  }

  /** A file is claimed once, however many of its divisions are devices. */
  private openToWrite(path: string): ImageFile {
    const known = this.writable.find(({ name, part }) => part !== undefined && path.startsWith(`${name}@`));
    const other = known && this.open(path, false);
    if (other && other.name === known.name) return { ...other, disk: known.disk };
    const image = this.open(path, true);
    this.writable.push(image);
    return image;
  }

  private open(path: string, writable: boolean): ImageFile {
    const image = this.host.openImage(path, writable);
    this.opened.push(image.disk);
    return image;
  }
}
