// XENIX's file system on a disk. super-block.ts, disk-inode.ts, directory.ts and block-map.ts are its structures, and
// two things are built on them. tree.ts only reads, and salvages what it can of a damaged image. This file is the
// driver behind mount(S), which writes too: mounted-inode.ts, over file-blocks.ts and the free lists of allocator.ts.

import { EIO, EUCLEAN } from '../../abi/errno.js';
import { isDirectory } from '../../abi/file-modes.js';
import type { Clock } from '../../host/clock.js';
import type { WritableDisk } from '../../host/disk.js';
import type { NewFile, Store, StoreUsage } from '../../vfs/inode.js';
import { SECTOR_SIZE } from '../medium.js';
import { Allocator, writeExactly } from './allocator.js';
import {
  ADDRESS_COUNT,
  type DiskInode,
  encodeInode,
  hasBlocks,
  hasDeviceNumber,
  inodePosition,
  isInUse,
  readInode,
} from './disk-inode.js';
import { FileBlocks } from './file-blocks.js';
import { type InodeTable, MountedInode } from './mounted-inode.js';
import { readSuperBlock, ROOT_INODE, type SuperBlock } from './super-block.js';

export interface MountOptions {
  readonly dev: number;
  readonly readOnly: boolean;
  readonly clock: Pick<Clock, 'now'>;
}

/** The super-block is marked as in use for as long as it is mounted, and brought up to date at each sync. */
class MountedFileSystem implements InodeTable {
  readonly dev: number;
  readonly readOnly: boolean;
  readonly blocks: FileBlocks;
  readonly root: MountedInode;
  private readonly clock: MountOptions['clock'];
  private readonly allocator: Allocator;
  private readonly inodes = new Map<number, MountedInode>();

  constructor(
    private readonly disk: WritableDisk,
    private readonly superBlock: SuperBlock,
    options: MountOptions,
  ) {
    ({ dev: this.dev, readOnly: this.readOnly, clock: this.clock } = options);
    this.allocator = new Allocator(disk, superBlock);
    this.blocks = new FileBlocks(disk, superBlock.geometry, this.allocator);
    this.root = this.inode(ROOT_INODE);
    if (!isDirectory(this.root.attributes().mode)) throw EUCLEAN;
    superBlock.clean = false;
    this.sync();
  }

  now(): number {
    return Math.floor(this.clock.now() / 1000);
  }

  inode(ino: number): MountedInode {
    const known = this.inodes.get(ino);
    if (known) return known;
    const stored = readInode(this.disk, this.superBlock.geometry, ino);
    if (!isInUse(stored)) throw EIO;
    return this.remember(ino, stored);
  }

  newInode({ mode, uid, gid, rdev }: NewFile): MountedInode {
    const addresses = Array.from({ length: ADDRESS_COUNT }, () => 0);
    if (hasDeviceNumber(mode)) addresses[0] = rdev;
    const time = this.now();
    const stored = { mode, links: 0, uid, gid, size: 0, addresses, atime: time, mtime: time, ctime: time };
    const ino = this.allocator.takeInode();
    this.save(ino, stored);
    return this.remember(ino, stored);
  }

  save(ino: number, stored: DiskInode): void {
    writeExactly(this.disk, inodePosition(this.superBlock.geometry, ino), encodeInode(stored));
  }

  free(ino: number, stored: DiskInode): void {
    this.inodes.delete(ino);
    this.allocator.freeInode(ino);
    stored.size = 0;
    if (hasBlocks(stored.mode)) this.blocks.trim(stored);
  }

  usage(): StoreUsage {
    const { superBlock } = this;
    return {
      freeBlocks: superBlock.freeBlocks * (superBlock.geometry.blockSize / SECTOR_SIZE),
      freeInodes: superBlock.freeInodes,
      name: superBlock.label('name'),
      pack: superBlock.label('pack'),
    };
  }

  sync(): void {
    if (this.readOnly || this.superBlock.clean) return;
    this.writeSuperBlock();
  }

  close(): void {
    if (this.readOnly || this.superBlock.clean) return;
    for (const inode of this.inodes.values()) inode.abandon();
    // Everything else is durable before the mark that says so.
    this.disk.sync();
    this.superBlock.clean = true;
    this.writeSuperBlock();
  }

  private writeSuperBlock(): void {
    this.superBlock.time = this.now();
    writeExactly(this.disk, this.superBlock.position, this.superBlock.bytes);
    this.disk.sync();
  }

  private remember(ino: number, stored: DiskInode): MountedInode {
    const inode = new MountedInode(this, ino, stored);
    this.inodes.set(ino, inode);
    return inode;
  }
}

/** The driver behind mount(S). Closing the store unmounts it, and leaves the disk open. */
export function mountFileSystem(disk: WritableDisk, options: MountOptions): Store {
  const superBlock = readSuperBlock(disk);
  // The real kernel gives this for no file system at all too, and even when asked only to read.
  if (!superBlock?.clean) throw EUCLEAN;
  return new MountedFileSystem(disk, superBlock, options);
}
