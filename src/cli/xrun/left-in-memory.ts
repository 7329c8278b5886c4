import { tmpdir } from 'node:os';
import { Errno } from '../../abi/errno.js';
import { type ByteString, encodeUtf8, printable } from '../../base/bytes.js';
import type { Installation } from '../../system/installation.js';
import { rescue } from '../../system/rescue.js';
import type { Change } from '../../system/unsaved.js';
import type { LongNames } from '../../vfs/long-names.js';
import { cutName } from '../../vfs/stores/names.js';

const PATHS_SHOWN = 5;
/** An argument may be a whole shell command. */
const BETWEEN_PATHS = /[\s=,;&|<>()'"`]+/;

function listOf(paths: readonly ByteString[]): string {
  const more = paths.length > PATHS_SHOWN ? ` and ${paths.length - PATHS_SHOWN} more` : '';
  return paths.slice(0, PATHS_SHOWN).map(printable).join(', ') + more;
}

/** Whether the user typed a file's name, by any path or after an option's letter, or the path of a directory above it. */
function isNamedIn(command: readonly string[], longNames: LongNames): (change: Change) => boolean {
  const typed = command.slice(1).map(encodeUtf8);
  const paths = [...typed, ...typed.flatMap((argument) => argument.split(BETWEEN_PATHS))];
  const steps = paths.flatMap((path) => path.split('/'));
  const names = new Set(
    steps.flatMap((step) => [step, step.replace(/^-./, '')]).flatMap((name) => [name, cutName(name)]),
  );
  const directories = paths.filter((path) => /^\/./.test(path)).map((path) => path.replace(/\/*$/, '/'));
  return ({ path, file }) => {
    const name = path.slice(path.lastIndexOf('/') + 1);
    const isNamed =
      names.has(longNames.whole(name) ?? name) || directories.some((top) => path.startsWith(top));
    return file !== undefined && isNamed && !/^(\/usr)?\/tmp$/.test(path);
  };
}

/**
 * At the end of a run: copies to the host what may be the only copy of a host file, and says what else is lost.
 * False if such a copy could not be made.
 */
export function accountForMemory(
  { host, kernel: { vfs }, storage }: Installation,
  command: readonly string[],
  isSaving: boolean,
  warn: (message: string) => void,
): boolean {
  const moved = storage.unsaved.possiblyMoved(vfs.removedFrom);
  let isKept = true;
  if (moved.size > 0) {
    const parents = ['.', tmpdir()].filter((parent) => !storage.isReadOnly(parent));
    const folder = rescue(host.files, storage.context, moved, parents);
    const left = `this run removed a host file and left ${listOf([...moved.keys()])} in memory`;
    isKept = !(folder instanceof Errno);
    if (folder instanceof Errno)
      warn(`${left}, which could not be kept here or in ${tmpdir()}: ${folder.message}`);
    else warn(`${left}; kept in ${printable(folder)}`);
  }
  const isNamed = isNamedIn(command, vfs.longNames);
  const holdsMoved = new Set([...moved.keys()].flatMap(pathsAbove));
  const lost = storage.unsaved
    .changes()
    .filter((change) => !holdsMoved.has(change.path) && (!change.isScratch || isNamed(change)));
  const remedy = isSaving
    ? '--save covers the root only; --mount a host folder there'
    : 'use --save DIR, or --mount a host folder, to keep them';
  if (lost.length > 0)
    warn(`changes made only in memory are now gone: ${listOf(lost.map(({ path }) => path))}; ${remedy}`);
  return isKept;
}

/** The path itself among them. */
function pathsAbove(path: ByteString): ByteString[] {
  return path.split('/').map((_, index, steps) => steps.slice(0, index + 1).join('/'));
}
