import type { WritableDisk } from '../../host/disk.js';
import type { Kernel } from '../../process/kernel.js';
import type { Store } from '../../vfs/inode.js';

export class MountedDisks {
  readonly stores = new Map<WritableDisk, Store>();
}

/** At the end of a run, so that a guest that forgot to unmount still leaves clean file systems. */
export function unmountAll(kernel: Kernel): void {
  const { stores } = kernel.service(MountedDisks);
  for (const store of stores.values()) store.close();
  stores.clear();
}
