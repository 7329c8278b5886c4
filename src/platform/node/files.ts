import fs from 'node:fs';
import { ENOENT } from '../../abi/errno.js';
import { type ByteString, isUtf8 } from '../../base/bytes.js';
import type { HostLocks } from '../../host/locks.js';
import type { HostFile, HostFiles, HostSpace } from '../../host/files.js';
import { DescriptorFile, FilesAdapter } from './files-adapter.js';
import { onHost } from './files-errors.js';
import { claimFile, rangeLocks } from './locks.js';

export { volumeFiles } from './files-volume.js';

const ON_WINDOWS = process.platform === 'win32';
const HIGH_BYTE = /[\x80-\xff]/;
/**
 * What Windows would take for something else without an error: a further directory, a hidden stream, a
 * pattern, a device, or the name without its last dot or space.
 */
const MISREAD_BY_WINDOWS =
  /\\|..:|[*?"<>|]|(^|\/)(con|prn|aux|nul|com\d|lpt\d)(\.[^/]*)?$|([^./]\.+| |\.{3})$/i;

class NodeFiles extends FilesAdapter<string | Buffer> {
  protected spell(path: ByteString): string | Buffer {
    if (ON_WINDOWS && (MISREAD_BY_WINDOWS.test(path) || !isUtf8(path))) throw ENOENT;
    return HIGH_BYTE.test(path) ? Buffer.from(path, 'latin1') : path;
  }

  readonly typedSeparator = ON_WINDOWS ? '\\' : '/';

  override realPath(path: ByteString): ByteString | undefined {
    return super.realPath(withSlashes(path));
  }

  protected resolve(path: string | Buffer): ByteString {
    return withSlashes(fs.realpathSync.native(path, 'latin1'));
  }

  protected linkTarget(path: string | Buffer): ByteString {
    return withSlashes(fs.readlinkSync(path, 'latin1'));
  }

  protected namesIn(path: string | Buffer): ByteString[] {
    return fs.readdirSync(path, 'latin1');
  }

  syncDirectory(path: ByteString): void {
    if (ON_WINDOWS) return;
    const directory = this.open(path, 'read');
    try {
      directory.sync();
    } finally {
      directory.close();
    }
  }

  space(path: ByteString): HostSpace {
    const { bavail, bsize, files, ffree } = onHost(() => fs.statfsSync(this.spell(path)));
    return { freeBytes: bavail * bsize, freeFiles: files > 0 ? ffree : Infinity };
  }

  locksOf(file: HostFile, warn: (message: string) => void): HostLocks | undefined {
    return rangeLocks((file as DescriptorFile).descriptor, warn);
  }

  claim(path: ByteString): (() => void) | undefined {
    const { O_RDWR, O_CREAT, O_NOFOLLOW } = fs.constants;
    return claimFile(this.openWith(path, O_RDWR | O_CREAT | O_NOFOLLOW));
  }
}

function withSlashes(path: ByteString): ByteString {
  return ON_WINDOWS ? path.replaceAll('\\', '/') : path;
}

export const nodeFiles: HostFiles = new NodeFiles(fs);

export function fileOpenAs(descriptor: number): HostFile {
  return new DescriptorFile(fs, descriptor);
}
