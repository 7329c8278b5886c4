// What the guest has said of a root folder's files that the host cannot hold, kept in the folder of --save.
import { Errno } from '../../../abi/errno.js';
import { isDirectory, isRegular } from '../../../abi/file-modes.js';
import { type ByteString, fromByteString, printable, toByteString } from '../../../base/bytes.js';
import type { HostFiles } from '../../../host/files.js';
import type { Attributes } from '../../inode.js';
import { attempt, closing, joinPath, writeAll } from '../host-helpers.js';
import { InCoreInode } from '../in-core-inode.js';
import { FILE_PERMISSIONS, readWhole } from '../saved/saved-layout.js';
import { FolderDirectory } from './folder-directory.js';
import { FolderInode, type Ownership } from './folder-inode.js';
import type { FolderStore } from './folder-store.js';

const NOTES = 'folders';

type Special = Pick<Attributes, 'mode' | 'uid' | 'gid' | 'rdev' | 'mtime'> & { readonly name: ByteString };

/** About the file at `path` in root folder number `root`. One with `special` is an entry of that directory. */
interface Note {
  readonly root: number;
  readonly path: ByteString;
  readonly owner?: Ownership;
  readonly special?: Special;
}

function parseNote(line: string): Note | undefined {
  try {
    const note = JSON.parse(line) as Note;
    const { owner, special } = note;
    const { guest, host } = owner?.permissions ?? { guest: 0, host: 0 };
    const numbers = special
      ? [special.mode, special.uid, special.gid, special.rdev, special.mtime]
      : [owner!.uid, owner!.gid, guest, host];
    const isSpecial =
      !special ||
      (typeof special.name === 'string' && !isRegular(special.mode) && !isDirectory(special.mode));
    return typeof note.path === 'string' && isSpecial && [note.root, ...numbers].every(Number.isSafeInteger)
      ? note
      : undefined;
  } catch {
    return undefined;
  }
}

function apply(store: FolderStore | undefined, { path, owner, special }: Note): boolean {
  const isBelow = !path.split('/').includes('..');
  const file = store && isBelow ? attempt(() => store.folders.fileAt(joinPath(store.path, path))) : undefined;
  if (!(file instanceof FolderInode)) return false;
  if (!special) {
    file.ownership = owner;
    file.store.noteOwned(file);
    return true;
  }
  if (!(file instanceof FolderDirectory) || file.lookup(special.name)) return false;
  const { mtime } = special;
  const made = new InCoreInode(file.store, { ...special, links: 0, size: 0, atime: mtime, ctime: mtime });
  file.remembered.add(special.name, special.name, made);
  return true;
}

function notesOf(store: FolderStore, root: number): Note[] {
  return [...store.annotated].flatMap((file) => {
    const location = attempt(() => file.locate());
    if (!location || !store.contains(location.path)) return [];
    const path = location.path.slice(joinPath(store.path, '').length);
    const notes: Note[] = file.ownership ? [{ root, path, owner: file.ownership }] : [];
    for (const [name, entry] of file instanceof FolderDirectory ? file.remembered.entries : []) {
      if (!(entry.file instanceof InCoreInode)) continue;
      const { mode, uid, gid, rdev, mtime } = entry.file.attributes();
      notes.push({ root, path, special: { name, mode, uid, gid, rdev, mtime } });
    }
    return notes;
  });
}

function replaceFile(files: HostFiles, path: ByteString, text: ByteString): void {
  const next = `${path}.new`;
  attempt(() => files.unlink(next));
  closing(files.create(next, FILE_PERMISSIONS), (file) => {
    writeAll(file, 0, fromByteString(text));
    file.sync();
  });
  files.rename(next, path);
}

/** Gives the roots what earlier runs noted, and has them note their changes at each sync and at the end. */
export function keepNotes(files: HostFiles, savedFolder: ByteString, roots: readonly FolderStore[]): void {
  const { context } = roots[0];
  const path = joinPath(savedFolder, NOTES);
  let text = toByteString(readWhole(files, path) ?? new Uint8Array(0));
  // A line that means nothing now is carried on: the next run may have the right folder again.
  const unused = text.split(/\r?\n/).filter((line) => {
    const note = parseNote(line);
    if (!note && line !== '')
      context.warn(`${printable(path)} has a line that cannot be read, so a file may have lost its owner`);
    return line !== '' && !(note && apply(roots[note.root], note));
  });
  const write = (): void => {
    if (!roots.some((store) => store.hasNewNotes)) return;
    const notes = roots.flatMap(notesOf);
    const keyOf = (note: Note | undefined): string =>
      JSON.stringify([note?.root, note?.path, note?.special?.name]);
    const current = new Set(notes.map(keyOf));
    const lines = [
      ...unused.filter((line) => !current.has(keyOf(parseNote(line)))),
      ...notes.map((note) => JSON.stringify(note)),
    ];
    const next = lines.map((line) => `${line}\n`).join('');
    try {
      if (next !== text) replaceFile(files, path, next);
      text = next;
      for (const store of roots) store.hasNewNotes = false;
    } catch (error) {
      if (!(error instanceof Errno)) throw error;
      context.warn(
        `owners and device nodes are not saved: cannot write ${printable(path)}: ${error.message}`,
      );
    }
  };
  for (const store of roots) store.keepNotes = write;
}
