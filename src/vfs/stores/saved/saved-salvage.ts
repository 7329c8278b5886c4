import { type ByteString, printable } from '../../../base/bytes.js';
import { InputError } from '../../../base/input-error.js';
import type { HostFiles } from '../../../host/files.js';
import { attempt, closing, joinPath, writeAll } from '../host-helpers.js';
import type { Journal } from './saved-journal.js';
import { DATA, FILE_PERMISSIONS, FOLDER_PERMISSIONS, JOURNAL } from './saved-layout.js';
import type { EntryRecord, FileRecord, SavedRecord } from './saved-records.js';
import type { Seal } from './saved-seal.js';

/** What a folder holds when it is opened. */
export interface Findings {
  /** Undefined if it is unused. */
  readonly journal: Journal | undefined;
  readonly bytes: Uint8Array | undefined;
  readonly seal: Seal | undefined;
}

interface Folder {
  readonly files: HostFiles;
  readonly path: ByteString;
  readonly shownPath: string;
  readonly records: readonly SavedRecord[];
  dataPath(id: number): ByteString;
}

const FILES_SHOWN = 5;
/** Of a guest's path, kept in the name of a file that is set aside. */
const MAX_LABEL_LENGTH = 80;

function someOf(items: readonly string[]): string {
  const more = items.length > FILES_SHOWN ? ` and ${items.length - FILES_SHOWN} more` : '';
  return items.slice(0, FILES_SHOWN).join(', ') + more;
}

/** Gives the last path that a journal knows a file by: only its end where lines are gone, or nothing. */
function pathFinder(records: readonly SavedRecord[]): (id: number) => ByteString {
  const origins = new Map<number, ByteString | undefined>();
  const names = new Map<number | null, EntryRecord>();
  for (const record of records) {
    if ('file' in record) origins.set(record.file, record.from === '/' ? '' : record.from);
    else names.set(record.is, record);
  }
  return (id) => {
    let path = '';
    for (const seen = new Set<number>(); names.has(id) && !seen.has(id); id = names.get(id)!.in) {
      seen.add(id);
      path = `/${names.get(id)!.name}${path}`;
    }
    return (origins.get(id) ?? '') + path;
  };
}

/**
 * The files whose contents a killed run may have left with no name, through no fault: those that it had
 * removed, and those of the images, which it may have been copying.
 */
function leftByKill({ records, unsealed }: Journal): Set<number> {
  const left = new Set<number>();
  const named = new Map<string, number | null>();
  const firstUnsealed = records.length - unsealed.length;
  for (const [index, record] of unsealed.length > 0 ? records.entries() : []) {
    if ('file' in record) {
      if (record.from !== undefined) left.add(record.file);
      continue;
    }
    const entry = `${record.in}/${record.name}`;
    const before = named.get(entry);
    if (before && record.is === null && index >= firstUnsealed) left.add(before);
    named.set(entry, record.is);
  }
  return left;
}

/**
 * Moves contents out of data/ into a new folder, under names that any host can hold, along with a copy
 * of the journal if one is given. Answers the new folder's name.
 */
function setAside(
  folder: Folder,
  paths: ReadonlyMap<number, ByteString>,
  journal: Uint8Array | undefined,
): string {
  const { files } = folder;
  let name = 'set-aside-1';
  for (let number = 2; files.status(joinPath(folder.path, name)); number++) name = `set-aside-${number}`;
  const aside = joinPath(folder.path, name);
  files.makeDirectory(aside, FOLDER_PERMISSIONS);
  if (journal?.length) {
    const copy = joinPath(aside, JOURNAL);
    try {
      closing(files.create(copy, FILE_PERMISSIONS), (file) => {
        writeAll(file, 0, journal);
        file.sync();
      });
    } catch (error) {
      if (files.status(copy)) files.unlink(copy);
      files.removeDirectory(aside);
      throw error;
    }
  }
  for (const [id, path] of paths) {
    const label = path.slice(-MAX_LABEL_LENGTH).replace(/[^\w.-]|\.$/g, '_');
    files.rename(folder.dataPath(id), joinPath(aside, `${id}${label.replace(/^_?(?=.)/, '-')}`));
  }
  return name;
}

/**
 * Sets aside contents that have no name, and answers what to tell the user. Even those that a kill explains
 * are kept, since a damaged journal can look like a sound one.
 */
export function salvage(
  folder: Folder,
  { journal, bytes, seal }: Findings,
  nameless: readonly number[],
): string | undefined {
  if (!journal || (nameless.length === 0 && !journal.damage)) return undefined;
  const { files, shownPath } = folder;
  const pathOf = pathFinder(journal.records);
  const paths = new Map<number, ByteString>();
  for (const id of nameless) {
    if (files.status(folder.dataPath(id))?.size === 0) attempt(() => files.unlink(folder.dataPath(id)));
    else paths.set(id, pathOf(id));
  }
  const expected = seal ? leftByKill(journal) : new Set();
  if (!journal.damage && [...paths.keys()].every((id) => expected.has(id))) {
    if (paths.size > 0) attempt(() => setAside(folder, paths, undefined));
    return undefined;
  }
  const damage = `the journal of ${shownPath} ${journal.damage ?? 'does not name all that was saved'}`;
  if (paths.size === 0 && !bytes?.length) return `${damage}, so saved names, modes and deletions are lost`;
  const name = attempt(() => setAside(folder, paths, bytes));
  if (name === undefined)
    throw new InputError(
      `${damage}, and what it held cannot be set aside: is the disk full? Nothing is deleted`,
    );
  const aside = `${shownPath.replace(/[\\/]+$/, '')}/${name}`;
  if (paths.size === 0)
    return `${damage}, so saved names, modes or deletions may be lost; it is set aside in ${aside}`;
  const labels = [...paths].map(([id, path]) => printable(path) || `number ${id}`);
  return `${damage}; the files that it no longer names are set aside in ${aside}: ${someOf(labels)}`;
}

/** Of data files that are missing or short. It holds at every run, until each is put back, rewritten or removed. */
export function describeLosses(folder: Folder, records: readonly FileRecord[]): string | undefined {
  let pathOf: ((id: number) => ByteString) | undefined;
  const losses = records.flatMap(({ file, size: saved }) => {
    const status = folder.files.status(folder.dataPath(file));
    const size = status?.kind === 'file' ? status.size : undefined;
    if (size === undefined ? saved === 0 : size >= (saved ?? 0)) return [];
    const loss = size === undefined ? 'is missing' : `has ${size} of its ${saved} bytes`;
    return `${printable((pathOf ??= pathFinder(folder.records))(file))} (${DATA}/${file} ${loss})`;
  });
  return losses.length > 0
    ? `${folder.shownPath} has lost contents that were saved: ${someOf(losses)}`
    : undefined;
}
