import { constants } from 'node:fs';
import { ENOENT, ENOTDIR } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { HostAccess, HostFile, HostFiles, HostSpace, HostStatus } from '../../host/files.js';
import type { FileCalls, Stats } from '../../host/volume.js';
import { onHost, toErrno } from './files-errors.js';

const { O_RDONLY, O_RDWR, O_WRONLY, O_APPEND, O_CREAT, O_EXCL, O_NOFOLLOW, O_NONBLOCK, S_IFMT } = constants;
const OPEN_FLAGS = { read: O_RDONLY, write: O_RDWR, append: O_WRONLY | O_APPEND };
const KINDS: Readonly<Record<number, HostStatus['kind']>> = {
  [constants.S_IFREG]: 'file',
  [constants.S_IFDIR]: 'directory',
  [constants.S_IFLNK]: 'symlink',
};

function toStatus(stats: Stats): HostStatus {
  const mode = Number(stats.mode);
  return {
    device: String(stats.dev),
    inodeNumber: stats.ino > 0 ? String(stats.ino) : undefined,
    kind: KINDS[mode & S_IFMT] ?? 'other',
    permissions: mode & ~S_IFMT,
    links: Number(stats.nlink),
    size: Number(stats.size),
    atime: Number(stats.atimeMs) / 1000,
    mtime: Number(stats.mtimeMs) / 1000,
    ctime: Number(stats.ctimeMs) / 1000,
  };
}

/** Asks again, in the slower big integers, only for an inode number that a double would round. */
function exactly<Answer extends Stats | undefined>(ask: (bigint: boolean) => Answer): Answer {
  const stats = ask(false);
  return stats && stats.ino > Number.MAX_SAFE_INTEGER ? ask(true) : stats;
}

const toDate = (seconds: number): Date => new Date(seconds * 1000);

function unlessMissing<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch (error) {
    const errno = toErrno(error);
    if (errno === ENOENT || errno === ENOTDIR) return undefined;
    throw errno;
  }
}

export class DescriptorFile implements HostFile {
  constructor(
    private readonly calls: FileCalls<never>,
    readonly descriptor: number,
  ) {}

  status(): HostStatus {
    return toStatus(onHost(() => exactly((bigint) => this.calls.fstatSync(this.descriptor, { bigint }))));
  }

  read(position: number, target: Uint8Array): number {
    return onHost(() => this.calls.readSync(this.descriptor, target, 0, target.length, position));
  }

  write(position: number | undefined, source: Uint8Array): number {
    return onHost(() => this.calls.writeSync(this.descriptor, source, 0, source.length, position));
  }

  resize(size: number): void {
    onHost(() => this.calls.ftruncateSync(this.descriptor, size));
  }

  setPermissions(permissions: number): void {
    onHost(() => this.calls.fchmodSync(this.descriptor, permissions));
  }

  setTimes(atime: number, mtime: number): void {
    onHost(() => this.calls.futimesSync(this.descriptor, toDate(atime), toDate(mtime)));
  }

  sync(): void {
    onHost(() => this.calls.fsyncSync(this.descriptor));
  }

  close(): void {
    onHost(() => this.calls.closeSync(this.descriptor));
  }
}

/** HostFiles over calls in the style of node:fs. A subclass says how names are spelt. */
export abstract class FilesAdapter<Path> implements HostFiles {
  constructor(private readonly calls: FileCalls<Path>) {}

  protected abstract spell(path: ByteString): Path;
  protected abstract resolve(path: Path): ByteString;
  protected abstract linkTarget(path: Path): ByteString;
  protected abstract namesIn(path: Path): ByteString[];
  abstract syncDirectory(path: ByteString): void;
  abstract space(path: ByteString): HostSpace;
  abstract claim(path: ByteString): (() => void) | undefined;

  status(path: ByteString): HostStatus | undefined {
    const stats = unlessMissing(() =>
      exactly((bigint) => this.calls.lstatSync(this.spell(path), { throwIfNoEntry: false, bigint })),
    );
    return stats && toStatus(stats);
  }

  realPath(path: ByteString): ByteString | undefined {
    return unlessMissing(() => this.resolve(this.spell(path)));
  }

  list(path: ByteString): ByteString[] {
    return onHost(() => this.namesIn(this.spell(path)));
  }

  open(path: ByteString, access: HostAccess): DescriptorFile {
    return this.openWith(path, OPEN_FLAGS[access] | O_NOFOLLOW | O_NONBLOCK);
  }

  create(path: ByteString, permissions: number): DescriptorFile {
    return this.openWith(path, O_RDWR | O_CREAT | O_EXCL, permissions);
  }

  makeDirectory(path: ByteString, permissions: number): void {
    onHost(() => this.calls.mkdirSync(this.spell(path), permissions));
  }

  removeDirectory(path: ByteString): void {
    onHost(() => this.calls.rmdirSync(this.spell(path)));
  }

  link(existing: ByteString, path: ByteString): void {
    onHost(() => this.calls.linkSync(this.spell(existing), this.spell(path)));
  }

  readSymbolicLink(path: ByteString): ByteString {
    return onHost(() => this.linkTarget(this.spell(path)));
  }

  makeSymbolicLink(target: ByteString, path: ByteString): void {
    onHost(() => this.calls.symlinkSync(this.spell(target), this.spell(path)));
  }

  unlink(path: ByteString): void {
    onHost(() => this.calls.unlinkSync(this.spell(path)));
  }

  rename(from: ByteString, to: ByteString): void {
    onHost(() => this.calls.renameSync(this.spell(from), this.spell(to)));
  }

  setPermissions(path: ByteString, permissions: number): void {
    onHost(() => this.calls.chmodSync(this.spell(path), permissions));
  }

  setTimes(path: ByteString, atime: number, mtime: number): void {
    onHost(() => this.calls.utimesSync(this.spell(path), toDate(atime), toDate(mtime)));
  }

  protected openWith(path: ByteString, flags: number, permissions?: number): DescriptorFile {
    const descriptor = onHost(() => this.calls.openSync(this.spell(path), flags, permissions));
    return new DescriptorFile(this.calls, descriptor);
  }
}
