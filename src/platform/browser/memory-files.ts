import { EEXIST, ENOENT, EPERM } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { HostFile, HostFiles, HostSpace, HostStatus } from '../../host/files.js';
import { newQuota, PagedContents, type Quota } from '../../vfs/stores/memory/paged-contents.js';

const MAX_FILES = 60_000;
const UNTIMED = {
  device: '',
  inodeNumber: undefined,
  permissions: 0o777,
  links: 1,
  atime: 0,
  mtime: 0,
  ctime: 0,
};

interface Entry {
  readonly contents: PagedContents;
  /** Undefined once it is removed. */
  path: ByteString | undefined;
}

const absolute = (path: ByteString): ByteString => (path.startsWith('/') ? path : `/${path}`);
const parentOf = (path: ByteString): ByteString => path.slice(0, path.lastIndexOf('/')) || '/';

function unsupported(): never {
  throw EPERM;
}

/**
 * As much of a host's files as a --save folder needs: no links, modes or times, and a file that is removed
 * loses its bytes at once.
 */
export class MemoryFiles implements HostFiles {
  /** Told of each range of a file that is written, added or taken away. */
  onChange: (path: ByteString, start: number, end: number) => void = () => {};
  private readonly entries = new Map<ByteString, Entry>();
  private readonly directories = new Set(['/']);
  private readonly quota: Quota;

  readonly removeDirectory = unsupported;
  readonly link = unsupported;
  readonly readSymbolicLink = unsupported;
  readonly makeSymbolicLink = unsupported;
  readonly setPermissions = unsupported;
  readonly setTimes = unsupported;

  constructor(quotaBytes: number) {
    this.quota = newQuota(quotaBytes, MAX_FILES);
  }

  /** Of every file, by its path. */
  sizes(): Map<ByteString, number> {
    return new Map([...this.entries].map(([path, { contents }]) => [path, contents.size]));
  }

  /** Makes a file of zeros, with any directories above it. */
  restore(path: ByteString, size: number): HostFile {
    for (let above = parentOf(path); above !== '/'; above = parentOf(above)) this.directories.add(above);
    const file = this.create(path);
    file.resize(size);
    return file;
  }

  status(path: ByteString): HostStatus | undefined {
    const entry = this.entries.get(path);
    if (entry) return { ...UNTIMED, kind: 'file', size: entry.contents.size };
    return this.directories.has(path) ? { ...UNTIMED, kind: 'directory', size: 0 } : undefined;
  }

  realPath(path: ByteString): ByteString | undefined {
    return this.status(absolute(path)) && absolute(path);
  }

  list(directory: ByteString): ByteString[] {
    return [...this.directories, ...this.entries.keys()]
      .filter((path) => path !== '/' && parentOf(path) === directory)
      .map((path) => path.slice(path.lastIndexOf('/') + 1));
  }

  open(path: ByteString): HostFile {
    const entry = this.find(path);
    const { contents } = entry;
    return {
      status: () => ({ ...UNTIMED, kind: 'file', size: contents.size }),
      read: (position, target) => contents.read(position, target),
      write: (position = contents.size, source) => {
        const count = contents.write(position, source);
        this.noteChange(entry, position, position + count);
        return count;
      },
      resize: (size) => {
        this.noteChange(entry, Math.min(size, contents.size), contents.size);
        contents.resize(size);
      },
      setPermissions: unsupported,
      setTimes: unsupported,
      sync() {},
      close() {},
    };
  }

  create(path: ByteString): HostFile {
    this.requireFree(path);
    this.entries.set(path, { path, contents: new PagedContents(this.quota, undefined) });
    this.onChange(path, 0, 0);
    return this.open(path);
  }

  makeDirectory(path: ByteString): void {
    this.requireFree(absolute(path));
    this.directories.add(absolute(path));
  }

  unlink(path: ByteString): void {
    this.detach(path).contents.discard();
  }

  rename(from: ByteString, to: ByteString): void {
    const entry = this.detach(from);
    if (this.entries.has(to)) this.unlink(to);
    this.entries.set((entry.path = to), entry);
    this.noteChange(entry, 0, entry.contents.size);
  }

  syncDirectory(): void {}

  space(): HostSpace {
    return { freeBytes: this.quota.freeBytes, freeFiles: Math.max(0, MAX_FILES - this.entries.size) };
  }

  /** Nobody else can reach these files. */
  claim(): () => void {
    return () => {};
  }

  private find(path: ByteString): Entry {
    const entry = this.entries.get(path);
    if (!entry) throw ENOENT;
    return entry;
  }

  private detach(path: ByteString): Entry {
    const entry = this.find(path);
    this.noteChange(entry, 0, entry.contents.size);
    this.entries.delete(path);
    entry.path = undefined;
    return entry;
  }

  private requireFree(path: ByteString): void {
    if (this.status(path)) throw EEXIST;
    if (!this.directories.has(parentOf(path))) throw ENOENT;
  }

  private noteChange({ path }: Entry, start: number, end: number): void {
    if (path !== undefined) this.onChange(path, start, end);
  }
}
