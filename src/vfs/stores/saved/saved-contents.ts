import { EIO } from '../../../abi/errno.js';
import type { HostFile } from '../../../host/files.js';
import type { TreeNode } from '../../tree.js';
import { type Contents, copyBytes } from '../contents.js';
import { attempt } from '../host-helpers.js';
import type { SavedFolder } from './saved-folder.js';

/** What a file's contents need of their store. */
export interface DataKeeper {
  readonly folder: SavedFolder;
  readonly open: Set<SavedContents>;
  /** The number that its bytes go under. */
  id(): number;
  /** Notes in the journal where its bytes are, and how many. */
  record(): void;
  recordIfChanged(): void;
}

/** Bytes that are those of an image until the first write, and from then on a file in the --save folder. */
export class SavedContents implements Contents {
  hasData = false;
  private knownSize: number | undefined;
  private file: HostFile | undefined;

  constructor(
    private readonly keeper: DataKeeper,
    private readonly original: TreeNode | undefined,
  ) {}

  get size(): number {
    if (!this.hasData) return this.original?.attributes.size ?? 0;
    return (this.knownSize ??= this.keeper.folder.files.status(this.path)?.size ?? 0);
  }

  read(position: number, target: Uint8Array): number {
    if (position >= this.size) return 0;
    return (this.hasData ? this.opened() : this.original)?.read(position, target) ?? 0;
  }

  write(position: number, source: Uint8Array): number {
    const written = this.keeper.folder.saving(() => this.own(this.size).write(position, source));
    if (written > 0) this.knownSize = Math.max(this.size, position + written);
    return written;
  }

  resize(size: number): void {
    if (size === this.size) return;
    const shrinks = this.hasData && size < this.size;
    this.keeper.folder.saving(() => {
      const file = this.own(Math.min(size, this.size));
      this.knownSize = size;
      try {
        // First, or a kill would leave a file that is shorter than the journal says. A full disk is no bar.
        if (shrinks) attempt(() => this.keeper.record());
        file.resize(size);
      } catch (error) {
        this.knownSize = undefined;
        throw error;
      }
    });
  }

  sync(): void {
    if (!this.hasData) return;
    const wasOpen = this.file !== undefined;
    this.opened().sync();
    if (!wasOpen) this.close();
  }

  rest(): void {
    this.close();
    attempt(() => this.keeper.recordIfChanged());
  }

  /** The store removes the bytes, once the journal no longer needs them. */
  discard(): void {
    this.close();
  }

  close(): void {
    attempt(() => this.file?.close());
    this.file = undefined;
    this.keeper.open.delete(this);
  }

  private get path(): string {
    return this.keeper.folder.dataPath(this.keeper.id());
  }

  private opened(): HostFile {
    if (this.file) return this.file;
    const { folder } = this.keeper;
    // A power cut can keep the record of a file and lose the file, if it was never synced.
    const kind = folder.files.status(this.path)?.kind;
    if (kind !== undefined && kind !== 'file') throw EIO;
    this.file = kind ? folder.files.open(this.path, 'write') : folder.createData(this.keeper.id());
    this.keeper.open.add(this);
    return this.file;
  }

  /** Copies the first `keep` bytes of the original. The journal points to the copy only when it is whole. */
  private own(keep: number): HostFile {
    if (this.hasData) return this.opened();
    const { keeper } = this;
    const original = keep > 0 ? this.original : undefined;
    // So that the next run knows half a copy for what it is.
    if (original) keeper.record();
    const file = this.opened();
    try {
      file.resize(0);
      if (original) {
        copyBytes(original, file, keep);
        file.sync();
        keeper.folder.syncDataNames();
      }
      this.hasData = true;
      this.knownSize = keep;
      keeper.record();
      return file;
    } catch (error) {
      this.hasData = false;
      this.close();
      attempt(() => keeper.folder.files.unlink(this.path));
      throw error;
    }
  }
}
