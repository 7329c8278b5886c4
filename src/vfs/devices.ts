import { EINVAL, ENXIO, EROFS } from '../abi/errno.js';
import { fileType } from '../abi/file-modes.js';
import type { Channel } from '../base/channel.js';
import type { Sleeping } from '../base/wait-queue.js';
import type { WritableDisk } from '../host/disk.js';

export interface Opener {
  /** What /dev/tty means to it. */
  readonly terminal: { readonly channel: Channel } | undefined;
}

export interface Device {
  open(opener: Opener, writes: boolean): Channel;
  /**
   * Called before each open or mount, which waits while a drive takes up a file that was replaced, or a line for its
   * carrier. `mayWait` is off for O_NDELAY.
   */
  prepare?(mayWait?: boolean): Sleeping<void>;
  /** Present on one that mount(S) can use. */
  readonly disk?: WritableDisk;
  readonly readOnly?: boolean;
}

export function deviceNumber(major: number, minor: number): number {
  return (major << 8) | minor;
}

/** A device node reaches a driver here or nothing, whoever made the node. */
export class DeviceTable {
  private readonly drivers = new Map<number, Device>();

  register(mode: number, rdev: number, device: Device): void {
    this.drivers.set(fileType(mode) * 0x10000 + rdev, device);
  }

  find(mode: number, rdev: number): Device {
    const device = this.drivers.get(fileType(mode) * 0x10000 + rdev);
    if (!device) throw ENXIO;
    return device;
  }

  syncDisks(): void {
    for (const { disk, readOnly } of this.drivers.values()) if (!readOnly) disk?.sync();
  }
}

export const NULL_CHANNEL: Channel = {
  read: () => 0,
  write: (source) => source.length,
  size: () => 0,
  ioctl() {
    throw EINVAL;
  },
};

export const CONTROLLING_TERMINAL: Device = {
  open({ terminal }) {
    if (!terminal) throw ENXIO;
    return terminal.channel;
  },
};

export function diskDevice(disk: WritableDisk, readOnly: boolean): Device {
  const channel: Channel = {
    read: (target, position) => (position < disk.size ? disk.read(position, target) : 0),
    write(source, position) {
      if (position >= disk.size) throw ENXIO;
      return disk.write(position, source);
    },
    size: () => disk.size,
  };
  return {
    disk,
    readOnly,
    open(_opener, writes) {
      if (writes && readOnly) throw EROFS;
      return channel;
    },
  };
}
