import type { ByteString } from '../base/bytes.js';
import type { HostLocks } from './locks.js';

/** Times are seconds since 1970, with fractions. */
export interface HostStatus {
  /** Some hosts give one file one device when asked by name, and another when asked by descriptor. */
  readonly device: string;
  /** Undefined on a host that does not number its files. */
  readonly inodeNumber: string | undefined;
  readonly kind: 'file' | 'directory' | 'symlink' | 'other';
  /** The low 12 bits of the mode. */
  readonly permissions: number;
  readonly links: number;
  readonly size: number;
  readonly atime: number;
  readonly mtime: number;
  readonly ctime: number;
}

/** A file open for 'write' can be read too. */
export type HostAccess = 'read' | 'write' | 'append';

export interface HostFile {
  status(): HostStatus;
  read(position: number, target: Uint8Array): number;
  /** May be short. A file open for 'append' takes no position. */
  write(position: number | undefined, source: Uint8Array): number;
  resize(size: number): void;
  setPermissions(permissions: number): void;
  setTimes(atime: number, mtime: number): void;
  sync(): void;
  /** Also drops its locks. */
  close(): void;
}

export interface HostSpace {
  readonly freeBytes: number;
  readonly freeFiles: number;
}

/** A tree of files outside the guest. Paths are the host's own bytes, parted by "/". Failures are thrown Errnos. */
export interface HostFiles {
  /** What a user may type in place of "/". Of the calls, only `realPath` takes it. */
  readonly typedSeparator?: string;
  /** Of a symbolic link itself; undefined if there is no such file. */
  status(path: ByteString): HostStatus | undefined;
  /** Absolute and free of symbolic links; undefined if it leads nowhere. */
  realPath(path: ByteString): ByteString | undefined;
  /** Without "." and "..". */
  list(path: ByteString): ByteString[];
  /** Never waits, and never follows a symbolic link in the last name. */
  open(path: ByteString, access: HostAccess): HostFile;
  /** Makes a file where nothing is, not even a symbolic link, and opens it for 'write'. */
  create(path: ByteString, permissions: number): HostFile;
  makeDirectory(path: ByteString, permissions: number): void;
  removeDirectory(path: ByteString): void;
  link(existing: ByteString, path: ByteString): void;
  readSymbolicLink(path: ByteString): ByteString;
  makeSymbolicLink(target: ByteString, path: ByteString): void;
  /**
   * The name is free at once, even if the file is open. A host that cannot remove an open file keeps it out of
   * sight until it closes: in the directory `refuge` if that is given and will do, and otherwise in its own.
   */
  unlink(path: ByteString, refuge?: ByteString): void;
  rename(from: ByteString, to: ByteString): void;
  setPermissions(path: ByteString, permissions: number): void;
  setTimes(path: ByteString, atime: number, mtime: number): void;
  /** Makes the names in a directory durable, where the host can. */
  syncDirectory(path: ByteString): void;
  space(path: ByteString): HostSpace;
  /** Absent where no other command can reach the files. Answers undefined, after a warning, if the host has none. */
  locksOf?(file: HostFile, warn: (message: string) => void): HostLocks | undefined;
  /** Until the answer is called, this command and any other that announces the same path each get `onRival`. */
  announceUse?(path: ByteString, onRival: () => void): () => void;
  /** Takes a lock file for this command alone, until it ends or calls the answer. Undefined if it is taken. */
  claim(path: ByteString): (() => void) | undefined;
}
