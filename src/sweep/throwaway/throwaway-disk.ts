import type { Disk, ImageFile } from '../../host/disk.js';
import { SECTOR_SIZE } from '../../media/medium.js';
import type { Contents } from '../../vfs/stores/contents.js';
import type { Quota } from '../../vfs/stores/memory/paged-contents.js';
import { copyOnWrite } from './throwaway-node.js';

export interface WrittenDisk extends Disk {
  /** Absent where any may have been. */
  readonly writtenSectors?: ReadonlySet<number>;
}

/** A disk that keeps what is written to it in memory, over one that is open only for reading. */
export class ThrowawayDisk {
  readonly size: number;
  readonly writtenSectors = new Set<number>();
  private readonly contents: Contents;

  constructor(
    private readonly original: ImageFile['disk'],
    quota: Quota,
  ) {
    this.size = original.size;
    this.contents = copyOnWrite(quota, this.size, (position, target) => original.read(position, target));
  }

  read(position: number, target: Uint8Array): number {
    return this.contents.read(position, target);
  }

  write(position: number, source: Uint8Array): number {
    const count = this.contents.write(position, source.subarray(0, Math.max(0, this.size - position)));
    for (let sector = Math.floor(position / SECTOR_SIZE); sector * SECTOR_SIZE < position + count; sector++)
      this.writtenSectors.add(sector);
    return count;
  }

  sync(): void {}

  close(): void {
    this.original.close();
  }
}
