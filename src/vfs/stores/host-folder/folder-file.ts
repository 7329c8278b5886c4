import { EBADF, ENOENT } from '../../../abi/errno.js';
import { ACCESS_BITS, S_ISGID, S_ISUID } from '../../../abi/file-modes.js';
import type { HostAccess, HostFile } from '../../../host/files.js';
import type { HostLocks } from '../../../host/locks.js';
import { FolderInode, type HostName, isSameName, type Location } from './folder-inode.js';
import type { FolderStore } from './folder-store.js';
import { attempt, closing, joinPath } from '../host-helpers.js';

const OWNER_RIGHTS = { read: 0o400, write: 0o600, append: 0o200 };

/** A regular host file. Nothing of its contents is kept: each read and write is one call on the host. */
export class FolderFile extends FolderInode {
  /** The names it was seen under, the latest last. */
  private readonly names: HostName[] = [];
  /** The descriptor of a standard stream that was redirected to it. */
  redirected: HostFile | undefined;
  private opened: HostFile | undefined;
  private writable = false;
  private appender: HostFile | undefined;
  /** Locks have a descriptor of their own, because `opened` is replaced when a writer joins readers. */
  private locking: { readonly file?: HostFile; readonly locks?: HostLocks } | undefined;

  seenAt(name: HostName): void {
    const known = this.names.findIndex((other) => isSameName(other, name));
    if (known >= 0) this.names.splice(known, 1);
    this.names.push(name);
  }

  wasLastSeenAt(name: HostName): boolean {
    return isSameName(this.names.at(-1), name);
  }

  hasNameIn(store: FolderStore): boolean {
    return this.names.some(({ parent }) => parent.store === store);
  }

  locate(): Location | undefined {
    for (let name = this.names.at(-1); name; name = this.names.at(-1)) {
      const location = this.check(joinPath(name.parent.path, name.spelling));
      if (location) return location;
      this.names.pop();
    }
    return undefined;
  }

  protected override handle(): HostFile | undefined {
    return this.opened ?? this.redirected;
  }

  /** Keeps the descriptor that it was made with, as its mode may allow no other. */
  adopt(file: HostFile): void {
    this.close();
    this.opened = file;
    this.writable = true;
    this.store.openFiles.add(this);
  }

  closeIfUnused(): void {
    if (this.users === 0) this.close();
  }

  override retain(access: 'none' | 'read' | 'write'): void {
    if (access === 'write' ? !this.writable : access === 'read' && !this.opened) {
      const file = access === 'write' ? this.openForChange('write') : this.open('read');
      this.opened?.close();
      this.opened = file;
      this.writable = access === 'write';
      this.store.openFiles.add(this);
    }
    super.retain(access);
  }

  override release(): void {
    super.release();
    this.closeIfUnused();
  }

  /** Precedes the removal of a name, after which a user could no longer open it. Answers whether it is open. */
  keepAlive(): boolean {
    if (this.users > 0 && !this.opened) {
      this.opened = attempt(() => this.open('read'));
      this.store.openFiles.add(this);
    }
    return this.opened !== undefined;
  }

  override read(position: number, target: Uint8Array): number {
    if (!this.opened) throw EBADF;
    const count = this.opened.read(position, target);
    if (count > 0 && this.givenAtime !== undefined) this.stamp('atime');
    return count;
  }

  override write(position: number, source: Uint8Array): number {
    return this.forWriting().write(position, source);
  }

  append(source: Uint8Array): number {
    const file = this.forWriting();
    const appender = (this.appender ??= attempt(() => this.openForChange('append')));
    for (let done = 0; done < source.length;) {
      const rest = source.subarray(done);
      done += appender ? appender.write(undefined, rest) : file.write(file.status().size, rest);
    }
    return file.status().size;
  }

  override resize(size: number): void {
    this.forWriting().resize(size);
  }

  hostLocks(): HostLocks | undefined {
    if (!this.store.files.locksOf || this.users === 0) return undefined;
    this.locking ??= this.openForLocks();
    return this.locking.locks;
  }

  sync(): void {
    if (this.opened) return this.opened.sync();
    const file = attempt(() => this.open('write'));
    if (file) closing(file, () => file.sync());
  }

  close(): void {
    const files = [this.opened, this.appender, this.locking?.file];
    this.opened = this.appender = this.locking = undefined;
    this.writable = false;
    this.store.openFiles.delete(this);
    for (const file of files) attempt(() => file?.close());
  }

  private forWriting(): HostFile {
    if (!this.opened || !this.writable) throw EBADF;
    if (!this.removed) this.store.unsynced.add(this);
    return this.opened;
  }

  private open(access: HostAccess): HostFile {
    const location = this.mustLocate();
    const file = this.withRights(location, OWNER_RIGHTS[access], () =>
      this.store.files.open(location.path, access),
    );
    // Another program may have put something else under the name since it was located.
    if (attempt(() => this.isSameFile(file.status()))) return file;
    file.close();
    throw ENOENT;
  }

  private openForChange(access: HostAccess): HostFile {
    this.store.checkWritable();
    const file = this.open(access);
    try {
      // The host leaves these bits on a file that root writes, which would hand the guest a set-id program.
      const { permissions } = file.status();
      if (permissions & (S_ISUID | S_ISGID)) file.setPermissions(permissions & ACCESS_BITS);
      return file;
    } catch (error) {
      file.close();
      throw error;
    }
  }

  private openForLocks(): { file?: HostFile; locks?: HostLocks } {
    const { files, context, readOnly, openFiles } = this.store;
    if (!this.locate()) return {};
    const file = (readOnly ? undefined : attempt(() => this.open('write'))) ?? this.open('read');
    openFiles.add(this);
    return { file, locks: files.locksOf?.(file, (message) => context.warn(message)) };
  }
}
