import { closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { type Access, isTrusted, packageFolder, userFolder, writeWhole } from './cache-folders.js';

// V8 checks little of a code cache: one from another release of Node 20, or with a byte changed, passes its
// checks and crashes the process. So a file here holds what made it, the source it was made of, and V8's data
// twice. Comparing bytes is exact, and quicker than loading any of Node's modules that have a checksum.

const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = constants;
const PIECE = Buffer.allocUnsafeSlow(64 * 1024);

/** The executable is named too, as two builds of one release can have different V8 snapshots. */
function describeNode(): string {
  const { version, versions, platform, arch, execPath, execArgv, env } = process;
  const { size, mtimeMs } = statSync(execPath);
  const flags = [execArgv, env.NODE_OPTIONS ?? ''];
  return JSON.stringify([version, versions.v8, platform, arch, execPath, size, mtimeMs, flags]);
}

/** FNV-1a. It only keeps the names of files apart. */
function shortHash(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}

/** Whether the file goes on with `expected`. It is read in pieces, as fresh memory costs more than comparing does. */
function continuesWith(descriptor: number, expected: Buffer): boolean {
  for (let at = 0; at < expected.length; at += PIECE.length) {
    const end = Math.min(at + PIECE.length, expected.length);
    const length = readSync(descriptor, PIECE, 0, end - at, null);
    if (expected.compare(PIECE, 0, length, at, end) !== 0) return false;
  }
  return true;
}

/** The data of a file that holds it, then `marks`, then it again. */
function readTrusted(path: string, marks: readonly Buffer[]): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
    const status = fstatSync(descriptor);
    const length = marks.reduce((left, mark) => left - mark.length, status.size) / 2;
    if (!status.isFile() || !isTrusted(status) || !Number.isInteger(length) || length <= 0) return undefined;
    const data = Buffer.allocUnsafeSlow(length);
    if (readSync(descriptor, data, 0, length, null) !== length) return undefined;
    return [...marks, data].every((expected) => continuesWith(descriptor!, expected)) ? data : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The code caches that this very Node has made of the parts in one folder. */
export class CodeCaches {
  private readonly maker = describeNode();
  private readonly makerBytes = Buffer.from(this.maker);
  private readonly makerHash = shortHash(this.maker);

  constructor(private readonly partsFolder: string) {}

  read(part: string, source: Buffer): Buffer | undefined {
    for (const path of this.paths(part, 'read')) {
      const data = readTrusted(path, [this.makerBytes, source]);
      if (data) return data;
    }
    return undefined;
  }

  /** Does nothing where no folder can be written. */
  write(part: string, source: Buffer, makeData: () => Buffer): void {
    for (const path of this.paths(part, 'write'))
      if (writeWhole(path, () => this.pack(makeData(), source))) return;
  }

  private *paths(part: string, access: Access): Generator<string> {
    const beside = packageFolder(this.partsFolder, access);
    if (beside) yield `${beside}/${part}.${this.makerHash}.cache`;
    const personal = userFolder(access);
    if (personal) yield `${personal}/${part}.${this.makerHash}${shortHash(this.partsFolder)}.cache`;
  }

  private pack(data: Buffer, source: Buffer): Buffer {
    return Buffer.concat([data, this.makerBytes, source, data]);
  }
}
