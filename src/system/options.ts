import type { Engine } from '../cpu286/api.js';
import type { Volume } from '../host/volume.js';
import type { XenixVersion } from '../loader/program.js';

export interface FileOptions {
  readonly content?: string | Uint8Array;
  /** 0o644 for a file and 0o755 for a directory unless given. It may include a type, such as S_IFIFO. */
  readonly mode?: number;
  readonly uid?: number;
  readonly gid?: number;
  /** The device number of a special file. */
  readonly rdev?: number;
  /** Seconds since 1970. */
  readonly mtime?: number;
}

/** By guest path. One that ends in "/" is a directory, and missing directories are made. */
export type Files = Readonly<Record<string, string | Uint8Array | FileOptions>>;

/** The path of a host folder, or a memfs volume. */
export type Source = string | Volume;

/** What an image file holds. The name is for messages and for the order of a pile, and may end in "@N". */
export type ImageBytes =
  Uint8Array | ArrayBuffer | { readonly name: string; readonly content: Uint8Array | ArrayBuffer };

/** A disk image or an archive: its host path, or its bytes. */
export type ImageSource = string | ImageBytes;

export interface Mount {
  readonly host: Source | ImageSource;
  readonly guest: string;
  readonly readOnly?: boolean;
}

export interface DeviceFile {
  /** The block device. The character device is beside it, with "r" in front of its name. */
  readonly guest: string;
  /** An image, or the floppies for a drive: a list of images, or a folder or an archive of them. */
  readonly host: ImageSource | readonly ImageSource[];
  readonly readOnly?: boolean;
}

export interface Limits {
  /** Past it, fork gives EAGAIN. */
  readonly processes: number;
  /** In the whole system. Past it, open gives ENFILE. */
  readonly openFiles: number;
  /** Past it, a lock gives ENOLCK, or EDEADLOCK to a XENIX 3 program. */
  readonly locks: number;
  /** Bytes, of which each segment takes 64 KiB. Past it, fork, exec and brkctl give ENOMEM. */
  readonly memory: number;
  /** Files that can be made in each in-memory file system. Past it, making one gives ENOSPC. */
  readonly inodes: number;
}

export const DEFAULT_LIMITS: Limits = {
  processes: 1000,
  openFiles: 1000,
  locks: 1000,
  memory: 256 * 2 ** 20,
  inodes: 200_000,
};
export const DEFAULT_QUOTA = 256 * 2 ** 20;

export interface SystemOptions {
  readonly files?: Files;
  /**
   * Laid over the in-memory root, later over earlier. Folders and volumes are written to, images never.
   * A folder of images, or a list of them within this one, goes in the order of an installation.
   */
  readonly roots?: readonly (Source | ImageSource | readonly ImageSource[])[];
  readonly mounts?: readonly Mount[];
  readonly devices?: readonly DeviceFile[];
  /** A host folder that keeps what would otherwise vanish with the in-memory root. */
  readonly save?: string;
  /** Whose the files of host folders and volumes seem to be. The super-user's unless given. */
  readonly owner?: { readonly uid: number; readonly gid: number };
  /** Bytes of file contents that an in-memory file system holds. Past it, write gives ENOSPC. */
  readonly quota?: number;
  readonly limits?: Partial<Limits>;
  /** How `process` marks its processes unless told. A program file carries its own version. */
  readonly version?: XenixVersion;
  /** A virtual clock, and fixed pids and scheduling, so that two runs are the same. */
  readonly deterministic?: boolean;
  /** Varies the interleaving of processes. Implies `deterministic`. */
  readonly seed?: number;
  /** Where the clock starts. */
  readonly date?: Date;
  /** Leaves programs' date routines as they are: a day ahead since 2000, and in the older ones blind to most of TZ. */
  readonly keepDateBugs?: boolean;
  /** Calls to fail, each like "write:error=ENOSPC:when=3". */
  readonly inject?: readonly string[];
  /** Whether a process that a fault kills writes `core`. */
  readonly core?: boolean;
  readonly engine?: Engine;
  /** Told of damaged media, and of host files that a guest cannot reach. */
  readonly onWarning?: (message: string) => void;
}

export interface ProcessOptions {
  readonly uid?: number;
  readonly gid?: number;
  /** The effective ids, where they differ from the real. */
  readonly euid?: number;
  readonly egid?: number;
  readonly cwd?: string;
}
