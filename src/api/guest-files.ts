import type { Volume } from 'memfs';
import { EINVAL, EISDIR, ENOENT, ENOSPC, ENOTDIR, EROFS, Errno } from '../abi/errno.js';
import { fileType, isDirectory, isRegular, S_IFDIR, S_IFREG } from '../abi/file-modes.js';
import { decodeUtf8, encodeUtf8 } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { Host } from '../host/host.js';
import { guestSteps, joinSteps } from '../system/grafting.js';
import type { Attributes, Inode } from '../vfs/inode.js';
import type { Place } from '../vfs/path-walk.js';
import { SUPER_USER } from '../vfs/permissions.js';
import type { Vfs } from '../vfs/vfs.js';
import { checkOptions, checkValue, isContent, type OptionRules } from './checks.js';
import { toBytes } from './marshalling.js';
import { showOnly } from './public-state.js';
import { describeTree } from './tree-description.js';
import type { FileOptions } from '../system/options.js';

export interface Stat extends Attributes {
  readonly dev: number;
  readonly ino: number;
}

const FILE_RULES: OptionRules<FileOptions> = {
  content: 'content',
  mode: 'number',
  uid: 'number',
  gid: 'number',
  rdev: 'number',
  mtime: 'number',
};

function naming<Result>(path: string, action: () => Result): Result {
  checkValue('a path', 'string', path);
  try {
    return action();
  } catch (error) {
    throw error instanceof Errno ? new InputError(`${path}: ${error.message} (${error.name})`) : error;
  }
}

/** The guest's files as seen from outside, where no permission or lock applies. */
export class GuestFiles {
  private readonly host: Host;
  private readonly vfs: Vfs;

  /** @internal */
  constructor(host: Host, vfs: Vfs) {
    this.host = host;
    this.vfs = vfs;
    showOnly(this, ['tree']);
  }

  /** @internal A line for each file, which is what two of these are compared by. */
  get tree(): Record<string, string> {
    return describeTree(this.vfs);
  }

  /** Undefined where there is no such file. */
  stat(path: string): Stat | undefined {
    return naming(path, () => {
      const inode = this.lookUp(path);
      return inode && { dev: inode.dev, ino: inode.ino, ...this.vfs.attributes(inode) };
    });
  }

  bytes(path: string): Uint8Array {
    return naming(path, () => {
      const inode = this.find(path);
      const { mode, size } = inode.attributes();
      if (isDirectory(mode)) throw EISDIR;
      const bytes = new Uint8Array(isRegular(mode) ? size : 0);
      if (bytes.length === 0) return bytes;
      const count = this.vfs.using(inode, 'read', () => inode.read(0, bytes));
      return bytes.subarray(0, count);
    });
  }

  /** Decoded as UTF-8. */
  text(path: string): string {
    return new TextDecoder().decode(this.bytes(path));
  }

  /** The names in a directory, sorted, without "." and "..". */
  list(path: string): string[] {
    return naming(path, () => {
      const inode = this.find(path);
      if (!isDirectory(inode.attributes().mode)) throw ENOTDIR;
      const entries = this.vfs.mounts
        .entries(inode)
        .filter(({ name, ino }) => ino !== 0 && name !== '.' && name !== '..');
      return entries.map(({ name }) => decodeUtf8(name)).sort();
    });
  }

  /** A copy of a directory or file in a new memfs Volume, at the same path. A special file is an empty one. */
  async toVolume(path = '/'): Promise<Volume> {
    const { copyToVolume } = await import('./to-volume.js');
    return naming(path, () => {
      const absolute = joinSteps(guestSteps(`/${path}`));
      return copyToVolume(this.host, this.vfs, this.find(path), absolute);
    });
  }

  /** Makes or changes a file, or a directory if the path ends in "/", with any directories above it. */
  write(path: string, file: string | Uint8Array | FileOptions): void {
    const options = isContent(file) ? { content: file } : file;
    checkOptions(`the file ${path}`, options, FILE_RULES);
    const { content, mode, uid, gid, mtime } = options;
    naming(path, () => {
      const found = this.lookUp(path);
      const inode = found && !this.vfs.mounts.isOffered(found) ? found : this.create(path, options);
      if (inode.store.readOnly) throw EROFS;
      if (content !== undefined) this.fill(inode, toBytes(content));
      const change = Object.entries({ mode, uid, gid, mtime }).filter(([, value]) => value !== undefined);
      if (change.length > 0) inode.change(Object.fromEntries(change));
    });
  }

  private locate(path: string): Place {
    const { root } = this.vfs.mounts;
    return this.vfs.paths.locate({ ...SUPER_USER, root, directory: root }, encodeUtf8(path));
  }

  private lookUp(path: string): Inode | undefined {
    try {
      const { directory, name, inode } = this.locate(path);
      return inode ?? this.vfs.mounts.offered(directory, name);
    } catch (error) {
      if (error === ENOENT) return undefined;
      throw error;
    }
  }

  private find(path: string): Inode {
    const inode = this.lookUp(path);
    if (!inode) throw ENOENT;
    return inode;
  }

  private create(path: string, { mode = 0, rdev }: FileOptions): Inode {
    const parent = path.replace(/[^/]+\/*$/, '');
    if (parent !== '' && !this.lookUp(parent)) this.create(parent, {});
    const type = fileType(mode) || (path.endsWith('/') ? S_IFDIR : S_IFREG);
    const place = this.locate(path);
    const inode = this.vfs.create(place, SUPER_USER, type | (type === S_IFDIR ? 0o755 : 0o644), rdev);
    if (type === S_IFDIR) {
      inode.link('.', inode);
      inode.link('..', place.directory);
    }
    return inode;
  }

  private fill(inode: Inode, bytes: Uint8Array): void {
    const { mode } = inode.attributes();
    if (!isRegular(mode)) throw isDirectory(mode) ? EISDIR : EINVAL;
    this.vfs.using(inode, 'write', () => {
      inode.resize(0);
      if (bytes.length > 0 && inode.write(0, bytes) < bytes.length) throw ENOSPC;
    });
  }
}
