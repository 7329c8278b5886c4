import {
  closeSync,
  existsSync,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';

// A code cache is code, so it is taken only from where no other user can have put it.

export type Access = 'read' | 'write';

/** Undefined on Windows, where a user's folders are private by their access lists. */
const user = process.geteuid?.();
const WRITABLE_BY_OTHERS = 0o022;
/** For each part in a folder, so that the caches of Nodes long gone do not pile up. */
const MOST_KEPT = 8;

export function isTrusted({ uid, mode }: Stats): boolean {
  return user === undefined || ((uid === user || uid === 0) && !(mode & WRITABLE_BY_OTHERS));
}

/** Even root writes only in its own folders, or `sudo xrun` would leave a user files they cannot remove. */
function isOurs(folder: string): boolean {
  return user === undefined || statSync(folder).uid === user;
}

/** Beside the parts, a cache goes when the package does. */
export function packageFolder(folder: string, access: Access): string | undefined {
  return access === 'read' || isOurs(folder) ? folder : undefined;
}

function usersCaches(): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  if (process.platform === 'win32') return LOCALAPPDATA;
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  return HOME && join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}

function makePrivate(folder: string): void {
  if (!existsSync(folder) && isOurs(dirname(folder))) mkdirSync(folder, { mode: 0o700, recursive: true });
}

/** For a package that this user cannot write in. */
export function userFolder(access: Access): string | undefined {
  const parent = usersCaches();
  if (!parent || !isAbsolute(parent)) return undefined;
  const folder = join(parent, 'xrun');
  try {
    if (access === 'write') [parent, folder].forEach(makePrivate);
    const status = lstatSync(folder);
    return status.isDirectory() && isTrusted(status) && isOurs(folder) ? folder : undefined;
  } catch {
    return undefined;
  }
}

function removeOldest(folder: string, part: string): void {
  const paths = readdirSync(folder)
    .filter((name) => name.startsWith(`${part}.`) && name.endsWith('.cache'))
    .map((name) => join(folder, name));
  const times = new Map(
    paths.map((path) => [path, lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0]),
  );
  paths.sort((one, other) => times.get(other)! - times.get(one)!);
  for (const path of paths.slice(MOST_KEPT)) rmSync(path, { force: true });
}

/** Other commands see the old file or all of the new one. The contents are made only if they can be kept. */
export function writeWhole(path: string, makeContents: () => Buffer): boolean {
  const draft = `${path}.${process.pid}-${Date.now()}.cache`;
  let descriptor: number;
  try {
    descriptor = openSync(draft, 'wx', 0o644);
  } catch {
    return false;
  }
  try {
    try {
      // Some file systems show every file as writable by all, and what is written there would never be read.
      if (!isTrusted(fstatSync(descriptor))) throw new Error('not private');
      writeFileSync(descriptor, makeContents());
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
    removeOldest(dirname(path), basename(path).split('.')[0]);
    return true;
  } catch {
    rmSync(draft, { force: true });
    return false;
  }
}
