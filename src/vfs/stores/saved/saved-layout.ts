import type { ByteString } from '../../../base/bytes.js';
import type { HostFiles } from '../../../host/files.js';
import { closing, joinPath } from '../host-helpers.js';

export const JOURNAL = 'journal';
export const NEXT_JOURNAL = 'journal.new';
export const SEAL = 'seal';
export const LOCK = 'lock';
export const DATA = 'data';
export const FILE_PERMISSIONS = 0o666;
export const FOLDER_PERMISSIONS = 0o777;

const DATA_NAME = /^[1-9]\d*$/;
/** What desktops, file servers, version control and mkfs leave in a folder that its user sees as empty. */
const CLUTTER = [
  /^\.(_.*|DS_Store|localized|AppleDouble|Spotlight-V100|fseventsd|TemporaryItems|Trashes|VolumeIcon\.icns)$/s,
  /^((eh)?thumbs\.db|desktop\.ini|\$RECYCLE\.BIN|System Volume Information|Icon\r)$/i,
  /^(\.directory|\.hidden|\.Trash-\d+|lost\+found|@eaDir|\.dropbox|\.stfolder)$/,
  /^\.(keep|gitkeep|gitignore|gitattributes)$/,
];

function namesIn(files: HostFiles, path: ByteString): ByteString[] {
  return files.list(path).filter((name) => !CLUTTER.some((pattern) => pattern.test(name)));
}

/** Undefined if there is no plain file. */
export function readWhole(files: HostFiles, path: ByteString): Uint8Array | undefined {
  const status = files.status(path);
  if (status?.kind !== 'file') return undefined;
  const bytes = new Uint8Array(status.size);
  closing(files.open(path, 'read'), (file) => file.read(0, bytes));
  return bytes;
}

/** The numbers that data/ holds contents under. */
export function dataIds(files: HostFiles, folder: ByteString): number[] {
  const data = joinPath(folder, DATA);
  return (files.status(data) ? files.list(data) : []).filter((name) => DATA_NAME.test(name)).map(Number);
}

/** Empty, or as a first run leaves it when it is killed at once. */
export function isUnused(files: HostFiles, folder: ByteString): boolean {
  return namesIn(files, folder).every((name) => name === LOCK || name === NEXT_JOURNAL);
}

/** Whether each name that we write under is absent or of its right kind, and so no link to elsewhere. */
export function hasRightKinds(files: HostFiles, folder: ByteString): boolean {
  const kinds = { [JOURNAL]: 'file', [SEAL]: 'file', [DATA]: 'directory' };
  return Object.entries(kinds).every(
    ([name, kind]) => (files.status(joinPath(folder, name))?.kind ?? kind) === kind,
  );
}

/** Tells one of our folders by its shape, for when its journal is gone or unreadable. */
export function hasOurShape(files: HostFiles, folder: ByteString): boolean {
  const names = namesIn(files, folder);
  return (
    names.includes(DATA) &&
    (names.includes(LOCK) || (names.includes(JOURNAL) && names.length === 2)) &&
    namesIn(files, joinPath(folder, DATA)).every((name) => DATA_NAME.test(name))
  );
}
