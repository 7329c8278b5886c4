import { ENOSPC } from '../../abi/errno.js';
import type { Store } from '../inode.js';

const FIRST_DEVICE = 0x100;
const LAST_DEVICE = 0x1ff;
/** Of every store's root. XENIX 3's mv climbs ".." until it meets this number. */
export const ROOT_INODE = 2;
const FIRST_INODE = ROOT_INODE + 1;
const ROUND_SIZE = 0x10000;
/** The numbers from here up are kept for directories. */
const FIRST_RESERVED = 0xf000;

export function inodeNumber(serial: number): number {
  return serial % ROUND_SIZE;
}

/**
 * Gives each file of a system a serial number, whose low 16 bits are its st_ino. When those run out
 * they go round again, under a further st_dev for each store. Directories stay in the first round
 * while they can, and share their number with no file, because pwd and mv tell them by it.
 */
export class FileNumbers {
  private next = FIRST_INODE;
  private nextReserved = FIRST_RESERVED;
  private nextDevice = FIRST_DEVICE;
  private readonly freeForFiles: number[] = [];
  private readonly freeForDirectories: number[] = [];
  private readonly directoryNumbers = new Set<number>();
  private readonly devicesByRound = new Map<Store, number[]>();

  take(forDirectory: boolean): number {
    if (!forDirectory) return this.freeForFiles.pop() ?? this.fresh();
    const spent = this.next >= FIRST_RESERVED && this.nextReserved < ROUND_SIZE;
    const serial = this.freeForDirectories.pop() ?? (spent ? this.nextReserved++ : this.fresh());
    if (serial < ROUND_SIZE) this.directoryNumbers.add(serial);
    return serial;
  }

  giveBack(serial: number): void {
    if (serial === ROOT_INODE) return;
    (this.directoryNumbers.has(serial) ? this.freeForDirectories : this.freeForFiles).push(serial);
  }

  deviceOf(store: Store, serial: number): number {
    return (this.devicesOf(store)[Math.floor(serial / ROUND_SIZE)] ??= this.newDevice());
  }

  /** Makes the files of `layers` report the st_dev of `whole`. */
  shareDevices(whole: Store, layers: readonly Store[]): void {
    for (const layer of layers) this.devicesByRound.set(layer, this.devicesOf(whole));
  }

  private devicesOf(store: Store): number[] {
    let devices = this.devicesByRound.get(store);
    if (!devices) this.devicesByRound.set(store, (devices = []));
    return devices;
  }

  private newDevice(): number {
    if (this.nextDevice > LAST_DEVICE) throw ENOSPC;
    return this.nextDevice++;
  }

  private fresh(): number {
    for (;;) {
      const serial = this.next++;
      const ino = inodeNumber(serial);
      if (ino >= FIRST_INODE && ino < FIRST_RESERVED && !this.directoryNumbers.has(ino)) return serial;
    }
  }
}
