type Figure = number | bigint;
export type Stats = Record<
  'dev' | 'ino' | 'mode' | 'nlink' | 'size' | 'atimeMs' | 'mtimeMs' | 'ctimeMs',
  Figure
>;

/** The calls that node:fs and a memfs Volume have in common. */
export interface FileCalls<Path> {
  lstatSync(path: Path, options: { throwIfNoEntry: false; bigint: boolean }): Stats | undefined;
  fstatSync(descriptor: number, options: { bigint: boolean }): Stats;
  openSync(path: Path, flags: number, mode?: number): number;
  closeSync(descriptor: number): void;
  readSync(descriptor: number, target: Uint8Array, offset: number, length: number, position: number): number;
  writeSync(
    descriptor: number,
    source: Uint8Array,
    offset: number,
    length: number,
    position?: number,
  ): number;
  ftruncateSync(descriptor: number, size: number): void;
  fchmodSync(descriptor: number, mode: number): void;
  futimesSync(descriptor: number, atime: Date, mtime: Date): void;
  fsyncSync(descriptor: number): void;
  mkdirSync(path: Path, mode: number): unknown;
  rmdirSync(path: Path): void;
  linkSync(existing: Path, path: Path): void;
  symlinkSync(target: Path, path: Path): void;
  unlinkSync(path: Path): void;
  renameSync(from: Path, to: Path): void;
  chmodSync(path: Path, mode: number): void;
  utimesSync(path: Path, atime: Date, mtime: Date): void;
}

/** What xrun uses of a memfs Volume. */
export interface Volume extends FileCalls<string> {
  readdirSync(path: string): unknown[];
  readlinkSync(path: string): unknown;
  realpathSync(path: string): unknown;
}
