import { EBUSY, EFAULT, EINVAL, ENOTBLK, ENOTDIR, ENXIO, EROFS, EUCLEAN } from '../../abi/errno.js';
import { fileType, isDirectory, S_IFBLK } from '../../abi/file-modes.js';
import { USTAT } from '../../abi/structures.js';
import type { WritableDisk } from '../../host/disk.js';
import { mountFileSystem } from '../../media/xenix-fs/mount.js';
import type { Inode } from '../../vfs/inode.js';
import type { Vfs } from '../../vfs/vfs.js';
import { existingFile, filled, hexadecimal, int } from '../arguments.js';
import { ROOT_PATH_ERRORS, syscall } from '../declaration.js';
import { MountedDisks } from '../mounted-disks.js';

function blockDevice(vfs: Vfs, node: Inode): { disk: WritableDisk; dev: number; readOnly: boolean } {
  const { mode, rdev } = node.attributes();
  if (fileType(mode) !== S_IFBLK) throw ENOTBLK;
  const { disk, readOnly = false } = vfs.devices.find(mode, rdev);
  if (!disk) throw ENXIO;
  return { disk, dev: rdev, readOnly };
}

export const mount = syscall({
  number: 21,
  args: { device: existingFile, directory: existingFile, flags: int },
  superUserOnly: true,
  errors: [...ROOT_PATH_ERRORS, ENOTBLK, ENXIO, EBUSY, EROFS, EINVAL, EUCLEAN],
  run({ kernel }, { device, directory, flags }) {
    const { vfs } = kernel;
    const { stores } = kernel.service(MountedDisks);
    const { disk, dev, readOnly: writeProtected } = blockDevice(vfs, device);
    const readOnly = (flags & 1) === 1;
    if (!isDirectory(directory.attributes().mode)) throw ENOTDIR;
    if (stores.has(disk) || vfs.activeFile(directory) || vfs.mounts.isMountRoot(directory)) throw EBUSY;
    if (writeProtected && !readOnly) throw EROFS;
    const store = mountFileSystem(disk, { dev, readOnly, clock: kernel.calendar });
    stores.set(disk, store);
    vfs.hold(directory);
    vfs.mounts.cover(directory, store);
  },
});

export const umount = syscall({
  number: 22,
  args: { device: existingFile },
  superUserOnly: true,
  errors: [...ROOT_PATH_ERRORS, ENOTBLK, ENXIO, EINVAL, EBUSY],
  run({ kernel }, { device }) {
    const { vfs } = kernel;
    const { stores } = kernel.service(MountedDisks);
    const { disk } = blockDevice(vfs, device);
    const store = stores.get(disk);
    if (!store) throw EINVAL;
    if (vfs.activeFiles().some(({ inode }) => inode.store === store)) throw EBUSY;
    stores.delete(disk);
    vfs.drop(vfs.mounts.uncover(store));
    store.close();
  },
});

export const ustat = syscall({
  number: 0x239,
  args: { device: hexadecimal, buffer: filled(USTAT) },
  errors: [EINVAL, EFAULT],
  run({ kernel, memory }, { device, buffer }) {
    const store = [...kernel.vfs.mounts.stores].find(({ root }) => root.dev === device);
    if (!store) throw EINVAL;
    const usage = store.usage();
    const freeBlocks = Math.min(usage.freeBlocks, 0x7fffffff);
    memory.store(buffer, USTAT, { ...usage, freeBlocks, freeInodes: Math.min(usage.freeInodes, 0xffff) });
  },
});
