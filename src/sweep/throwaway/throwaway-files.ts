import { EEXIST, EINVAL, EISDIR, ENOENT, ENOTDIR, EPERM } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { HostFile, HostFiles, HostSpace, HostStatus } from '../../host/files.js';
import { joinPath } from '../../vfs/stores/host-helpers.js';
import type { Quota } from '../../vfs/stores/memory/paged-contents.js';
import type { Originals } from './originals.js';
import { copyOnWrite, ThrowawayNode } from './throwaway-node.js';

const MAX_SYMBOLIC_LINKS = 40;
/** "/", "C:/" or "//server/share". */
const TOP = /^(\/|[a-z]:\/?|\/\/[^/]+\/[^/]+\/?)$/i;
const ABSOLUTE = /^(\/|[a-z]:)/i;

function split(path: ByteString): [directory: ByteString, name: ByteString] {
  const [, directory = '.', name] = /^(.*\/)?([^/]*)$/s.exec(path.replace(/\/+$/, ''))!;
  return [TOP.test(directory) ? directory : directory.replace(/\/+$/, ''), name];
}

/** The host's files as one run sees them: it may change them at will, and the changes stay in memory. */
export class ThrowawayFiles implements HostFiles {
  readonly typedSeparator: string | undefined;
  /** By the host's numbers where it has any, so that hard links stay one file, and otherwise by path. */
  private readonly inherited = new Map<string, ThrowawayNode>();
  private hasNewNames = false;
  private madeCount = 0;

  /** `now` is the time of every change, in seconds. */
  constructor(
    private readonly originals: Originals,
    private readonly quota: Quota,
    private readonly now: number,
  ) {
    this.typedSeparator = originals.typedSeparator;
  }

  status(path: ByteString): HostStatus | undefined {
    return this.find(path)?.status();
  }

  realPath(path: ByteString): ByteString | undefined {
    if (!this.hasNewNames) return this.originals.realPath(path);
    return this.resolve(path.replaceAll(this.typedSeparator ?? '/', '/'), MAX_SYMBOLIC_LINKS);
  }

  list(path: ByteString): ByteString[] {
    const directory = this.existing(path);
    if (directory.status().kind !== 'directory') throw ENOTDIR;
    const { original, entries } = directory;
    const names = original === undefined ? [] : this.originals.list(original);
    return [...new Set([...names, ...entries.keys()])].filter((name) => entries.get(name) !== null);
  }

  open(path: ByteString): HostFile {
    const file = this.existing(path);
    const { kind } = file.status();
    if (kind !== 'file') throw kind === 'directory' ? EISDIR : ENOENT;
    // So that a file which the host will not let us read is refused here, as it would be in earnest.
    if (file.original !== undefined) this.originals.open(file.original);
    return file;
  }

  create(path: ByteString, permissions: number): HostFile {
    return this.make(path, 'file', permissions);
  }

  makeDirectory(path: ByteString, permissions: number): void {
    this.make(path, 'directory', permissions);
  }

  makeSymbolicLink(target: ByteString, path: ByteString): void {
    this.make(path, 'symlink', 0o777).target = target;
  }

  readSymbolicLink(path: ByteString): ByteString {
    const link = this.existing(path);
    if (link.status().kind !== 'symlink') throw EINVAL;
    return link.target ?? this.originals.readSymbolicLink(link.original!);
  }

  link(existing: ByteString, path: ByteString): void {
    const file = this.existing(existing);
    if (file.status().kind === 'directory') throw EPERM;
    if (this.find(path)) throw EEXIST;
    this.setEntry(path, file);
    file.addLinks(1);
  }

  unlink(path: ByteString): void {
    const file = this.existing(path);
    if (file.status().kind === 'directory') throw EISDIR;
    this.setEntry(path, null);
    file.addLinks(-1);
  }

  removeDirectory(path: ByteString): void {
    if (this.list(path).length > 0) throw EEXIST;
    this.setEntry(path, null);
  }

  rename(from: ByteString, to: ByteString): void {
    const [moved, replaced] = [this.existing(from), this.find(to)];
    if (moved === replaced) return;
    if (to.startsWith(joinPath(from, ''))) throw EINVAL;
    if (replaced) this[moved.status().kind === 'directory' ? 'removeDirectory' : 'unlink'](to);
    this.setEntry(to, moved);
    this.setEntry(from, null);
  }

  setPermissions(path: ByteString, permissions: number): void {
    this.existing(path).setPermissions(permissions);
  }

  setTimes(path: ByteString, atime: number, mtime: number): void {
    this.existing(path).setTimes(atime, mtime);
  }

  syncDirectory(): void {}

  space(path: ByteString): HostSpace {
    const { original } = this.existing(path);
    return original === undefined ? this.space(split(path)[0]) : this.originals.space(original);
  }

  claim(): () => void {
    return () => {};
  }

  private find(path: ByteString): ThrowawayNode | undefined {
    if (!this.hasNewNames || TOP.test(path)) return this.inherit(path);
    const [above, name] = split(path);
    const directory = ABSOLUTE.test(path) ? this.find(above) : this.directoryAt(above);
    if (directory?.status().kind !== 'directory') return undefined;
    const { entries, original } = directory;
    if (entries.has(name)) return entries.get(name) ?? undefined;
    return original === undefined ? undefined : this.inherit(joinPath(original, name));
  }

  private existing(path: ByteString): ThrowawayNode {
    const node = this.find(path);
    if (!node) throw ENOENT;
    return node;
  }

  private directoryAt(path: ByteString): ThrowawayNode | undefined {
    const real = this.realPath(path);
    return real === undefined ? undefined : this.find(real);
  }

  private inherit(path: ByteString): ThrowawayNode | undefined {
    const status = this.originals.status(path);
    if (!status) return undefined;
    const { device, inodeNumber, kind, links, size, mtime } = status;
    const isShared = inodeNumber !== undefined && kind === 'file' && links > 1;
    const key = isShared ? [device, inodeNumber, size, mtime].join() : path;
    let node = this.inherited.get(key);
    if (!node) {
      const contents = copyOnWrite(this.quota, size, (at, target) =>
        this.originals.open(path).read(at, target),
      );
      this.inherited.set(key, (node = new ThrowawayNode(status, path, contents, this.now)));
    }
    return node;
  }

  private resolve(path: ByteString, linksLeft: number): ByteString | undefined {
    if (path === '.' || TOP.test(path)) return this.originals.realPath(path);
    const [above, name] = split(path);
    const directory = this.resolve(above, linksLeft);
    if (directory === undefined || name === '.') return directory;
    if (name === '..') return TOP.test(directory) ? directory : split(directory)[0];
    const joined = joinPath(directory, name);
    const kind = this.status(joined)?.kind;
    if (kind !== 'symlink') return kind && joined;
    const target = this.readSymbolicLink(joined);
    if (linksLeft === 0) return undefined;
    return this.resolve(ABSOLUTE.test(target) ? target : joinPath(directory, target), linksLeft - 1);
  }

  private make(path: ByteString, kind: HostStatus['kind'], permissions: number): ThrowawayNode {
    if (this.find(path)) throw EEXIST;
    const { now } = this;
    const identity = { device: 'throwaway', inodeNumber: String(++this.madeCount) };
    const links = kind === 'directory' ? 2 : 1;
    const status = { ...identity, kind, permissions, links, size: 0, atime: now, mtime: now, ctime: now };
    const node = new ThrowawayNode(
      status,
      undefined,
      copyOnWrite(this.quota, 0, () => 0),
      now,
    );
    this.setEntry(path, node);
    return node;
  }

  private setEntry(path: ByteString, node: ThrowawayNode | null): void {
    const [above, name] = split(path);
    const directory = this.directoryAt(above);
    if (directory?.status().kind !== 'directory') throw ENOENT;
    directory.setEntry(name, node, this.find(path));
    this.hasNewNames = true;
  }
}
