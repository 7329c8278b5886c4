// The store of --save. A SavedStore keeps the tree in memory, over the images, and writes each change to a
// SavedFolder: names and attributes as records in its journal, bytes as SavedContents in its data files. At
// the next run the journal is read, checked against its seal, condensed and restored; contents that it does
// not name are salvaged, and never deleted.
import { Errno } from '../../../abi/errno.js';
import { type ByteString, printable } from '../../../base/bytes.js';
import { InputError } from '../../../base/input-error.js';
import type { HostFiles } from '../../../host/files.js';
import type { Store, StoreUsage } from '../../inode.js';
import type { TreeNode } from '../../tree.js';
import type { Contents } from '../contents.js';
import type { StoreContext } from '../context.js';
import { attempt, hostUsage } from '../host-helpers.js';
import {
  type OverlayDirectory,
  OverlayFile,
  type OverlayInode,
  type Origin,
} from '../overlay/overlay-inodes.js';
import { OverlayStore } from '../overlay/overlay-store.js';
import { isDots } from '../names.js';
import { SavedContents } from './saved-contents.js';
import { reasonFor, SavedFolder } from './saved-folder.js';
import { type EntryRecord, type FileRecord, savedAttributes, type SavedRecord } from './saved-records.js';
import { restore } from './saved-restore.js';

export interface SavedStoreOptions {
  readonly files: HostFiles;
  /** As the user gave it: text, not bytes. Made if it is not there. */
  readonly path: string;
  /** Later over earlier. */
  readonly lower: readonly TreeNode[];
}

function pathBelow({ parent, name }: Origin): ByteString {
  return parent?.origin ? `${pathBelow(parent.origin)}/${name}` : '';
}

function contentsOf(file: OverlayInode): SavedContents | undefined {
  return file instanceof OverlayFile && file.contents instanceof SavedContents ? file.contents : undefined;
}

const isNameless = (file: OverlayInode): boolean => file.attributes().links === 0;

/** A layered store that notes each change in a folder. Names go there at once, attributes with the next note. */
class SavedStore extends OverlayStore {
  private readonly ids = new Map<OverlayInode, number>();
  private lastId: number;
  private readonly unrecorded = new Set<OverlayInode>();
  private readonly unsynced = new Set<SavedContents>();
  private readonly open = new Set<SavedContents>();
  private closed = false;

  constructor(
    context: StoreContext,
    private readonly folder: SavedFolder,
    { path, lower }: SavedStoreOptions,
  ) {
    super(context, lower, false);
    const { files, missing, surplus } = restore(this, folder.records);
    this.lastId = folder.lastId;
    for (const [record, file] of files) {
      const contents = contentsOf(file);
      // Or closing would delete contents that other images show.
      if (contents && isNameless(file)) continue;
      this.ids.set(file, record.file);
      if (contents) contents.hasData = record.data;
    }
    // What the wrong images hide, the right ones will show again.
    folder.settle(missing.length > 0 && !folder.isDamaged ? new Set() : this.hiddenAmong(files));
    for (const { directory, name } of surplus) attempt(() => directory.unlink(name));
    if (missing.length === 0) return;
    context.warn(
      `${path} holds changes to ${printable(missing[0])}, which these images lack: ` +
        'give the --root options that it was made with to see them all',
    );
  }

  contentsFor(file: OverlayInode): Contents {
    const { folder, open } = this;
    const id = (): number => this.idOf(file);
    const record = (): void => {
      this.afterChange(file);
      this.record();
    };
    const recordIfChanged = (): void => {
      if (this.unrecorded.has(file)) this.record();
    };
    return new SavedContents({ folder, open, id, record, recordIfChanged }, file.origin?.nodes[0]);
  }

  afterChange(file: OverlayInode): void {
    this.unrecorded.add(file);
    const contents = contentsOf(file);
    if (contents) this.unsynced.add(contents);
  }

  beforeEntryChange(directory: OverlayDirectory, name: ByteString, file?: OverlayInode): void {
    if (!isDots(name)) this.record({ in: this.idOf(directory), name, is: file ? this.idOf(file) : null });
    // Its times are about to change.
    this.unrecorded.add(directory);
  }

  override forget(file: OverlayInode): void {
    super.forget(file);
    const id = this.ids.get(file);
    const contents = contentsOf(file);
    if (contents) this.unsynced.delete(contents);
    // The record of a directory from below says that its ".." no longer counts.
    if (file.origin && file.isDirectory) return;
    this.unrecorded.delete(file);
    if (id !== undefined && contents?.hasData) {
      contents.close();
      contents.hasData = false;
      if (file.origin) attempt(() => this.folder.journal.append([this.recordOf(file)]));
      attempt(() => this.folder.files.unlink(this.folder.dataPath(id)));
    }
    this.ids.delete(file);
  }

  usage(): StoreUsage {
    return hostUsage(this.folder.files, this.folder.path, 'saved');
  }

  sync(): void {
    this.folder.saving(() => {
      for (const contents of this.unsynced) contents.sync();
      this.unsynced.clear();
      this.folder.syncDataNames();
      this.record();
      this.folder.journal.sync();
    });
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    try {
      for (const file of this.ids.keys()) if (!file.isDirectory && isNameless(file)) this.forget(file);
      this.sync();
    } catch (error) {
      if (!(error instanceof Errno)) throw error;
      throw new InputError(`${this.folder.shownPath} may lack the last changes: ${reasonFor(error)}`);
    } finally {
      this.folder.journal.seal();
      for (const contents of this.open) contents.close();
      this.folder.close();
    }
  }

  /** The records of contents that the restored tree does not show. */
  private hiddenAmong(files: ReadonlyMap<FileRecord, OverlayInode>): Set<SavedRecord> {
    const isShown = (record: FileRecord, file: OverlayInode): boolean =>
      contentsOf(file) !== undefined && this.ids.get(file) === record.file;
    const hidden = [...files].filter(([record, file]) => record.data && !isShown(record, file));
    return new Set(hidden.map(([record]) => record));
  }

  private idOf(file: OverlayInode): number {
    let id = this.ids.get(file);
    if (id === undefined) {
      this.ids.set(file, (id = ++this.lastId));
      this.unrecorded.add(file);
    }
    return id;
  }

  private recordOf(file: OverlayInode): FileRecord {
    const from = file.origin && (pathBelow(file.origin) || '/');
    const data = contentsOf(file)?.hasData ?? false;
    const attributes = file.attributes();
    const size = data ? attributes.size : undefined;
    return { file: this.idOf(file), from, ...savedAttributes(attributes), data, size };
  }

  private record(...entries: EntryRecord[]): void {
    const records = [...[...this.unrecorded].map((file) => this.recordOf(file)), ...entries];
    if (records.length > 0) this.folder.saving(() => this.folder.journal.append(records));
    this.unrecorded.clear();
  }
}

/** Throws an InputError for a folder that is in use, is not one of ours, or comes from a newer xrun. */
export function openSavedStore(context: StoreContext, options: SavedStoreOptions): Store {
  const folder = new SavedFolder(options.files, options.path, (message) => context.warn(message));
  try {
    return new SavedStore(context, folder, options);
  } catch (error) {
    folder.close();
    throw error;
  }
}
