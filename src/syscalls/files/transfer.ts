import { offsetOf, selectorOf, type Address } from '../../abi/address.js';
import {
  EACCES,
  EAGAIN,
  EBADF,
  EDEADLOCK,
  EFAULT,
  EFBIG,
  EINTR,
  EINVAL,
  EIO,
  ENODEV,
  ENOSPC,
  ENXIO,
  EPIPE,
  ESPIPE,
} from '../../abi/errno.js';
import { S_IFDIR, S_IFIFO, S_IFREG } from '../../abi/file-modes.js';
import { O_APPEND, O_NDELAY, O_SYNC, SEEK_CUR, SEEK_END, SEEK_SET } from '../../abi/flags.js';
import { SIGPIPE } from '../../abi/signals.js';
import { DIRECTORY_ENTRY } from '../../abi/structures.js';
import type { Channel } from '../../base/channel.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Process } from '../../process/process.js';
import { noteWritten } from '../../process/year-watch.js';
import { sendSignal } from '../../process/signals.js';
import type { OpenFile } from '../../vfs/open-file.js';
import { choice, descriptor, long, sourceBuffer, targetBuffer, unsigned } from '../dispatch/arguments.js';
import { syscall, xenix } from '../dispatch/declaration.js';
import { awaitAccess, requireUnlockedFrom } from './lock-waiting.js';
import { longResult, unsignedResult } from '../dispatch/results.js';
import { seekOrigin, sizeOf } from './seeking.js';

function* readChannel(file: OpenFile, channel: Channel, target: Uint8Array): Sleeping<number> {
  let answer = channel.read(target, file.position);
  try {
    while (typeof answer !== 'number') {
      if (file.status & O_NDELAY && !answer.stallsSystem) return 0;
      yield answer;
      answer = channel.read(target, file.position);
    }
    return answer;
  } finally {
    if (typeof answer !== 'number') channel.abandonRead?.();
  }
}

function readDirectory(caller: Process, file: OpenFile, target: Uint8Array): number {
  const { size } = DIRECTORY_ENTRY;
  const first = Math.floor(file.position / size);
  const entries = caller.kernel.vfs
    .listing(file)
    .slice(first, Math.ceil((file.position + target.length) / size));
  const bytes = new Uint8Array(entries.length * size);
  entries.forEach((entry, index) => DIRECTORY_ENTRY.write(bytes.subarray(index * size), entry));
  const wanted = bytes.subarray(file.position % size).subarray(0, target.length);
  target.set(wanted);
  return wanted.length;
}

/** A buffer may run past its segment, so long as the data do not. */
function roomAt({ memory }: Process, buffer: Address): number {
  const region = memory.region(selectorOf(buffer));
  return region?.kind === 'data' ? Math.max(0, region.size - offsetOf(buffer)) : 0;
}

function* readInto(caller: Process, file: OpenFile, target: Uint8Array): Sleeping<number> {
  if (file.channel) return yield* readChannel(file, file.channel, target);
  if (caller.kernel.vfs.locksInUse) {
    yield* awaitAccess(caller, file, () => ({
      start: file.position,
      end: file.position + target.length,
      exclusive: false,
    }));
  }
  return file.type === S_IFDIR ? readDirectory(caller, file, target) : file.inode.read(file.position, target);
}

/** Less input than this says more of how a program starts than of its pace. */
const TELLING_BYTES = 16 * 1024;

/** Each time the position doubles. A pipe is taken to be half read. */
function tellProgress(caller: Process, file: OpenFile, got: number): void {
  const { position } = file;
  if (position < TELLING_BYTES || Math.clz32(position) === Math.clz32(position - got)) return;
  caller.memory.cpu.foresee(file.type === S_IFREG ? sizeOf(file) / position - 1 : 1);
}

export const read = syscall({
  number: 3,
  args: { file: descriptor('reads'), buffer: targetBuffer, count: unsigned },
  result: unsignedResult,
  errors: [EBADF, EFAULT, EINTR, EAGAIN, EACCES, EDEADLOCK, EIO, ENODEV],
  *run(caller, { file, buffer, count }) {
    if (count === 0) return 0;
    const room = roomAt(caller, buffer);
    const target = room < count ? new Uint8Array(room + 1) : caller.memory.bytes(buffer, count, 'write');
    const got = yield* readInto(caller, file, target);
    if (room < count) caller.memory.bytes(buffer, got, 'write').set(target.subarray(0, got));
    file.position += got;
    caller.bytesMoved += got;
    tellProgress(caller, file, got);
    return got;
  },
});

function* writeChannel(
  caller: Process,
  file: OpenFile,
  channel: Channel,
  source: Uint8Array,
): Sleeping<number> {
  let written = 0;
  try {
    // A pipe objects even to a write of nothing, when it has no reader.
    if (source.length === 0 && file.active.pipe?.readers === 0) throw EPIPE;
    while (written < source.length) {
      const answer = channel.write(written === 0 ? source : source.subarray(written), file.position);
      if (typeof answer === 'number') {
        written += answer;
        file.position += answer;
      } else if (file.status & O_NDELAY && file.type === S_IFIFO && !answer.stallsSystem) {
        break;
      } else {
        yield answer;
      }
    }
    return written;
  } catch (error) {
    if (error === EPIPE) sendSignal(caller, SIGPIPE);
    throw error;
  }
}

function writeStart(file: OpenFile): number {
  return file.status & O_APPEND ? sizeOf(file) : file.position;
}

function writeFile(caller: Process, file: OpenFile, source: Uint8Array): number {
  const { inode } = file;
  const start = writeStart(file);
  if (source.length === 0) {
    file.position = start;
    return 0;
  }
  const room = caller.fileSizeLimit - start;
  if (room <= 0) throw EFBIG;
  const allowed = source.length > room ? source.subarray(0, room) : source;
  let written = allowed.length;
  if (file.status & O_APPEND && inode.append) file.position = inode.append(allowed);
  else file.position = start + (written = inode.write(start, allowed));
  if (file.status & O_SYNC) inode.store.sync();
  return written;
}

export const write = syscall({
  number: 4,
  args: { file: descriptor('writes'), buffer: sourceBuffer, count: unsigned },
  result: unsignedResult,
  errors: [EBADF, EFAULT, EINTR, EAGAIN, EACCES, EDEADLOCK, EPIPE, EFBIG, ENOSPC, ENXIO, EIO],
  *run(caller, { file, buffer, count }) {
    if (count > 0 && caller.memory.region(selectorOf(buffer))?.kind === 'code') throw EFAULT;
    const source = caller.memory.bytes(buffer, count, 'read');
    if (!file.channel && count > 0 && caller.kernel.vfs.locksInUse) {
      yield* awaitAccess(caller, file, () => {
        const start = writeStart(file);
        return { start, end: start + count, exclusive: true };
      });
    }
    const written = file.channel
      ? yield* writeChannel(caller, file, file.channel, source)
      : writeFile(caller, file, source);
    caller.bytesMoved += written;
    if (caller.yearWatch) noteWritten(caller, caller.yearWatch, source.subarray(0, written));
    return written;
  },
});

const MAX_OFFSET = 0x7fffffff;

export const lseek = syscall({
  number: 19,
  args: { file: descriptor(), offset: long, whence: choice({ SEEK_SET, SEEK_CUR, SEEK_END }) },
  result: longResult,
  errors: [EBADF, ESPIPE, EINVAL],
  run(_, { file, offset, whence }) {
    if (file.type === S_IFIFO) throw ESPIPE;
    const position = seekOrigin(file, whence) + offset;
    if (position < 0 || position > MAX_OFFSET) throw EINVAL;
    return (file.position = position);
  },
});

export const rdchk = syscall({
  number: xenix(7),
  args: { file: descriptor('reads') },
  errors: [EBADF],
  run: (_, { file }) => Number(file.channel?.readable?.() ?? true),
});

export const chsize = syscall({
  number: xenix(10),
  args: { file: descriptor('writes'), size: long },
  errors: [EBADF, EINVAL, EFBIG, EAGAIN],
  run(caller, { file, size }) {
    if (file.type !== S_IFREG || file.channel || size < 0) throw EINVAL;
    if (size >= caller.fileSizeLimit) throw EFBIG;
    if (size < sizeOf(file)) requireUnlockedFrom(caller, file, size);
    file.inode.resize(size);
  },
});
