/** Bytes with random access and a fixed size: a host file, a partition, an unpacked image. */
export interface Disk {
  readonly size: number;
  /** Fills `target`, short only at the end of the disk. Throws EIO for an unreadable sector. */
  read(position: number, target: Uint8Array): number;
}

export interface WritableDisk extends Disk {
  /** Short only at the end of the disk. */
  write(position: number, source: Uint8Array): number;
  sync(): void;
}

/** A host file that is open as a disk. */
export interface ImageFile {
  readonly name: string;
  /** The partition or division that was asked for, as in `disk.img@2`. */
  readonly part?: string;
  readonly disk: WritableDisk & { close(): void };
}
