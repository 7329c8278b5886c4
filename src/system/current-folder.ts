import { isDirectory } from '../abi/file-modes.js';
import type { ByteString } from '../base/bytes.js';
import type { Inode } from '../vfs/inode.js';
import type { MountTable } from '../vfs/mount-table.js';
import { isDots } from '../vfs/stores/names.js';
import { joinSteps } from './grafting.js';

/** Programs look in these for XENIX's own files, even on a system that does not have them yet. */
const XENIX_DIRECTORY = /^\/(|bin|dev|etc|lib|tmp|usr(\/(adm|bin|include|lib|spool|tmp))?)$/;

function wouldHide(mounts: MountTable, steps: readonly ByteString[]): boolean {
  let directory: Inode | undefined = mounts.root;
  for (const step of steps) {
    directory = mounts.lookup(directory, step);
    if (!directory) return false;
    if (!isDirectory(directory.attributes().mode)) return true;
  }
  return mounts.entries(directory).some(({ name, ino }) => ino !== 0 && !isDots(name));
}

/**
 * Where the guest has the host's current directory: at its own path, so that the paths a user types mean the
 * same to both, or under /host where that would hide something. "C:/work" is /C/work.
 */
export function stepsToCurrentFolder(mounts: MountTable, hostPath: ByteString): ByteString[] {
  const steps = hostPath
    .replace(/^([a-z]):/i, '$1')
    .split('/')
    .filter((step) => step !== '');
  return XENIX_DIRECTORY.test(joinSteps(steps)) || wouldHide(mounts, steps) ? ['host', ...steps] : steps;
}
