import type { ByteString } from '../../../base/bytes.js';
import type { HostStatus } from '../../../host/files.js';
import { joinPath } from '../host-helpers.js';
import type { FolderDirectory } from './folder-directory.js';
import type { FolderFile } from './folder-file.js';
import type { FolderInode, HostName } from './folder-inode.js';

function numbersOf({ device, inodeNumber }: HostStatus): string | undefined {
  return inodeNumber && `${device}:${inodeNumber}`;
}

function isAlike(one: HostStatus, other: HostStatus): boolean {
  return one.size === other.size && one.mtime === other.mtime && one.ctime === other.ctime;
}

/**
 * Which host files are one file, across all the folders of a system. The host's numbers say so where it has
 * any and they hold up. Otherwise a file is known by its name in its directory.
 */
export class FolderIdentities {
  private readonly byNumbers = new Map<string, FolderInode>();
  private readonly numbers = new WeakMap<FolderInode, string>();
  private readonly byName = new WeakMap<FolderDirectory, Map<ByteString, FolderInode>>();
  /** Files that are open as standard streams, and have not yet been met under a name. */
  private readonly redirected = new Set<FolderFile>();

  find(name: HostName, status: HostStatus): FolderInode | undefined {
    const numbers = numbersOf(status);
    const numbered = numbers === undefined ? undefined : this.byNumbers.get(numbers);
    const known = this.byName.get(name.parent)?.get(name.spelling) ?? numbered;
    if (known?.isDirectory !== (status.kind === 'directory')) return this.claimRedirected(name, status);
    if (known !== numbered || (status.links > 1 && status.kind === 'file') || known.wasLastSeenAt(name))
      return known;
    // Some hosts give every file one number. Two files are not one while they differ.
    const elsewhere = known.locate();
    const isAnother =
      elsewhere &&
      elsewhere.path !== joinPath(name.parent.path, name.spelling) &&
      (known.isDirectory || !isAlike(elsewhere.status, status));
    return isAnother ? undefined : known;
  }

  add(file: FolderInode, name: HostName | undefined, status: HostStatus): void {
    const numbers = numbersOf(status);
    const rival = numbers === undefined ? undefined : this.byNumbers.get(numbers);
    if (numbers !== undefined && !rival?.locate()) {
      this.byNumbers.set(numbers, file);
      this.numbers.set(file, numbers);
    } else if (name) this.addName(file, name);
  }

  /** Follows a link or a move. */
  addName(file: FolderInode, { parent, spelling }: HostName): void {
    if (this.numbers.has(file)) return;
    const names = this.byName.get(parent) ?? new Map<ByteString, FolderInode>();
    this.byName.set(parent, names.set(spelling, file));
  }

  removeName({ parent, spelling }: HostName): void {
    this.byName.get(parent)?.delete(spelling);
  }

  forget(file: FolderInode): void {
    const numbers = this.numbers.get(file);
    if (numbers !== undefined && this.byNumbers.get(numbers) === file) this.byNumbers.delete(numbers);
  }

  /** The file that is open as a standard stream: one that is known, or else the one that `make` gives. */
  redirectedFile(status: HostStatus, make: () => FolderFile): FolderInode | undefined {
    const numbers = numbersOf(status);
    if (numbers === undefined) return undefined;
    const twin = [...this.redirected].find((file) => numbersOf(file.redirected!.status()) === numbers);
    const known = twin ?? this.byNumbers.get(numbers);
    const there = known?.locate()?.status;
    if (twin || (there && isAlike(there, status))) return known;
    const file = make();
    this.redirected.add(file);
    return file;
  }

  /** Matched without the device, which a descriptor and a name may give differently. */
  private claimRedirected(name: HostName, status: HostStatus): FolderFile | undefined {
    for (const file of status.kind === 'file' ? this.redirected : []) {
      const open = file.redirected!.status();
      if (open.inodeNumber !== status.inodeNumber || !isAlike(open, status)) continue;
      this.redirected.delete(file);
      this.add(file, name, status);
      return file;
    }
    return undefined;
  }
}
