import { EEXIST, EFBIG, ENOSPC, EROFS, Errno } from '../../src/abi/errno.js';
import { isDirectory, isRegular, S_IFDIR, S_IFREG } from '../../src/abi/file-modes.js';
import { type ByteString, decodeUtf8, encodeUtf8, printable } from '../../src/base/bytes.js';
import { InputError } from '../../src/base/input-error.js';
import type { Disk } from '../../src/host/disk.js';
import { readExactly, SECTOR_SIZE } from '../../src/media/medium.js';
import { isProgram } from '../../src/system/image-or-program.js';
import type { Inode } from '../../src/vfs/inode.js';
import type { Place } from '../../src/vfs/path-walk.js';
import { SUPER_USER } from '../../src/vfs/permissions.js';
import { attempt, joinPath } from '../../src/vfs/stores/host-helpers.js';
import { cutName } from '../../src/vfs/stores/names.js';
import type { Vfs } from '../../src/vfs/vfs.js';
import type { Download, Listing, Tell } from '../messages.js';
import type { Disks } from './chosen-files.js';
import { childrenOf, downloadOf } from './downloads.js';

const STEP = 1 << 20;

function naming<Result>(path: ByteString, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof Errno ? new InputError(`${printable(path)}: ${error.message}`) : error;
  }
}

/** The guest's files for the page. Names are bytes here, unlike the API's, as an old disk's need not be UTF-8. */
export class FileBrowser {
  private watched: ByteString = '/';
  private lastSent = '';

  constructor(
    private readonly vfs: Vfs,
    private readonly tell: Tell,
  ) {}

  watch(directory: ByteString): void {
    this.watched = directory;
    this.refresh();
  }

  /** Tells the page of the directory that it shows, if that has changed. */
  refresh(): void {
    while (!this.isDirectory(this.watched)) this.watched = this.watched.replace(/\/[^/]*$/, '') || '/';
    const children = attempt(() => childrenOf(this.vfs, this.find(this.watched))) ?? [];
    const entries = children.map(([name, inode]): Listing['entries'][number] => {
      const { mode, size } = inode.attributes();
      return { name, size, kind: isDirectory(mode) ? 'directory' : isRegular(mode) ? 'file' : 'special' };
    });
    const listing = { path: this.watched, entries };
    const text = JSON.stringify(listing);
    if (text !== this.lastSent) this.tell('listing', listing);
    this.lastSent = text;
  }

  isDirectory(path: ByteString): boolean {
    return attempt(() => isDirectory(this.find(path).attributes().mode)) === true;
  }

  holds(directory: ByteString, name: ByteString): boolean {
    return attempt(() => this.locate(joinPath(directory, name)).inode) !== undefined;
  }

  download(path: ByteString): Download {
    return naming(path, () =>
      downloadOf(this.vfs, this.find(path), path, (text) => this.tell('notice', text)),
    );
  }

  makeDirectory(path: ByteString): void {
    naming(path, () => {
      const place = this.locate(path);
      if (place.inode) return;
      const made = this.vfs.create(place, SUPER_USER, S_IFDIR | 0o755);
      made.link('.', made);
      made.link('..', place.directory);
    });
  }

  /** Answers the names of those that it copied, and reports the others. `program` can be run, whatever it holds. */
  add(directory: ByteString, disks: Disks, program?: string): string[] {
    const taken = new Map<ByteString, string>();
    for (const [text, disk] of disks) {
      const name = encodeUtf8(text);
      const path = joinPath(directory, name);
      try {
        const twin = taken.get(cutName(name));
        if (twin)
          throw new InputError(
            `${text} is not copied: in the 14 bytes of a XENIX name it is the same as ${twin}`,
          );
        naming(path, () => this.write(path, disk, text === program || isProgram(disk) ? 0o755 : 0o644));
        taken.set(cutName(name), text);
        if (cutName(name) !== name)
          this.tell('notice', `${text} is ${decodeUtf8(cutName(name))} in XENIX, whose names have 14 bytes`);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.tell('notice', error.message);
      }
    }
    this.refresh();
    return [...taken.values()];
  }

  private write(path: ByteString, disk: Disk, permissions: number): void {
    const place = this.locate(path);
    const { store } = place.inode ?? place.directory;
    const old = place.inode?.attributes();
    if (old && !isRegular(old.mode)) throw EEXIST;
    if (store.readOnly) throw EROFS;
    if (disk.size >= 2 ** 31) throw EFBIG;
    // Beforehand, or a file would be lost to one that does not fit.
    if (disk.size > store.usage().freeBlocks * SECTOR_SIZE) throw ENOSPC;
    const inode = place.inode ?? this.vfs.create(place, SUPER_USER, S_IFREG | permissions);
    this.vfs.using(inode, 'write', () => {
      inode.resize(0);
      for (let at = 0; at < disk.size;)
        at += inode.write(at, readExactly(disk, at, Math.min(STEP, disk.size - at)));
    });
  }

  private locate(path: ByteString): Place {
    const { root } = this.vfs.mounts;
    return this.vfs.paths.locate({ ...SUPER_USER, root, directory: root }, path);
  }

  private find(path: ByteString): Inode {
    const { root } = this.vfs.mounts;
    return this.vfs.paths.find({ ...SUPER_USER, root, directory: root }, path);
  }
}
