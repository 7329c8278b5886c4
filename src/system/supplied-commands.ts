import { isDirectory } from '../abi/file-modes.js';
import type { ByteString } from '../base/bytes.js';
import { ALWAYS_OURS, directoryOf, SUPPLIED_NAMES } from '../commands/names.js';
import { stubFor } from '../commands/runtime/stub.js';
import type { Kernel } from '../process/kernel.js';
import type { Inode } from '../vfs/inode.js';
import type { TreeNode } from '../vfs/tree.js';
import { treeDirectory, treeFile } from './skeleton.js';
import type { Storage } from './storage.js';

/** Whoever has started XENIX's own spooler wants its lp, and the printers' interface scripts. */
function isSpoolerRunning({ processes }: Kernel): boolean {
  return [...processes.values()].some(({ command, state }) => command === 'lpsched' && state !== 'zombie');
}

/**
 * Offers the supplied commands in /bin and /usr/bin. Their files are in a store of their own, made at first use, so
 * they are never saved, never reach a host folder, and give way to any file that is made under their name.
 */
export function supplyCommands(kernel: Kernel, storage: Storage): void {
  const { mounts } = kernel.vfs;
  let stubs: Inode | undefined;
  const stubNamed = (name: ByteString): Inode => {
    const files = (): [string, TreeNode][] =>
      SUPPLIED_NAMES.map((each) => [each, treeFile(0o755, () => stubFor(each))]);
    stubs ??= storage.memory([treeDirectory(0o755, Object.fromEntries(files()))]).root;
    return stubs.lookup(name)!;
  };
  const directoryIn = (parent: Inode | undefined, name: ByteString): Inode | undefined => {
    const found = parent && mounts.lookup(parent, name);
    return found && isDirectory(found.attributes().mode) ? found : undefined;
  };
  const homes = {
    '/bin': directoryIn(mounts.root, 'bin'),
    '/usr/bin': directoryIn(directoryIn(mounts.root, 'usr'), 'bin'),
  };
  for (const [path, home] of Object.entries(homes)) {
    const names = new Set(SUPPLIED_NAMES.filter((name) => directoryOf(name) === path));
    if (home) mounts.offer(home, { names, find: stubNamed });
  }
  kernel.programFor = (path, inode) => {
    const name = path.slice(path.lastIndexOf('/') + 1);
    const isReplaced =
      ALWAYS_OURS.includes(name) && Object.values(homes).some((home) => home?.lookup(name) === inode);
    return isReplaced && !(name.startsWith('lp') && isSpoolerRunning(kernel)) ? stubNamed(name) : inode;
  };
}
