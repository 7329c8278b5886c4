import { constants } from 'node:fs';
import type { FileCalls, Volume } from '../../host/volume.js';

// A Volume comes from whichever memfs the user has, so it is asked only what all of them get right. Before
// 4.46.1, memfs ignored where a view starts, and so wrote over the start of the guest's whole memory. Older
// ones leave stale memory in a hole, and count a read past the end as negative.

const { O_RDWR, O_APPEND, O_EXCL } = constants;

/** As text, since memfs has Linux's numbers for flags on every host. */
function flagsText(flags: number): string {
  if (flags & O_EXCL) return 'wx+';
  return flags & (O_RDWR | O_APPEND) ? 'r+' : 'r';
}

export function volumeCalls(volume: Volume): FileCalls<string> {
  const sizeOf = (descriptor: number): number => Number(volume.fstatSync(descriptor, { bigint: false }).size);
  return {
    openSync: (path, flags, mode) => volume.openSync(path, flagsText(flags) as never, mode),

    readSync(descriptor, target, offset, length, position) {
      const own = Buffer.alloc(Math.max(0, Math.min(length, sizeOf(descriptor) - position)));
      if (own.length === 0) return 0;
      const count = volume.readSync(descriptor, own, 0, own.length, position);
      target.set(own.subarray(0, count), offset);
      return count;
    },

    /** Only a file that was opened to append is written without a position. */
    writeSync(descriptor, source, offset, length, position) {
      if (length === 0) return 0;
      const size = sizeOf(descriptor);
      const start = Math.min(position ?? size, size);
      const hole = (position ?? size) - start;
      const own = Buffer.alloc(hole + length);
      own.set(source.subarray(offset, offset + length), hole);
      return volume.writeSync(descriptor, own, 0, own.length, start) - hole;
    },

    lstatSync: (path, options) => volume.lstatSync(path, options),
    fstatSync: (descriptor, options) => volume.fstatSync(descriptor, options),
    closeSync: (descriptor) => volume.closeSync(descriptor),
    ftruncateSync: (descriptor, size) => volume.ftruncateSync(descriptor, size),
    fchmodSync: (descriptor, mode) => volume.fchmodSync(descriptor, mode),
    futimesSync: (descriptor, atime, mtime) => volume.futimesSync(descriptor, atime, mtime),
    fsyncSync: (descriptor) => volume.fsyncSync(descriptor),
    mkdirSync: (path, mode) => volume.mkdirSync(path, mode),
    rmdirSync: (path) => volume.rmdirSync(path),
    linkSync: (existing, path) => volume.linkSync(existing, path),
    symlinkSync: (target, path) => volume.symlinkSync(target, path),
    unlinkSync: (path) => volume.unlinkSync(path),
    renameSync: (from, to) => volume.renameSync(from, to),
    chmodSync: (path, mode) => volume.chmodSync(path, mode),
    utimesSync: (path, atime, mtime) => volume.utimesSync(path, atime, mtime),
  };
}
