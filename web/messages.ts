// The page (page/) only draws. The system runs in a Worker (worker/), and this is all that passes between them.
// kept.ts and zip.ts serve both.
import type { ByteString } from '../src/base/bytes.js';
import type { Key } from '../src/tty/console/keys.js';

/** Files that the user chose, with the part of a disk if it has several; or a system that this browser has kept. */
export type Opening = { readonly files: readonly File[]; readonly part?: Part } | { readonly id: string };

export interface Part {
  readonly image: string;
  readonly id: string;
  readonly description: string;
}

export interface Failure {
  readonly message: string;
  /** Opening again with one of these may succeed. */
  readonly parts?: readonly Part[];
}

export interface Listing {
  readonly path: ByteString;
  readonly entries: readonly { name: ByteString; kind: 'directory' | 'file' | 'special'; size: number }[];
}

export interface Download {
  readonly name: string;
  readonly blob: Blob;
}

export interface DriveState {
  readonly floppies: readonly { name: string; size: number; isChanged: boolean }[];
  /** -1 when it is empty. */
  readonly inserted: number;
}

export interface TraceLine {
  readonly text: string;
  readonly errno: string | undefined;
}

export type TraceMode = 'off' | 'all' | 'failures';

/** What the page asks of an open system. */
export interface Requests {
  type(text: string): void;
  press(key: Key): void;
  shown(length: number): void;
  /** Kills every process, and starts a shell. */
  restart(): void;
  watch(directory: ByteString): void;
  download(path: ByteString): Promise<Download>;
  /** The names that adding these files would replace. */
  clashes(directory: ByteString, files: readonly File[]): ByteString[];
  add(directory: ByteString, files: readonly File[]): void;
  downloadChanges(): Promise<Download>;
  addFloppies(files: readonly File[]): Promise<void>;
  addBlankFloppy(): void;
  insertFloppy(index: number): void;
  downloadFloppy(index: number): Download;
  trace(mode: TraceMode): void;
  /** Resolves when the changes so far are kept, or cannot be. */
  keep(): Promise<void>;
}

export interface AllRequests extends Requests {
  open(opening: Opening): Promise<void>;
}

/** What the Worker tells the page. */
export interface Events {
  opened: { names: readonly string[]; hasImages: boolean };
  output: string;
  notice: string;
  /** 'shell' while nothing else runs, and 'ended' when not even that does. */
  running: 'shell' | 'program' | 'ended' | 'halted';
  keeping: { state: 'kept' | 'keeping' | 'failed'; id: string };
  listing: Listing;
  /** `printer` is absent for the default one. */
  printed: { job: Uint8Array; printer: ByteString | undefined };
  drive: DriveState;
  traced: { lines: readonly TraceLine[]; skipped: number };
}

export type Tell = <Name extends keyof Events>(event: Name, value: Events[Name]) => void;

export interface ToWorker {
  readonly id: number;
  readonly request: keyof AllRequests;
  readonly args: unknown[];
}

export type FromWorker =
  | { readonly id: number; readonly value?: unknown; readonly failure?: Failure }
  | { readonly event: keyof Events; readonly value: unknown };
