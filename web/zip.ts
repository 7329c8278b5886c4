import { Zip, ZipDeflate, ZipPassThrough } from 'fflate/browser';
import { S_IFDIR, S_IFREG } from '../src/abi/file-modes.js';
import { InputError } from '../src/base/input-error.js';
import type { Disk } from '../src/host/disk.js';
import type { MemoryFiles } from '../src/platform/browser/memory-files.js';
import type { Download } from './messages.js';

export interface ZipMember {
  /** A directory's ends in "/". */
  readonly path: string;
  readonly mode: number;
  /** Seconds since 1970. */
  readonly mtime: number;
  readonly contents?: Disk;
}

const STEP = 1 << 20;
const MADE_ON_UNIX = 3;
/** What the format can hold. A day is left at the start for the time zone. */
const LIMITS = {
  members: 0xffff,
  bytes: 3.5 * 2 ** 30,
  earliest: Date.UTC(1980, 0, 2),
  latest: Date.UTC(2099, 0),
};

/** All in one turn, so that it shows the files at one moment. */
export function zipOf(members: readonly ZipMember[]): Blob {
  const total = members.reduce((sum, { contents }) => sum + (contents?.size ?? 0), 0);
  if (members.length > LIMITS.members || total > LIMITS.bytes)
    throw new InputError('that is more than one zip file holds: download it a directory at a time');
  const parts: BlobPart[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    parts.push(bytes as Uint8Array<ArrayBuffer>);
  });
  for (const { path, mode, mtime, contents } of members) {
    const entry = contents?.size ? new ZipDeflate(path, { level: 3 }) : new ZipPassThrough(path);
    entry.os = MADE_ON_UNIX;
    entry.attrs = mode << 16;
    entry.mtime = Math.min(Math.max(mtime * 1000, LIMITS.earliest), LIMITS.latest);
    zip.add(entry);
    for (let at = 0; contents && at < contents.size; at += STEP) {
      const bytes = new Uint8Array(Math.min(STEP, contents.size - at));
      contents.read(at, bytes);
      entry.push(bytes);
    }
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  return new Blob(parts);
}

export const CHANGES = 'xrun-changes';

/** It unpacks to a folder for `xrun --save`. */
export function zipOfChanges(folder: MemoryFiles): Download {
  const mtime = Date.now() / 1000;
  const directories = [`${CHANGES}/`, `${CHANGES}/data/`].map((path) => ({
    path,
    mode: S_IFDIR | 0o755,
    mtime,
  }));
  const files = [...folder.sizes()].map(([path, size]) => ({
    path: path.slice(1),
    mode: S_IFREG | 0o644,
    mtime,
    contents: {
      size,
      read: (position: number, target: Uint8Array) => folder.open(path).read(position, target),
    },
  }));
  return { name: `${CHANGES}.zip`, blob: zipOf([...directories, ...files]) };
}
