import { Errno, ENOSPC, ENOTDIR } from '../../abi/errno.js';
import { isDirectory } from '../../abi/file-modes.js';
import { DUP2_FLAG, O_RDONLY, SEEK_SET } from '../../abi/flags.js';
import { TCGETA, TCSETAW } from '../../abi/ioctls.js';
import { encode, type ValueOf } from '../../abi/layout.js';
import { DIRECTORY_ENTRY, STAT, STATFS, USTAT, UTIMBUF } from '../../abi/structures.js';
import { concatBytes, fromByteString, viewOf, type ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { readTermio, TERMIO_SIZE, writeTermio, type Modes } from '../../tty/termio.js';
import type { DirectoryEntry } from '../../vfs/inode.js';
import { Caller } from './caller.js';
import { attempt } from './errors.js';

export const [STDIN, STDOUT, STDERR] = [0, 1, 2];
/** The most that one read or write moves. */
export const MAX_TRANSFER = 32 * 1024;

export type Stat = ValueOf<typeof STAT>;

/** The system calls on files, as the manual has them. Each throws the Errno that it fails with. */
export abstract class FileCalls extends Caller {
  open(path: ByteString, flags = O_RDONLY, mode = 0o666): Sleeping<number> {
    return this.callWith('open', (s) => [s.path(path), flags, mode]);
  }
  creat(path: ByteString, mode = 0o666): Sleeping<number> {
    return this.callWith('creat', (s) => [s.path(path), mode]);
  }
  close(descriptor: number): Sleeping<number> {
    return this.call('close', descriptor);
  }
  /** One call. The bytes are the caller's to keep, and there are none at the end of the file. */
  *read(descriptor: number, count = MAX_TRANSFER): Sleeping<Uint8Array> {
    const size = Math.min(count, MAX_TRANSFER);
    let buffer = 0;
    const got = yield* this.callWith('read', (s) => [descriptor, (buffer = s.room(size)), size]);
    return this.process.memory.bytes(buffer, got, 'read').slice();
  }
  /** Writes it all, in as many calls as that takes. */
  *write(descriptor: number, content: ByteString | Uint8Array): Sleeping<void> {
    const bytes = typeof content === 'string' ? fromByteString(content) : content;
    for (let at = 0; at < bytes.length;) {
      const part = bytes.subarray(at, at + MAX_TRANSFER);
      const written = yield* this.callWith('write', (s) => [descriptor, s.data(part), part.length]);
      if (written === 0) throw ENOSPC;
      at += written;
    }
  }
  lseek(descriptor: number, offset: number, whence = SEEK_SET): Sleeping<number> {
    return this.call('lseek', descriptor, offset, whence);
  }
  dup(descriptor: number): Sleeping<number> {
    return this.call('dup', descriptor);
  }
  /** As on XENIX, a descriptor that is replaced keeps its close-on-exec flag. */
  dup2(from: number, to: number): Sleeping<number> {
    return this.call('dup', from | DUP2_FLAG, to);
  }
  fcntl(descriptor: number, command: number, argument = 0): Sleeping<number> {
    return this.call('fcntl', descriptor, command, argument);
  }
  *pipe(): Sleeping<[readEnd: number, writeEnd: number]> {
    const ends = yield* this.call('pipe');
    return [ends & 0xffff, ends >>> 16];
  }

  stat(path: ByteString): Sleeping<Stat> {
    return this.callFilling('stat', STAT, (buffer, s) => [s.path(path), buffer]);
  }
  fstat(descriptor: number): Sleeping<Stat> {
    return this.callFilling('fstat', STAT, (buffer) => [descriptor, buffer]);
  }
  ustat(device: number): Sleeping<ValueOf<typeof USTAT>> {
    return this.callFilling('ustat', USTAT, (buffer) => [device, buffer]);
  }
  statfs(path: ByteString): Sleeping<ValueOf<typeof STATFS>> {
    return this.callFilling('statfs', STATFS, (buffer, s) => [s.path(path), buffer, STATFS.size, 0]);
  }
  access(path: ByteString, wanted: number): Sleeping<number> {
    return this.callWith('access', (s) => [s.path(path), wanted]);
  }
  chmod(path: ByteString, mode: number): Sleeping<number> {
    return this.callWith('chmod', (s) => [s.path(path), mode]);
  }
  chown(path: ByteString, uid: number, gid: number): Sleeping<number> {
    return this.callWith('chown', (s) => [s.path(path), uid, gid]);
  }
  /** Without `times`, both become the present. */
  utime(path: ByteString, times?: ValueOf<typeof UTIMBUF>): Sleeping<number> {
    return this.callWith('utime', (s) => [s.path(path), times ? s.data(encode(UTIMBUF, times)) : 0]);
  }
  /** Answers the mask that it had before. */
  umask(mask: number): Sleeping<number> {
    return this.call('umask', mask);
  }

  link(existing: ByteString, added: ByteString): Sleeping<number> {
    return this.callWith('link', (s) => [s.path(existing), s.path(added)]);
  }
  unlink(path: ByteString): Sleeping<number> {
    return this.callWith('unlink', (s) => [s.path(path)]);
  }
  mknod(path: ByteString, mode: number, device = 0): Sleeping<number> {
    return this.callWith('mknod', (s) => [s.path(path), mode, device]);
  }
  mkdir(path: ByteString, mode = 0o777): Sleeping<number> {
    return this.callWith('mkdir', (s) => [s.path(path), mode]);
  }
  /** A directory that is not empty gives EEXIST. */
  rmdir(path: ByteString): Sleeping<number> {
    return this.callWith('rmdir', (s) => [s.path(path)]);
  }
  chdir(path: ByteString): Sleeping<number> {
    return this.callWith('chdir', (s) => [s.path(path)]);
  }
  sync(): Sleeping<number> {
    return this.call('sync');
  }
  /** In the directory's own order, with "." and "..". */
  *readDirectory(path: ByteString): Sleeping<DirectoryEntry[]> {
    // Before the open, which would wait for ever on a named pipe.
    if (!isDirectory((yield* this.stat(path)).mode)) throw ENOTDIR;
    const descriptor = yield* this.open(path);
    const parts: Uint8Array[] = [];
    try {
      for (let part; (part = yield* this.read(descriptor)).length > 0;) parts.push(part);
    } finally {
      yield* this.close(descriptor);
    }
    const [bytes, { size }] = [concatBytes(parts), DIRECTORY_ENTRY];
    const slots = Array.from({ length: bytes.length / size }, (_, slot) => bytes.subarray(slot * size));
    return slots.map((slot) => DIRECTORY_ENTRY.read(slot)).filter(({ ino }) => ino !== 0);
  }

  /** Bytes are passed by pointer, and come back as the call left them. A number is passed as it is. */
  *ioctl(descriptor: number, command: number, argument: Uint8Array | number = 0): Sleeping<Uint8Array> {
    let passed = 0;
    yield* this.callWith('ioctl', (s) => {
      passed = typeof argument === 'number' ? argument : s.data(argument);
      return [descriptor, command, passed];
    });
    return this.process.memory
      .bytes(passed, typeof argument === 'number' ? 0 : argument.length, 'read')
      .slice();
  }
  *getTermio(descriptor: number): Sleeping<Modes> {
    return readTermio(viewOf(yield* this.ioctl(descriptor, TCGETA, new Uint8Array(TERMIO_SIZE))));
  }
  *setTermio(descriptor: number, modes: Modes, command = TCSETAW): Sleeping<void> {
    const bytes = new Uint8Array(TERMIO_SIZE);
    writeTermio(viewOf(bytes), modes);
    yield* this.ioctl(descriptor, command, bytes);
  }
  *isTerminal(descriptor: number): Sleeping<boolean> {
    return !((yield* attempt(this.getTermio(descriptor))) instanceof Errno);
  }
}
