import { isDirectory } from '../abi/file-modes.js';
import { decodeUtf8, encodeUtf8, type ByteString } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { Inode } from '../vfs/inode.js';
import type { Vfs } from '../vfs/vfs.js';
import type { Storage } from './storage.js';

/** The names along an absolute path that a user gave, with "." and ".." worked out. */
export function guestSteps(path: string): ByteString[] {
  if (!path.startsWith('/')) throw new InputError(`the guest path "${path}" must begin with "/"`);
  const steps: ByteString[] = [];
  for (const step of encodeUtf8(path).split('/')) {
    if (step === '..') steps.pop();
    else if (step !== '' && step !== '.') steps.push(step);
  }
  return steps;
}

export function joinSteps(steps: readonly ByteString[]): ByteString {
  return `/${steps.join('/')}`;
}

const madeUp = new WeakSet<Inode>();

/**
 * Puts a file at a path. Directories that are missing on the way are made in memory, never in a user's store.
 * `isDiscreet` keeps the path out of the listing of the guest's own directories, other than its root.
 */
export function graftAt(
  { mounts }: Vfs,
  storage: Storage,
  steps: readonly ByteString[],
  inode: Inode,
  isDiscreet = false,
): void {
  if (steps.length === 0) throw new InputError('nothing can be mounted on "/": lay it over the root instead');
  let directory = mounts.root;
  const graft = (name: ByteString, file: Inode): void => {
    const isListed =
      !isDiscreet || directory === mounts.root || madeUp.has(directory) || !!directory.lookup(name);
    mounts.graft(directory, name, file, isListed);
  };
  steps.slice(0, -1).forEach((name, index) => {
    const path = joinSteps(steps.slice(0, index + 1));
    let next = mounts.lookup(directory, name);
    if (!next) {
      madeUp.add((next = storage.memory([], path).root));
      graft(name, next);
    }
    if (!isDirectory(next.attributes().mode)) {
      throw new InputError(
        `cannot mount on ${decodeUtf8(joinSteps(steps))}: ${decodeUtf8(path)} is not a directory`,
      );
    }
    directory = next;
  });
  const there = mounts.lookup(directory, steps.at(-1)!);
  const isThereAlready = isDiscreet && there && (there.original ?? there) === (inode.original ?? inode);
  if (!isThereAlready) graft(steps.at(-1)!, inode);
}
