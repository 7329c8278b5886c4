import type { ByteString } from '../../base/bytes.js';
import type { HostFile, HostFiles, HostSpace, HostStatus } from '../../host/files.js';

function remembered<Value>(answers: Map<ByteString, Value>, path: ByteString, ask: () => Value): Value {
  if (!answers.has(path)) answers.set(path, ask());
  return answers.get(path) as Value;
}

/**
 * The only way from a sweep to the host's files, and it only reads. Each answer is kept, so that every run
 * sees the same times, names and free space.
 */
export class Originals {
  readonly typedSeparator: string | undefined;
  private readonly statuses = new Map<ByteString, HostStatus | undefined>();
  private readonly listings = new Map<ByteString, ByteString[]>();
  private readonly spaces = new Map<ByteString, HostSpace>();
  private lastOpened: { readonly path: ByteString; readonly file: HostFile } | undefined;

  constructor(private readonly files: HostFiles) {
    this.typedSeparator = files.typedSeparator;
  }

  status(path: ByteString): HostStatus | undefined {
    return remembered(this.statuses, path, () => this.files.status(path));
  }

  list(path: ByteString): readonly ByteString[] {
    return remembered(this.listings, path, () => this.files.list(path));
  }

  space(path: ByteString): HostSpace {
    return remembered(this.spaces, path, () => this.files.space(path));
  }

  realPath(path: ByteString): ByteString | undefined {
    return this.files.realPath(path);
  }

  readSymbolicLink(path: ByteString): ByteString {
    return this.files.readSymbolicLink(path);
  }

  /** Good until the next one is opened. */
  open(path: ByteString): Pick<HostFile, 'read'> {
    if (this.lastOpened?.path !== path) {
      this.close();
      this.lastOpened = { path, file: this.files.open(path, 'read') };
    }
    return this.lastOpened.file;
  }

  close(): void {
    this.lastOpened?.file.close();
    this.lastOpened = undefined;
  }
}
