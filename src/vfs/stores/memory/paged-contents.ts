import { ENOSPC } from '../../../abi/errno.js';
import type { TreeNode } from '../../tree.js';
import type { Contents } from '../contents.js';

const PAGE_SIZE = 4096;

/** About what a page costs the host beyond its bytes. */
const PAGE_OVERHEAD = 1024;

export interface Quota {
  freeBytes: number;
  /** Without this, a byte in each of many pages would take far more memory than the quota says. */
  freePages: number;
}

export function newQuota(bytes: number, files: number): Quota {
  return { freeBytes: bytes, freePages: Math.ceil(bytes / PAGE_OVERHEAD) + files };
}

/** `bytes` grows by doubling, so that small writes are cheap, and is zero from `size` on. */
interface Page {
  bytes: Uint8Array;
  size: number;
}

/**
 * Bytes in memory, over those of a file in an image, if any. Only pages that have been written are kept, so
 * holes cost nothing, and each is charged up to its last byte.
 */
export class PagedContents implements Contents {
  size: number;
  private readonly pages = new Map<number, Page>();
  /** How much of the original still shows: cutting a file hides its tail for good. */
  private originalSize: number;

  constructor(
    private readonly quota: Quota,
    private readonly original: TreeNode | undefined,
  ) {
    this.size = this.originalSize = original?.attributes.size ?? 0;
  }

  read(position: number, target: Uint8Array): number {
    const count = Math.max(0, Math.min(target.length, this.size - position));
    if (this.pages.size === 0) {
      this.readOriginal(position, target.subarray(0, count));
      return count;
    }
    for (let done = 0; done < count;) {
      const at = position + done;
      const offset = at % PAGE_SIZE;
      const part = target.subarray(done, Math.min(count, done + PAGE_SIZE - offset));
      const page = this.pages.get(at - offset);
      if (page) part.fill(0).set(page.bytes.subarray(offset, offset + part.length));
      else this.readOriginal(at, part);
      done += part.length;
    }
    return count;
  }

  write(position: number, source: Uint8Array): number {
    let done = 0;
    while (done < source.length) {
      const at = position + done;
      const offset = at % PAGE_SIZE;
      const part = source.subarray(done, done + PAGE_SIZE - offset);
      const written = this.writePage(at - offset, offset, part);
      if (written > 0) this.size = Math.max(this.size, at + written);
      done += written;
      if (written < part.length) break;
    }
    if (done === 0 && source.length > 0) throw ENOSPC;
    return done;
  }

  resize(size: number): void {
    if (size < this.size) {
      for (const [start, page] of this.pages) {
        if (start + page.size > size) this.resizePage(page, Math.max(0, size - start));
        if (start >= size && this.pages.delete(start)) this.quota.freePages++;
      }
    }
    this.size = size;
    this.originalSize = Math.min(this.originalSize, size);
  }

  rest(): void {}

  discard(): void {
    this.resize(0);
  }

  private readOriginal(position: number, target: Uint8Array): void {
    const shown = Math.min(target.length, this.originalSize - position);
    target.fill(0, this.original && shown > 0 ? this.original.read(position, target.subarray(0, shown)) : 0);
  }

  private writePage(start: number, offset: number, source: Uint8Array): number {
    let page = this.pages.get(start);
    const inherited = page ? 0 : Math.max(0, Math.min(PAGE_SIZE, this.originalSize - start));
    const room = (page?.size ?? 0) + this.quota.freeBytes;
    const count = Math.min(source.length, room - offset);
    if (count <= 0 || inherited > room) return 0;
    if (!page) {
      if (this.quota.freePages <= 0) return 0;
      const copy = new Uint8Array(inherited);
      this.readOriginal(start, copy);
      this.pages.set(start, (page = { bytes: new Uint8Array(0), size: 0 }));
      this.quota.freePages--;
      this.put(page, 0, copy);
    }
    this.put(page, offset, source.subarray(0, count));
    return count;
  }

  private put(page: Page, offset: number, bytes: Uint8Array): void {
    if (offset + bytes.length > page.size) this.resizePage(page, offset + bytes.length);
    page.bytes.set(bytes, offset);
  }

  private resizePage(page: Page, size: number): void {
    this.quota.freeBytes -= size - page.size;
    page.bytes.fill(0, size, page.size);
    page.size = size;
    if (size <= page.bytes.length) return;
    const larger = new Uint8Array(Math.min(PAGE_SIZE, Math.max(size, 2 * page.bytes.length)));
    larger.set(page.bytes);
    page.bytes = larger;
  }
}
