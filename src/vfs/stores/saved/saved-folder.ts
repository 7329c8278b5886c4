import { Errno } from '../../../abi/errno.js';
import { type ByteString, encodeUtf8 } from '../../../base/bytes.js';
import { InputError } from '../../../base/input-error.js';
import type { HostFile, HostFiles } from '../../../host/files.js';
import { attempt, closing, joinPath, writeAll } from '../host-helpers.js';
import { condense, isSavedRecord, type SavedRecord } from './saved-records.js';

const FORMAT = 'xrun-save';
const VERSION = 1;
const JOURNAL = 'journal';
const NEXT_JOURNAL = 'journal.new';
const LOCK = 'lock';
const DATA = 'data';
const FILE_PERMISSIONS = 0o666;
const FOLDER_PERMISSIONS = 0o777;

function toLines(values: readonly object[]): Uint8Array {
  return new TextEncoder().encode(values.map((value) => `${JSON.stringify(value)}\n`).join(''));
}

function parseLine(line: string | undefined): unknown {
  try {
    return JSON.parse(line ?? '');
  } catch {
    return undefined;
  }
}

/** The folder of --save, held by this command alone: a journal of names and attributes, and the files' bytes. */
export class SavedFolder {
  readonly path: ByteString;
  /** What earlier runs left, condensed. */
  readonly records: readonly SavedRecord[];
  private readonly journal: HostFile;
  private readonly letGo: () => void;
  private journalEnd: number;
  private journalSynced = true;
  private dataNamesSynced = true;

  constructor(
    readonly files: HostFiles,
    private readonly shownPath: string,
  ) {
    let letGo: (() => void) | undefined;
    try {
      this.path = this.findOrMake();
      // A first look, so that not even the lock is made in a folder that is not ours.
      this.journalLines();
      letGo = files.claim(this.pathOf(LOCK));
      if (!letGo)
        throw this.refusal('is in use by another xrun command: wait for it to end, or use another folder');
      this.letGo = letGo;
      const { records, tidy } = this.readJournal();
      this.records = condense(records);
      if (!tidy || this.records.length < records.length) this.rewriteJournal();
      this.removeUnusedData();
      this.journalEnd = files.status(this.pathOf(JOURNAL))?.size ?? 0;
      this.journal = files.open(this.pathOf(JOURNAL), 'write');
    } catch (error) {
      letGo?.();
      throw error instanceof Errno ? this.refusal(`cannot be used to save changes: ${error.message}`) : error;
    }
  }

  /** All or nothing. */
  append(records: readonly SavedRecord[]): void {
    const bytes = toLines(records);
    try {
      writeAll(this.journal, this.journalEnd, bytes);
    } catch (error) {
      attempt(() => this.journal.resize(this.journalEnd));
      throw error;
    }
    this.journalEnd += bytes.length;
    this.journalSynced = false;
  }

  dataPath(id: number): ByteString {
    return this.pathOf(`${DATA}/${id}`);
  }

  createData(id: number): HostFile {
    this.dataNamesSynced = false;
    return this.files.create(this.dataPath(id), FILE_PERMISSIONS);
  }

  syncDataNames(): void {
    if (!this.dataNamesSynced) attempt(() => this.files.syncDirectory(this.pathOf(DATA)));
    this.dataNamesSynced = true;
  }

  sync(): void {
    this.syncDataNames();
    if (!this.journalSynced) this.journal.sync();
    this.journalSynced = true;
  }

  close(): void {
    this.journal.close();
    this.letGo();
  }

  private pathOf(name: string): ByteString {
    return joinPath(this.path, name);
  }

  private refusal(reason: string): InputError {
    return new InputError(`${this.shownPath} ${reason}`);
  }

  private notOurs(): InputError {
    return this.refusal('holds files that --save did not put there: name a new or empty folder');
  }

  private findOrMake(): ByteString {
    const given = encodeUtf8(this.shownPath);
    if (this.files.realPath(given) === undefined) this.files.makeDirectory(given, FOLDER_PERMISSIONS);
    const path = this.files.realPath(given);
    if (path !== undefined && this.files.status(path)?.kind === 'directory') return path;
    throw this.refusal('is not a folder: --save needs a new or empty one, or one that it made before');
  }

  /** The journal's whole lines, or undefined in a new folder. */
  private journalLines(): { lines: string[]; tidy: boolean } | undefined {
    const status = this.files.status(this.pathOf(JOURNAL));
    if (!status) {
      if (this.files.list(this.path).every((name) => name === LOCK || name === NEXT_JOURNAL))
        return undefined;
      throw this.notOurs();
    }
    if (status.kind !== 'file') throw this.notOurs();
    const bytes = new Uint8Array(status.size);
    closing(this.files.open(this.pathOf(JOURNAL), 'read'), (file) => file.read(0, bytes));
    // A kill can leave half a line at the end, and a power cut, zeros.
    const firstZero = bytes.indexOf(0);
    const lines = new TextDecoder().decode(firstZero < 0 ? bytes : bytes.subarray(0, firstZero)).split('\n');
    const tidy = lines.pop() === '' && firstZero < 0;
    const { format, version } = Object(parseLine(lines.shift())) as { format?: unknown; version?: unknown };
    if (format !== FORMAT || typeof version !== 'number') throw this.notOurs();
    if (version > VERSION)
      throw this.refusal(`was saved by a newer xrun, in format ${version}: upgrade xrun`);
    return { lines, tidy };
  }

  private readJournal(): { records: SavedRecord[]; tidy: boolean } {
    const { lines, tidy } = this.journalLines() ?? { lines: [], tidy: false };
    const records = lines.map((line, index) => {
      const record = parseLine(line);
      if (isSavedRecord(record)) return record;
      throw this.refusal(`is damaged at line ${index + 2} of its journal: mend or delete that line`);
    });
    return { records, tidy };
  }

  private rewriteJournal(): void {
    const next = this.pathOf(NEXT_JOURNAL);
    if (this.files.status(next)) this.files.unlink(next);
    closing(this.files.create(next, FILE_PERMISSIONS), (file) => {
      writeAll(file, 0, toLines([{ format: FORMAT, version: VERSION }, ...this.records]));
      file.sync();
    });
    this.files.rename(next, this.pathOf(JOURNAL));
    attempt(() => this.files.syncDirectory(this.path));
  }

  /** Such as that of a file which was open and unlinked at a kill. */
  private removeUnusedData(): void {
    const data = this.pathOf(DATA);
    if (!this.files.status(data)) {
      this.files.makeDirectory(data, FOLDER_PERMISSIONS);
      attempt(() => this.files.syncDirectory(this.path));
    }
    if (this.files.status(data)?.kind !== 'directory') throw this.notOurs();
    const used = new Set(this.records.map((record) => ('file' in record && record.data ? record.file : 0)));
    for (const name of this.files.list(data)) {
      if (/^\d+$/.test(name) && !used.has(Number(name))) this.files.unlink(joinPath(data, name));
    }
  }
}
