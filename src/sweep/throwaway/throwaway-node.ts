import type { ByteString } from '../../base/bytes.js';
import type { HostFile, HostStatus } from '../../host/files.js';
import type { Contents } from '../../vfs/stores/contents.js';
import { PagedContents, type Quota } from '../../vfs/stores/memory/paged-contents.js';
import type { TreeNode } from '../../vfs/tree.js';

/** Bytes that are read from `read` until they are written over, which happens in memory. */
export function copyOnWrite(quota: Quota, size: number, read: TreeNode['read']): Contents {
  return new PagedContents(quota, { attributes: { size }, read } as TreeNode);
}

/** A host file, directory or symbolic link as one run has it. A file also serves as its own descriptor. */
export class ThrowawayNode implements HostFile {
  /** The names that differ from the original's; null for one that was removed. */
  readonly entries = new Map<ByteString, ThrowawayNode | null>();
  /** Of a symbolic link that the run has made. */
  target: ByteString | undefined;

  /** `original` is the path on the host of one that the run did not make. */
  constructor(
    private current: HostStatus,
    readonly original: ByteString | undefined,
    private readonly contents: Contents,
    private readonly now: number,
  ) {}

  status(): HostStatus {
    return this.current;
  }

  read(position: number, target: Uint8Array): number {
    return this.contents.read(position, target);
  }

  write(position: number | undefined, source: Uint8Array): number {
    const count = this.contents.write(position ?? this.contents.size, source);
    this.change({ size: this.contents.size, mtime: this.now });
    return count;
  }

  resize(size: number): void {
    this.contents.resize(size);
    this.change({ size, mtime: this.now });
  }

  setPermissions(permissions: number): void {
    this.change({ permissions });
  }

  setTimes(atime: number, mtime: number): void {
    this.change({ atime, mtime });
  }

  addLinks(count: number): void {
    this.change({ links: this.current.links + count });
  }

  /** Gives a name of this directory to `added`, or takes it from `removed`. */
  setEntry(name: ByteString, added: ThrowawayNode | null, removed?: ThrowawayNode | null): void {
    this.entries.set(name, added);
    const links = (node?: ThrowawayNode | null): number => Number(node?.current.kind === 'directory');
    // Some hosts give every directory one link.
    if (this.current.links > 1) this.addLinks(links(added) - links(removed));
    this.change({ mtime: this.now });
  }

  sync(): void {}

  close(): void {}

  private change(change: Partial<HostStatus>): void {
    this.current = { ...this.current, ...change, ctime: this.now };
  }
}
