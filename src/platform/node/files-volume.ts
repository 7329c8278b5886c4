import { OWNER_READS_AND_WRITES } from '../../abi/file-modes.js';
import { type ByteString, decodeUtf8, encodeUtf8 } from '../../base/bytes.js';
import type { HostFiles, HostSpace } from '../../host/files.js';
import type { Volume } from '../../host/volume.js';
import { volumeCalls } from './volume-calls.js';
import { type DescriptorFile, FilesAdapter } from './files-adapter.js';

/** memfs holds names as text, so the bytes of a name that is not UTF-8 stand as these private-use characters. */
const ESCAPE_BASE = 0xf700;
const ESCAPES = /[\uf780-\uf7ff]/g;
const HIGH_BYTES = /[\x80-\xff]/g;
const VOLUME_SPACE: HostSpace = { freeBytes: 2 ** 30, freeFiles: Infinity };

function toText(name: ByteString): string {
  const text = decodeUtf8(name);
  if (toBytes(text) === name) return text;
  return name.replace(HIGH_BYTES, (byte) => String.fromCharCode(ESCAPE_BASE + byte.charCodeAt(0)));
}

function toBytes(name: string): ByteString {
  const bytes = name.replace(ESCAPES, (escape) => String.fromCharCode(escape.charCodeAt(0) - ESCAPE_BASE));
  return bytes === name ? encodeUtf8(name) : bytes;
}

const claims = new WeakMap<Volume, Set<ByteString>>();

class VolumeFiles extends FilesAdapter<string> {
  constructor(private readonly volume: Volume) {
    super(volumeCalls(volume));
  }

  protected spell(path: ByteString): string {
    return path.split('/').map(toText).join('/');
  }

  protected resolve(path: string): ByteString {
    return String(this.volume.realpathSync(path)).split('/').map(toBytes).join('/');
  }

  protected linkTarget(path: string): ByteString {
    return String(this.volume.readlinkSync(path)).split('/').map(toBytes).join('/');
  }

  protected namesIn(path: string): ByteString[] {
    return this.volume.readdirSync(path).map((name) => toBytes(String(name)));
  }

  /** memfs refuses to open a new file in a way that its own mode forbids. */
  override create(path: ByteString, permissions: number): DescriptorFile {
    const file = super.create(path, OWNER_READS_AND_WRITES);
    file.setPermissions(permissions);
    return file;
  }

  syncDirectory(): void {}

  space(): HostSpace {
    return VOLUME_SPACE;
  }

  claim(path: ByteString): (() => void) | undefined {
    const taken = claims.get(this.volume) ?? new Set();
    if (taken.has(path)) return undefined;
    claims.set(this.volume, taken.add(path));
    return () => taken.delete(path);
  }
}

export function volumeFiles(volume: Volume): HostFiles {
  return new VolumeFiles(volume);
}
