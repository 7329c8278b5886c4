import { fileType } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import { attempt } from '../host-helpers.js';
import { OverlayDirectory, type OverlayInode } from '../overlay/overlay-inodes.js';
import type { OverlayStore } from '../overlay/overlay-store.js';
import { DOTS, isDots } from '../names.js';
import { type EntryRecord, type FileRecord, savedAttributes, type SavedRecord } from './saved-records.js';

export interface Restored {
  readonly files: ReadonlyMap<FileRecord, OverlayInode>;
  /** Paths that the trees below had when the records were made, and now lack. */
  readonly missing: readonly ByteString[];
  /** The second names of directories, as a kill in the middle of mv leaves. */
  readonly surplus: readonly { directory: OverlayDirectory; name: ByteString }[];
}

function findOriginal(store: OverlayStore, { from, mode }: FileRecord): OverlayInode | undefined {
  if (from === undefined) return undefined;
  let file: OverlayInode | undefined = store.root;
  for (const name of from.split('/')) {
    const parent: OverlayInode | undefined = file;
    if (name) file = parent instanceof OverlayDirectory ? attempt(() => parent.lookup(name)) : undefined;
  }
  return file?.type === fileType(mode) ? file : undefined;
}

function setDots(directory: OverlayDirectory, parent: OverlayDirectory): void {
  directory.setEntry('.', directory);
  directory.setEntry('..', parent);
}

/** Gives each directory the dots that its place calls for, whatever mkdir, rmdir or mv had got to. */
function mendDirectories(root: OverlayDirectory, recorded: Iterable<OverlayInode>): Restored['surplus'] {
  const surplus = [];
  const reached = new Set([root]);
  for (const directory of reached) {
    for (const [name, file] of directory.isLoaded ? directory.slots : []) {
      if (isDots(name) || !(file instanceof OverlayDirectory)) continue;
      if (reached.has(file)) surplus.push({ directory, name });
      else if (file.origin?.parent !== directory) setDots(file, directory);
      reached.add(file);
    }
  }
  for (const file of recorded) {
    if (!(file instanceof OverlayDirectory) || reached.has(file)) continue;
    for (const name of DOTS) file.setEntry(name, undefined);
  }
  return surplus;
}

/** Brings a store that so far shows only its trees to the state that condensed records describe. */
export function restore(store: OverlayStore, records: readonly SavedRecord[]): Restored {
  const files = new Map<FileRecord, OverlayInode>();
  const byId = new Map<number | null, OverlayInode>();
  const entries: EntryRecord[] = [];
  const missing: ByteString[] = [];
  for (const record of records) {
    if (!('file' in record)) {
      entries.push(record);
      continue;
    }
    const original = findOriginal(store, record);
    if (!original && record.from !== undefined) missing.push(record.from);
    const file = original ?? store.make(record);
    // Between losing one name and gaining the next, it must not be discarded.
    file.retain('none');
    if (!original && file instanceof OverlayDirectory) setDots(file, file);
    files.set(record, file);
    byId.set(record.file, file);
  }
  for (const entry of entries) {
    const directory = byId.get(entry.in);
    if (directory instanceof OverlayDirectory) directory.setEntry(entry.name, byId.get(entry.is));
  }
  const surplus = mendDirectories(store.root, files.values());
  for (const [record, file] of files) {
    file.restore(savedAttributes(record));
    file.release();
  }
  return { files, missing, surplus };
}
