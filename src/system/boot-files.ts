// The files that XENIX writes afresh as it boots and as people log in. They describe this run alone, so they lie
// over whatever a root has by those names, and are never saved.
import { encode } from '../abi/layout.js';
import { MNTTAB } from '../abi/system-files.js';
import type { Kernel } from '../process/kernel.js';
import type { Inode } from '../vfs/inode.js';
import { graftAt } from './grafting.js';
import { treeDirectory, treeFile } from './skeleton.js';
import type { Storage } from './storage.js';

export function ownFile(storage: Storage, bytes: Uint8Array): Inode {
  return storage.memory([treeDirectory(0o755, { file: treeFile(0o644, () => bytes) })]).root.lookup('file')!;
}

export function addMountList({ vfs, calendar }: Kernel, storage: Storage): void {
  const root = encode(MNTTAB, { device: 'root', directory: '/', time: calendar.seconds() });
  graftAt(vfs, storage, ['etc', 'mnttab'], ownFile(storage, root));
}
