// A small disk for the cases that mount one, fill one or damage one.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanFlagAt, inodeAt, makeFileSystem } from '../media/make-file-system.js';
import { given } from './cases.js';
import { opened, untilItFails, valueOf } from './steps.js';
import { folderForCase, root, system } from './world.js';

export const DISK = '/dev/fd0';
export const PROTECTED_DISK = '/dev/fd1';
/** A device number that has no driver. */
export const NO_DEVICE = 0x7f00;

/** Positions on the disk. */
export const CLEAN_MARK = cleanFlagAt();
export const FREE_INODES = 1024 + 0x26e;
const FIRST_ADDRESS = 12;

const { image } = makeFileSystem({ note: 'on the disk' }, { blocks: 24, inodes: 16 });
let folder;

/** Both disks hold the file `note`. Neither is mounted yet, and /mnt is empty. */
export const withDisk = given(() => {
  folder = folderForCase();
  const devices = [DISK, PROTECTED_DISK].map((guest, index) => {
    const host = join(folder, String(index));
    writeFileSync(host, image);
    return { guest, host, readOnly: guest === PROTECTED_DISK };
  });
  return { devices, files: { '/mnt/': {} } };
});

export const diskImage = () => readFileSync(join(folder, '0'));
export const mounted = () => root.mount(DISK, '/mnt');

export async function overwrite(position, bytes) {
  const fd = await opened(root, DISK);
  await root.lseek(fd, position);
  await root.write(fd, Uint8Array.from(bytes));
  await root.close(fd);
}

export async function useUpInodes() {
  await mounted();
  await untilItFails((count) => root.mknod(`/mnt/${count}`, 0o644));
}

/** Answers the write to /mnt/big that failed. */
export async function useUpBlocks() {
  await mounted();
  const fd = await valueOf(root.creat('/mnt/big', 0o644));
  return untilItFails(() => root.write(fd, new Uint8Array(1024).fill(1)));
}

/** Mounts the disk with the first block of `note` far past its end. */
export async function damageNote() {
  await mounted();
  const { ino } = system.files.stat('/mnt/note');
  await root.umount(DISK);
  await overwrite(inodeAt(ino) + FIRST_ADDRESS, [0xff, 0xff, 0x7f]);
  await mounted();
}
