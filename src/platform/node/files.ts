import {
  chmodSync,
  closeSync,
  constants,
  fchmodSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  futimesSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmdirSync,
  statfsSync,
  symlinkSync,
  unlinkSync,
  utimesSync,
  writeSync,
} from 'node:fs';
import { ENOENT, Errno } from '../../abi/errno.js';
import { type ByteString, decodeUtf8, isUtf8 } from '../../base/bytes.js';
import type { HostLocks } from '../../host/locks.js';
import type { HostFile, HostFiles, HostSpace } from '../../host/files.js';
import { DescriptorFile, FilesAdapter } from './files-adapter.js';
import { onHost } from './files-errors.js';
import { announceUse, claimFile, rangeLocks } from './locks.js';

export { volumeFiles } from './files-volume.js';

/** By name, as importing the whole module costs every start a copy of it. */
const CALLS = {
  chmodSync,
  closeSync,
  fchmodSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  futimesSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmdirSync,
  symlinkSync,
  unlinkSync,
  utimesSync,
  writeSync,
};
const HIGH_BYTE = /[\x80-\xff]/;
const REMOVED_NAME = /^\.xrun-removed-\w+$/;
/**
 * What Windows would take for something else without an error: a further directory, a hidden stream, a
 * pattern, a device, or the name without its last dot or space.
 */
const MISREAD_BY_WINDOWS =
  /\\|..:|[*?"<>|]|(^|\/)(con|conin\$|conout\$|prn|aux|nul|(com|lpt)(\d|\xc2[\xb2\xb3\xb9])) *(\.[^/]*)?$|([^./]\.+| |\.{3})$/i;

class NodeFiles extends FilesAdapter<string | Buffer> {
  protected spell(path: ByteString): string | Buffer {
    return HIGH_BYTE.test(path) ? Buffer.from(path, 'latin1') : path;
  }

  protected resolve(path: string | Buffer): ByteString {
    return realpathSync.native(path, 'latin1');
  }

  protected linkTarget(path: string | Buffer): ByteString {
    return readlinkSync(path, 'latin1');
  }

  protected namesIn(path: string | Buffer): ByteString[] {
    return readdirSync(path, 'latin1');
  }

  syncDirectory(path: ByteString): void {
    const directory = this.open(path, 'read');
    try {
      directory.sync();
    } finally {
      directory.close();
    }
  }

  space(path: ByteString): HostSpace {
    const { bavail, bsize, files, ffree } = onHost(() => statfsSync(this.spell(path)));
    return { freeBytes: bavail * bsize, freeFiles: files > 0 ? ffree : Infinity };
  }

  locksOf(file: HostFile, warn: (message: string) => void): HostLocks | undefined {
    return rangeLocks((file as DescriptorFile).descriptor, warn);
  }

  announceUse(path: ByteString, onRival: () => void): () => void {
    return announceUse(path, onRival);
  }

  claim(path: ByteString): (() => void) | undefined {
    const { O_RDWR, O_CREAT, O_NOFOLLOW } = constants;
    return claimFile(this.openWith(path, O_RDWR | O_CREAT | O_NOFOLLOW));
  }
}

const withSlashes = (path: ByteString): ByteString => path.replaceAll('\\', '/');
/** //?/C:/work is C:/work, and //?/UNC/server/share is //server/share. */
const withoutNamespace = (path: ByteString): ByteString =>
  path.replace(/^\/\/\?\/UNC\//i, '//').replace(/^\/\/\?\/(?=[a-z]:)/i, '');

class WindowsFiles extends NodeFiles {
  readonly typedSeparator = '\\';

  /** As text, since Node 20 lifts the limit of 260 characters for no other kind of path. */
  protected override spell(path: ByteString): string {
    if (MISREAD_BY_WINDOWS.test(path) || !isUtf8(path)) throw ENOENT;
    return decodeUtf8(path);
  }

  override realPath(path: ByteString): ByteString | undefined {
    return super.realPath(withoutNamespace(withSlashes(path)));
  }

  protected override resolve(path: string | Buffer): ByteString {
    return withSlashes(super.resolve(path));
  }

  protected override linkTarget(path: string | Buffer): ByteString {
    return withSlashes(super.linkTarget(path));
  }

  protected override namesIn(path: string | Buffer): ByteString[] {
    return super.namesIn(path).filter((name) => !REMOVED_NAME.test(name));
  }

  /**
   * Windows may keep a removed file under its name until every command has closed it. A new file of that name
   * is then refused, or is the old one and goes with it. So the file is renamed first.
   */
  override unlink(path: ByteString, refuge?: ByteString): void {
    const name = `.xrun-removed-${Math.random().toString(36).slice(2)}`;
    const beside = path.replace(/[^/]*$/, name);
    const places = refuge === undefined ? [beside] : [`${refuge.replace(/\/$/, '')}/${name}`, beside];
    const aside = places.find((place) => this.tryRename(path, place));
    try {
      super.unlink(aside ?? path);
    } catch (error) {
      if (aside) this.rename(aside, path);
      throw error;
    }
  }

  override syncDirectory(): void {}

  private tryRename(from: ByteString, to: ByteString): boolean {
    try {
      this.rename(from, to);
      return true;
    } catch (error) {
      if (error instanceof Errno) return false;
      throw error;
    }
  }
}

export const nodeFiles: HostFiles = new (process.platform === 'win32' ? WindowsFiles : NodeFiles)(CALLS);

export function fileOpenAs(descriptor: number): HostFile {
  return new DescriptorFile(CALLS, descriptor);
}
