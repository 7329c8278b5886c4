import { Errno } from '../../abi/errno.js';
import { toByteString, type ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { FileCalls, Stat } from '../runtime/calls.js';
import { attempt } from '../runtime/errors.js';

export { joinPath } from '../../vfs/stores/host-helpers.js';

/** Slashes at the end of a path do not count. */
export function lastName(path: ByteString): ByteString {
  return /([^/]*)\/*$/.exec(path)![1];
}

export function parentOf(path: ByteString): ByteString {
  return path.replace(/\/*[^/]*\/*$/, '') || (path.startsWith('/') ? '/' : '.');
}

/** The same for every name of one file. */
export function identityOf({ dev, ino }: Stat): number {
  return dev * 0x10000 + ino;
}

export function isSameFile(one: Stat | undefined, other: Stat | undefined): boolean {
  return one !== undefined && other !== undefined && identityOf(one) === identityOf(other);
}

export function* succeeds(work: Sleeping<unknown>): Sleeping<boolean> {
  return !((yield* attempt(work)) instanceof Errno);
}

/** The result of `work`, or undefined if a call fails. */
export function* optional<Result>(work: Sleeping<Result>): Sleeping<Result | undefined> {
  const result = yield* attempt(work);
  return result instanceof Errno ? undefined : result;
}

/** A whole file. */
export function* readBlocks(self: FileCalls, path: ByteString): Sleeping<Uint8Array[]> {
  const descriptor = yield* self.open(path);
  try {
    const blocks = [];
    for (let block; (block = yield* self.read(descriptor)).length > 0;) blocks.push(block);
    return blocks;
  } finally {
    yield* attempt(self.close(descriptor));
  }
}

export function* readText(self: FileCalls, path: ByteString): Sleeping<ByteString> {
  return (yield* readBlocks(self, path)).map((block) => toByteString(block)).join('');
}
