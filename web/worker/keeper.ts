import type { ByteString } from '../../src/base/bytes.js';
import { MEBIBYTE } from '../../src/media/limits.js';
import { isZero } from '../../src/media/medium.js';
import type { MemoryFiles } from '../../src/platform/browser/memory-files.js';
import { type Chunk, CHUNK_SIZE, keepDisks, keepFolder, type KeptSystem } from '../kept.js';
import type { Events, Part, Tell } from '../messages.js';
import { throttled } from './throttled.js';

/** Larger disks are read where they lie, and must be chosen again after a reload. */
const MOST_COPIED = 64 * MEBIBYTE;
const PAUSE_MILLISECONDS = 100;
/** A program that is busy writing this much, as sort does to its temporary files, is left to get on for a while. */
const BUSY = { bytes: 256 * 1024, quietMilliseconds: 300, longestMilliseconds: 3000 };

interface Origin {
  readonly files: readonly File[];
  readonly part: Part | undefined;
  readonly signature: string;
}

const newId = (): string => crypto.getRandomValues(new Uint32Array(3)).join('-');

/** Follows the --save folder, and writes what changes in it to the browser's storage. */
export class Keeper {
  private id: string;
  private revision: number;
  /** The numbers of the chunks that have changed, by file. */
  private changed = new Map<ByteString, Set<number>>();
  private state: Events['keeping']['state'] | undefined;
  private unkeptBytes = 0;
  private readonly times = { firstUnkept: 0, lastChange: 0 };
  private hasCopiedDisks = false;
  private writing = Promise.resolve();
  private isWriteQueued = false;
  private sync: (() => void) | undefined;
  private readonly keepSoon: () => void = throttled(PAUSE_MILLISECONDS, () =>
    this.isBusy ? this.keepSoon() : void this.keepNow(),
  );

  constructor(
    private readonly folder: MemoryFiles,
    private readonly origin: Origin,
    kept: KeptSystem | undefined,
    private readonly tell: Tell,
  ) {
    this.id = kept?.id ?? newId();
    this.revision = kept?.revision ?? 0;
    folder.onChange = (path, start, end) => {
      this.mark(path, start, end);
      this.times.lastChange = Date.now();
      if (this.unkeptBytes === 0) this.times.firstUnkept = this.times.lastChange;
      this.unkeptBytes += end - start;
      if (this.sync) this.noteUnkept();
    };
  }

  /** `sync` brings the folder up to date with the guest. */
  start(sync: () => void): void {
    this.sync = sync;
    this.noteUnkept();
  }

  keepNow(): Promise<void> {
    if (this.isWriteQueued) return this.writing;
    this.isWriteQueued = true;
    return (this.writing = this.writing.then(async () => {
      this.isWriteQueued = false;
      try {
        await this.write();
        this.report(this.changed.size > 0 ? 'keeping' : 'kept');
      } catch (error) {
        if (this.state !== 'failed')
          this.tell(
            'notice',
            `this browser cannot keep your changes, so download them before you leave (${String(error)})`,
          );
        this.report('failed');
      }
    }));
  }

  private get isBusy(): boolean {
    const { firstUnkept, lastChange } = this.times;
    const now = Date.now();
    return (
      this.unkeptBytes > BUSY.bytes &&
      now - lastChange < BUSY.quietMilliseconds &&
      now - firstUnkept < BUSY.longestMilliseconds
    );
  }

  private noteUnkept(): void {
    if (this.state !== 'failed') this.report('keeping');
    this.keepSoon();
  }

  private report(state: Events['keeping']['state']): void {
    if (state !== this.state) this.tell('keeping', { state: (this.state = state), id: this.id });
  }

  private mark(path: ByteString, start: number, end: number): void {
    const indexes = this.changed.get(path) ?? new Set();
    this.changed.set(path, indexes);
    for (let index = Math.floor(start / CHUNK_SIZE); index * CHUNK_SIZE < end; index++) indexes.add(index);
  }

  private chunkOf(path: ByteString, index: number): Chunk {
    const length = Math.min(CHUNK_SIZE, (this.folder.status(path)?.size ?? 0) - index * CHUNK_SIZE);
    const bytes = new Uint8Array(Math.max(0, length));
    if (length > 0) this.folder.open(path).read(index * CHUNK_SIZE, bytes);
    return { path, index, bytes: isZero(bytes) ? undefined : bytes };
  }

  private async write(): Promise<void> {
    this.sync!();
    if (this.changed.size > 0 && !(await this.writeChanged())) {
      this.tell(
        'notice',
        'another tab has opened or forgotten these disks, so from now on the changes in this one are kept apart',
      );
      [this.id, this.revision, this.hasCopiedDisks] = [newId(), 0, false];
      for (const [path, size] of this.folder.sizes()) this.mark(path, 0, size);
      await this.writeChanged();
    }
    if (this.hasCopiedDisks) return;
    this.hasCopiedDisks = true;
    const { files } = this.origin;
    // Without the copy nothing is lost: the page asks for the files again.
    if (files.reduce((total, { size }) => total + size, 0) <= MOST_COPIED)
      await keepDisks(this.id, files).catch(() => {});
  }

  private async writeChanged(): Promise<boolean> {
    const { changed, id } = this;
    const { files, part, signature } = this.origin;
    const chunks = [...changed].flatMap(([path, indexes]) =>
      [...indexes].map((index) => this.chunkOf(path, index)),
    );
    const names = files.map(({ name }) => name);
    const revision = this.revision + 1;
    this.changed = new Map();
    this.unkeptBytes = 0;
    try {
      const system = { id, signature, names, part, revision, time: Date.now(), sizes: this.folder.sizes() };
      if (!(await keepFolder(system, chunks))) return false;
      this.revision = revision;
      return true;
    } catch (error) {
      for (const [path, indexes] of changed)
        this.changed.set(path, new Set([...indexes, ...(this.changed.get(path) ?? [])]));
      throw error;
    }
  }
}
