import type { ByteString } from '../../../base/bytes.js';
import type { HostFile, HostFiles } from '../../../host/files.js';
import { attempt, closing, joinPath, writeAll } from '../host-helpers.js';
import { HEADER, type JournalEnd } from './saved-journal.js';
import { FILE_PERMISSIONS, JOURNAL, NEXT_JOURNAL, SEAL } from './saved-layout.js';
import type { SavedRecord } from './saved-records.js';
import { EMPTY_SEAL, encodeSeal, extendSeal, type Seal } from './saved-seal.js';

const toLines = (values: readonly object[]): string[] => values.map((value) => JSON.stringify(value));
const toBytes = (lines: readonly string[]): Uint8Array => new TextEncoder().encode(`${lines.join('\n')}\n`);

/** Writes the journal and its seal, in such an order that the seal never vouches for more than the disk has. */
export class JournalFile {
  private file: HostFile | undefined;
  private end = 0;
  private isUnterminated = false;
  private isSynced = true;
  private written = EMPTY_SEAL;

  constructor(
    private readonly files: HostFiles,
    private readonly folder: ByteString,
    private sealOnDisk: Seal | undefined,
  ) {}

  /** Cuts off a torn line. Takes no room. */
  open({ offset, isUnterminated, seal }: JournalEnd): void {
    this.file = this.files.open(this.pathOf(JOURNAL), 'write');
    if (this.file.status().size > offset) this.file.resize(offset);
    [this.end, this.isUnterminated, this.written] = [offset, isUnterminated, seal];
  }

  /** Before `open`: starts afresh, or fails and leaves the old journal as it is. */
  replace(records: readonly SavedRecord[]): JournalEnd {
    const { files } = this;
    const next = this.pathOf(NEXT_JOURNAL);
    const lines = toLines([HEADER, ...records]);
    const bytes = toBytes(lines);
    if (files.status(next)) files.unlink(next);
    try {
      closing(files.create(next, FILE_PERMISSIONS), (file) => {
        writeAll(file, 0, bytes);
        file.sync();
      });
      if (this.sealOnDisk) this.writeSeal(EMPTY_SEAL, true);
      files.rename(next, this.pathOf(JOURNAL));
    } catch (error) {
      attempt(() => files.unlink(next));
      throw error;
    }
    attempt(() => files.syncDirectory(this.folder));
    return { offset: bytes.length, isUnterminated: false, seal: extendSeal(EMPTY_SEAL, lines) };
  }

  /** All or nothing. */
  append(records: readonly SavedRecord[]): void {
    const file = this.file!;
    const lines = toLines(records);
    const bytes = toBytes(this.isUnterminated ? ['', ...lines] : lines);
    try {
      writeAll(file, this.end, bytes);
    } catch (error) {
      attempt(() => file.resize(this.end));
      throw error;
    }
    this.end += bytes.length;
    this.written = extendSeal(this.written, lines);
    this.isUnterminated = this.isSynced = false;
  }

  sync(): void {
    if (!this.isSynced) this.file?.sync();
    this.isSynced = true;
  }

  /** A seal that is behind does no harm, so a failure is passed over. */
  seal(): void {
    const { written, sealOnDisk } = this;
    if (!this.file || (written.lines === sealOnDisk?.lines && written.hash === sealOnDisk.hash)) return;
    attempt(() => {
      this.file!.sync();
      this.writeSeal(written, false);
    });
  }

  close(): void {
    attempt(() => this.file?.close());
  }

  private pathOf(name: string): ByteString {
    return joinPath(this.folder, name);
  }

  private writeSeal(seal: Seal, durably: boolean): void {
    const { files } = this;
    const path = this.pathOf(SEAL);
    closing(files.status(path) ? files.open(path, 'write') : files.create(path, FILE_PERMISSIONS), (file) => {
      const bytes = encodeSeal(seal);
      writeAll(file, 0, bytes);
      file.resize(bytes.length);
      if (durably) file.sync();
    });
    this.sealOnDisk = seal;
  }
}
