import { EBADF, EMFILE } from '../abi/errno.js';
import { S_IFNAM } from '../abi/file-modes.js';
import { MAX_DESCRIPTORS, MAX_DESCRIPTORS_SYSTEM_V } from '../abi/limits.js';
import type { OpenFile } from '../vfs/open-file.js';
import type { LockOwner } from '../vfs/record-locks.js';
import type { Vfs } from '../vfs/vfs.js';

export const CLOSE_ON_EXEC = 1;

export class DescriptorTable {
  private readonly files: (OpenFile | undefined)[] = [];
  /** What F_SETFD stored for each. Only the low bit, close on exec, has a meaning. */
  flags: number[] = [];

  constructor(
    private readonly vfs: Vfs,
    private readonly owner: LockOwner & { readonly isSystemV: boolean },
  ) {}

  get limit(): number {
    return this.owner.isSystemV ? MAX_DESCRIPTORS_SYSTEM_V : MAX_DESCRIPTORS;
  }

  find(descriptor: number): OpenFile | undefined {
    return this.files[descriptor];
  }

  get(descriptor: number): OpenFile {
    const file = this.files[descriptor];
    if (!file) throw EBADF;
    return file;
  }

  lowestFree(from = 0): number {
    for (let descriptor = from; descriptor < this.limit; descriptor++) {
      if (!this.files[descriptor]) return descriptor;
    }
    throw EMFILE;
  }

  /** Takes over one reference to the file. */
  install(descriptor: number, file: OpenFile): number {
    this.files[descriptor] = file;
    this.flags[descriptor] = 0;
    return descriptor;
  }

  share(descriptor: number, file: OpenFile): number {
    file.references++;
    return this.install(descriptor, file);
  }

  close(descriptor: number): void {
    const file = this.get(descriptor);
    this.files[descriptor] = undefined;
    file.active.locks?.remove(this.owner, 0, Infinity);
    this.vfs.close(file);
  }

  closeAll(): void {
    this.files.forEach((file, descriptor) => file && this.close(descriptor));
  }

  closeForExec(): void {
    this.files.forEach(
      (file, descriptor) => file && this.flags[descriptor] & CLOSE_ON_EXEC && this.close(descriptor),
    );
  }

  inherit(parent: DescriptorTable): void {
    parent.files.forEach((file, descriptor) => {
      if (file?.type === S_IFNAM) this.install(descriptor, this.vfs.reopen(file));
      else if (file) this.share(descriptor, file);
    });
    this.flags = [...parent.flags];
  }
}
