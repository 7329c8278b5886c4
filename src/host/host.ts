// All that a system needs of the machine that it runs on. This folder holds interfaces alone: each folder of
// src/platform makes one Host, and whoever creates a system passes it in. What belongs to one run and not to
// the machine (streams, a terminal, a printer) is joined to the system afterwards.
import type { Clock } from './clock.js';
import type { ImageFile } from './disk.js';
import type { HostFiles } from './files.js';
import type { Volume } from './volume.js';

/** Paths are as a user types them. */
export interface Host {
  readonly clock: Clock;
  readonly files: HostFiles;
  /** Gives a function that runs an action once the host has seen to its own events. */
  createDeferrer(): (action: () => void) => void;
  volumeFiles(volume: Volume): HostFiles;
  /** Undefined for a path that is not there, or that cannot be reached. */
  pathKind(path: string): 'folder' | 'file' | undefined;
  /** At most `limit` bytes, so that a device or a huge file does no harm. */
  readFile(path: string, limit: number): Uint8Array;
  openImage(path: string, writable: boolean): ImageFile;
}
