import { ENOSPC, Errno } from '../../../abi/errno.js';
import { type ByteString, encodeUtf8 } from '../../../base/bytes.js';
import { InputError } from '../../../base/input-error.js';
import type { HostFile, HostFiles } from '../../../host/files.js';
import { attempt, joinPath } from '../host-helpers.js';
import { HEADER, type JournalEnd, readJournal } from './saved-journal.js';
import { JournalFile } from './saved-journal-file.js';
import * as layout from './saved-layout.js';
import { condense, type FileRecord, type SavedRecord } from './saved-records.js';
import { describeLosses, type Findings, salvage } from './saved-salvage.js';
import { decodeSeal } from './saved-seal.js';

export function reasonFor(error: Errno): string {
  return error === ENOSPC ? 'its disk is full' : error.message;
}

/** The folder of --save, held by this command alone. Until `settle`, it is only read. */
export class SavedFolder {
  readonly path: ByteString;
  /** What earlier runs left, condensed. */
  readonly records: readonly SavedRecord[];
  /** No number up to this one may be given to a new file. */
  readonly lastId: number;
  readonly journal: JournalFile;
  private readonly found: Findings;
  private readonly dataIds: readonly number[];
  private readonly letGo: () => void;
  private dataNamesSynced = true;

  constructor(
    readonly files: HostFiles,
    readonly shownPath: string,
    private readonly warn: (message: string) => void,
  ) {
    let letGo: (() => void) | undefined;
    try {
      this.path = this.findOrMake();
      // A first look, so that not even the lock is made in a folder that is not ours.
      this.examine();
      letGo = files.claim(this.pathOf(layout.LOCK));
      if (!letGo)
        throw this.refusal('is in use by another xrun command: wait for it to end, or use another folder');
      this.letGo = letGo;
      this.found = this.examine();
      this.dataIds = layout.dataIds(files, this.path);
    } catch (error) {
      letGo?.();
      throw this.explained(error);
    }
    const records = this.found.journal?.records ?? [];
    this.records = condense(records);
    const ids = [...this.dataIds, ...records.map((record) => ('file' in record ? record.file : 0))];
    this.lastId = ids.reduce((last, id) => Math.max(last, id), 0);
    this.journal = new JournalFile(files, this.path, this.found.seal);
  }

  get isDamaged(): boolean {
    return this.found.journal?.damage !== undefined;
  }

  /**
   * Squares the journal with data/, says what is amiss, and readies both for writing. `hidden` are
   * records of contents that no name leads to.
   */
  settle(hidden: ReadonlySet<SavedRecord>): void {
    const { journal } = this.found;
    const records = this.records.map((record) => (hidden.has(record) ? { ...record, data: false } : record));
    const withData = records.filter((record): record is FileRecord => 'file' in record && record.data);
    const used = new Set(withData.map(({ file }) => file));
    try {
      const nameless = this.dataIds.filter((id) => !used.has(id));
      const reports = [salvage(this, this.found, nameless), describeLosses(this, withData)];
      for (const report of reports) if (report) this.warn(report);
      const rewrite = (): JournalEnd => this.journal.replace(records);
      if (!journal?.end) this.journal.open(rewrite());
      else if (hidden.size === 0 && records.length === journal.records.length) this.journal.open(journal.end);
      // A sound journal serves as it is, on a disk with no room for another.
      else this.journal.open(attempt(rewrite) ?? journal.end);
      if (!this.files.status(this.pathOf(layout.DATA))) {
        this.files.makeDirectory(this.pathOf(layout.DATA), layout.FOLDER_PERMISSIONS);
        attempt(() => this.files.syncDirectory(this.path));
      }
      this.journal.seal();
    } catch (error) {
      throw this.explained(error);
    }
  }

  /** Runs a change to the folder. Old programs seldom check a write, so the user hears of a failure too. */
  saving<Result>(change: () => Result): Result {
    try {
      return change();
    } catch (error) {
      if (error instanceof Errno) this.warn(`${this.shownPath} could not take a change: ${reasonFor(error)}`);
      throw error;
    }
  }

  dataPath(id: number): ByteString {
    return this.pathOf(`${layout.DATA}/${id}`);
  }

  createData(id: number): HostFile {
    this.dataNamesSynced = false;
    return this.files.create(this.dataPath(id), layout.FILE_PERMISSIONS);
  }

  syncDataNames(): void {
    if (!this.dataNamesSynced) attempt(() => this.files.syncDirectory(this.pathOf(layout.DATA)));
    this.dataNamesSynced = true;
  }

  close(): void {
    this.journal.close();
    attempt(this.letGo);
  }

  private pathOf(name: string): ByteString {
    return joinPath(this.path, name);
  }

  private refusal(reason: string): InputError {
    return new InputError(`${this.shownPath} ${reason}`);
  }

  private explained(error: unknown): unknown {
    if (!(error instanceof Errno)) return error;
    return this.refusal(`cannot be used to save changes: ${reasonFor(error)}`);
  }

  private findOrMake(): ByteString {
    const given = encodeUtf8(this.shownPath.replaceAll(this.files.typedSeparator ?? '/', '/'));
    if (this.files.realPath(given) === undefined) this.files.makeDirectory(given, layout.FOLDER_PERMISSIONS);
    const path = this.files.realPath(given);
    if (path !== undefined && this.files.status(path)?.kind === 'directory') return path;
    if (/\.zip$/i.test(given))
      throw this.refusal('is not a folder: unzip it, and give --save the folder that it holds');
    throw this.refusal('is not a folder: --save needs a new or empty one, or one that it made before');
  }

  private examine(): Findings {
    const { files, path } = this;
    if (layout.isUnused(files, path)) return { journal: undefined, bytes: undefined, seal: undefined };
    const bytes = layout.readWhole(files, this.pathOf(layout.JOURNAL));
    const seal = decodeSeal(layout.readWhole(files, this.pathOf(layout.SEAL)));
    const journal = readJournal(bytes ?? new Uint8Array(0), seal);
    const { version, records } = journal;
    if (version !== undefined && version > HEADER.version)
      throw this.refusal(`was saved by a newer xrun, in format ${version}: upgrade xrun`);
    const isOurs = (): boolean =>
      version !== undefined || records.length > 0 || seal !== undefined || layout.hasOurShape(files, path);
    if (layout.hasRightKinds(files, path) && isOurs()) return { journal, bytes, seal };
    throw this.refusal('holds files that --save did not put there: name a new or empty folder');
  }
}
