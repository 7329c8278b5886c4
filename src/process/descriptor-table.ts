import { EBADF, EMFILE } from '../abi/errno.js';
import { MAX_DESCRIPTORS } from '../abi/limits.js';
import type { OpenFile } from '../vfs/open-file.js';
import type { LockOwner } from '../vfs/record-locks.js';
import type { Vfs } from '../vfs/vfs.js';

export class DescriptorTable {
  private readonly files: (OpenFile | undefined)[] = [];
  private closeOnExecBits = 0;

  constructor(
    private readonly vfs: Vfs,
    private readonly owner: LockOwner,
  ) {}

  find(descriptor: number): OpenFile | undefined {
    return this.files[descriptor];
  }

  get(descriptor: number): OpenFile {
    const file = this.files[descriptor];
    if (!file) throw EBADF;
    return file;
  }

  lowestFree(from = 0): number {
    for (let descriptor = from; descriptor < MAX_DESCRIPTORS; descriptor++) {
      if (!this.files[descriptor]) return descriptor;
    }
    throw EMFILE;
  }

  /** Takes over one reference to the file. */
  install(descriptor: number, file: OpenFile): number {
    this.files[descriptor] = file;
    this.setCloseOnExec(descriptor, false);
    return descriptor;
  }

  share(descriptor: number, file: OpenFile): number {
    file.references++;
    return this.install(descriptor, file);
  }

  closesOnExec(descriptor: number): boolean {
    return ((this.closeOnExecBits >> descriptor) & 1) === 1;
  }

  setCloseOnExec(descriptor: number, closes: boolean): void {
    this.closeOnExecBits = (this.closeOnExecBits & ~(1 << descriptor)) | (Number(closes) << descriptor);
  }

  close(descriptor: number): void {
    const file = this.get(descriptor);
    this.files[descriptor] = undefined;
    file.active.locks?.remove(this.owner, 0, Infinity);
    file.onClose?.(this.owner);
    this.vfs.close(file);
  }

  closeAll(): void {
    this.files.forEach((file, descriptor) => file && this.close(descriptor));
  }

  closeForExec(): void {
    this.files.forEach((file, descriptor) => file && this.closesOnExec(descriptor) && this.close(descriptor));
  }

  inherit(parent: DescriptorTable): void {
    parent.files.forEach((file, descriptor) => file && this.share(descriptor, file));
    this.closeOnExecBits = parent.closeOnExecBits;
  }
}
