import { MAX_NAME_LENGTH } from '../../../abi/limits.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Attributes } from '../../inode.js';
import { isDots, isOneName } from '../names.js';

export type SavedAttributes = Omit<Attributes, 'links' | 'size'>;

/** Replaces any earlier record of the same file. */
export interface FileRecord extends SavedAttributes {
  readonly file: number;
  /** Its path in the trees below, if it came from them. */
  readonly from?: ByteString | undefined;
  /** Whether its bytes are in the folder. */
  readonly data: boolean;
  /** How many, at least. Absent from older journals. */
  readonly size?: number | undefined;
}

/** A name that is made or, with null, removed. "." and ".." are never recorded. */
export interface EntryRecord {
  readonly in: number;
  readonly name: ByteString;
  readonly is: number | null;
}

export type SavedRecord = FileRecord | EntryRecord;

export function savedAttributes({
  mode,
  uid,
  gid,
  rdev,
  atime,
  mtime,
  ctime,
}: SavedAttributes): SavedAttributes {
  return { mode, uid, gid, rdev, atime, mtime, ctime };
}

/** Far above any that is given out, and far below where counting on from it would go wrong. */
const MAX_ID = 2 ** 48;
const NOT_A_BYTE = /[\u0100-\uffff]/;

const isId = (value: unknown): boolean =>
  Number.isInteger(value) && (value as number) > 0 && (value as number) <= MAX_ID;

export function isSavedRecord(value: unknown): value is SavedRecord {
  if (typeof value !== 'object' || value === null) return false;
  if ('in' in value) {
    const { in: directory, name, is } = value as EntryRecord;
    const isName =
      typeof name === 'string' && isOneName(name) && !isDots(name) && name.length <= MAX_NAME_LENGTH;
    return (
      isName && !('file' in value) && !NOT_A_BYTE.test(name) && isId(directory) && (is === null || isId(is))
    );
  }
  const record = value as FileRecord;
  return (
    isId(record.file) &&
    typeof record.data === 'boolean' &&
    (record.from === undefined || typeof record.from === 'string') &&
    Number.isSafeInteger(record.size ?? 0) &&
    Object.values(savedAttributes(record)).every(Number.isSafeInteger)
  );
}

interface SavedEntry {
  /** The trees below have this name. */
  readonly hides: boolean;
  readonly is: number | null;
}

/**
 * The fewest records that say the same, files first. It looks at no image, so that a run over the
 * wrong ones loses nothing.
 */
export function condense(records: readonly SavedRecord[]): SavedRecord[] {
  const files = new Map<number, FileRecord>();
  const directories = new Map<number, Map<ByteString, SavedEntry>>();
  for (const record of records) {
    if ('file' in record) {
      files.set(record.file, record);
      continue;
    }
    const entries = directories.get(record.in) ?? new Map<ByteString, SavedEntry>();
    directories.set(record.in, entries);
    const hides = entries.get(record.name)?.hides ?? record.is === null;
    if (hides || record.is !== null) entries.set(record.name, { hides, is: record.is });
    else entries.delete(record.name);
  }

  const live = new Set([...files.values()].filter(({ from }) => from !== undefined));
  const names: EntryRecord[] = [];
  for (const { file: directory } of live) {
    for (const [name, { hides, is }] of directories.get(directory) ?? []) {
      const target = is === null ? undefined : files.get(is);
      if (hides) names.push({ in: directory, name, is: null });
      if (!target) continue;
      names.push({ in: directory, name, is });
      live.add(target);
    }
  }
  return [...live, ...names];
}
