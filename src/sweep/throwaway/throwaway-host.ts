import type { Host } from '../../host/host.js';
import type { HostFiles } from '../../host/files.js';
import type { Volume } from '../../host/volume.js';
import { mediumOf } from '../../media/medium.js';
import type { DeviceFile } from '../../system/options.js';
import { newQuota } from '../../vfs/stores/memory/paged-contents.js';
import { Originals } from './originals.js';
import { ThrowawayDisk, type WrittenDisk } from './throwaway-disk.js';
import { ThrowawayFiles } from './throwaway-files.js';

/** What one run may write to the host's files and disks, all of which is held in memory. */
const QUOTA_BYTES = 2 ** 30;

export interface ThrowawayHost extends Host {
  /** Those that were opened for writing, by name. */
  readonly disks: ReadonlyMap<string, WrittenDisk>;
  /** A device that is given as bytes is written without the host, so each run needs a copy of its own. */
  copyOf(device: DeviceFile): DeviceFile;
}

/** Makes hosts that all start as the real one is, and that cannot change it. */
export class ThrowawayHosts {
  private readonly originals = new Map<Volume | undefined, Originals>();
  /** A file that a run changes must be newer than the host's own, and alike in every run. */
  private readonly now: number;

  constructor(private readonly real: Host) {
    this.now = real.clock.now() / 1000;
  }

  next(): ThrowawayHost {
    const { real } = this;
    const quota = newQuota(QUOTA_BYTES, 0);
    const disks = new Map<string, WrittenDisk>();
    const filesOf = (volume?: Volume): HostFiles =>
      new ThrowawayFiles(this.originalsOf(volume), quota, this.now);
    return {
      disks,
      clock: real.clock,
      files: filesOf(),
      volumeFiles: filesOf,
      createDeferrer: () => real.createDeferrer(),
      pathKind: (path) => real.pathKind(path),
      readFile: (path, limit) => real.readFile(path, limit),
      openImage(path, writable) {
        const image = real.openImage(path, false);
        if (!writable) return image;
        const disk = new ThrowawayDisk(image.disk, quota);
        disks.set(image.name, disk);
        return { ...image, disk };
      },
      copyOf(device) {
        const floppies = [device.host].flat().map((image, index, { length }) => {
          if (typeof image === 'string' || device.readOnly) return image;
          const given = 'content' in image ? image.content : image;
          const content = Uint8Array.from(given instanceof Uint8Array ? given : new Uint8Array(given));
          disks.set(length > 1 ? `floppy ${index + 1} of ${device.guest}` : device.guest, mediumOf(content));
          return 'content' in image ? { ...image, content } : content;
        });
        return { ...device, host: floppies };
      },
    };
  }

  close(): void {
    for (const originals of this.originals.values()) originals.close();
  }

  private originalsOf(volume: Volume | undefined): Originals {
    if (!this.originals.has(volume))
      this.originals.set(volume, new Originals(volume ? this.real.volumeFiles(volume) : this.real.files));
    return this.originals.get(volume)!;
  }
}
