import { EBADF, ENOENT } from '../../../abi/errno.js';
import { S_ISGID, S_ISUID } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { HostAccess, HostFile } from '../../../host/files.js';
import type { HostLocks } from '../../../host/locks.js';
import { FolderInode, type Location, type Place, PLAIN_PERMISSIONS } from './folder-inode.js';
import { attempt, closing, joinPath } from '../host-helpers.js';

/** A regular host file. Nothing of its contents is kept: each read and write is one call on the host. */
export class FolderFile extends FolderInode {
  /** The names it was seen under, the latest last. */
  private readonly places: Place[] = [];
  private opened: HostFile | undefined;
  private writable = false;
  private appender: HostFile | undefined;
  /** Locks have a descriptor of their own, because `opened` is replaced when a writer joins readers. */
  private locking: { readonly file?: HostFile; readonly locks?: HostLocks } | undefined;

  get hostName(): ByteString | undefined {
    return this.places.at(-1)?.name;
  }

  seenAt(place: Place): void {
    const known = this.places.findIndex(({ parent, name }) => parent === place.parent && name === place.name);
    if (known >= 0) this.places.splice(known, 1);
    this.places.push(place);
  }

  locate(): Location | undefined {
    for (let place = this.places.at(-1); place; place = this.places.at(-1)) {
      const location = this.check(joinPath(place.parent.path, place.name));
      if (location) return location;
      this.places.pop();
    }
    return undefined;
  }

  protected override handle(): HostFile | undefined {
    return this.opened;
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
    if (this.users === 0) this.close();
  }

  /** Precedes the removal of a name, after which a user could no longer open it. */
  keepAlive(): void {
    if (this.users === 0 || this.opened) return;
    this.opened = attempt(() => this.open('read'));
    this.store.openFiles.add(this);
  }

  override read(position: number, target: Uint8Array): number {
    if (!this.opened) throw EBADF;
    return this.opened.read(position, target);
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
    const file = this.store.files.open(this.mustLocate().path, access);
    // Another program may have put something else under the name since it was located.
    if (attempt(() => file.status().identity) === this.identity) return file;
    file.close();
    throw ENOENT;
  }

  private openForChange(access: HostAccess): HostFile {
    this.store.checkWritable();
    const file = this.open(access);
    try {
      // The host leaves these bits on a file that root writes, which would hand the guest a set-id program.
      const { permissions } = file.status();
      if (permissions & (S_ISUID | S_ISGID)) file.setPermissions(permissions & PLAIN_PERMISSIONS);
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
