// Finding commands along PATH, and remembering where they were.
import { Errno } from '../../../abi/errno.js';
import { ANY_EXECUTE_BIT, isRegular } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { Stat } from '../../runtime/calls.js';
import { attempt } from '../../runtime/errors.js';
import { BUILTINS } from '../builtins/table.js';
import type { Shell } from '../shell.js';
import { commandNamesIn, type Node } from '../syntax/tree.js';
import { ShellError } from '../unwinding.js';

export interface Remembered {
  readonly path: ByteString;
  readonly hits: number;
  /** How many directories were tried. */
  readonly cost: number;
  /** Whether one of them was relative, so that cd may change the answer. */
  readonly dependsOnDirectory: boolean;
}

type Failure = 'not found' | 'cannot execute' | 'execute permission denied';

const DEFAULT_PATH = ':/bin:/usr/bin';

/** An empty element is the working directory, unless it follows the last colon. */
export function alongPath(directories: ByteString, name: ByteString): ByteString[] {
  const elements = directories.replace(/:$/, '').split(':');
  return elements.map((directory) => (directory === '' ? name : `${directory}/${name}`));
}

/** The files that a command's name may stand for. */
export function candidates(shell: Shell, name: ByteString): ByteString[] {
  if (!name.includes('/')) return alongPath(shell.variables.valueOf('PATH') ?? DEFAULT_PATH, name);
  shell.refuseIfRestricted(name);
  return [name];
}

/** By the effective ids, which access() does not go by. */
function* mayExecute(shell: Shell, { mode, uid, gid }: Stat): Sleeping<boolean> {
  if ((mode & ANY_EXECUTE_BIT) === ANY_EXECUTE_BIT) return true;
  const { euid, egid } = yield* shell.self.ids();
  return (mode & (euid === 0 ? ANY_EXECUTE_BIT : euid === uid ? 0o100 : egid === gid ? 0o010 : 0o001)) !== 0;
}

export function* locate(shell: Shell, name: ByteString): Sleeping<Remembered | Failure> {
  const known = shell.remembered.get(name);
  if (known) return known;
  let failure: Failure = 'not found';
  let dependsOnDirectory = false;
  for (const [index, path] of candidates(shell, name).entries()) {
    dependsOnDirectory ||= !path.startsWith('/');
    const file = yield* attempt(shell.self.stat(path));
    if (file instanceof Errno) continue;
    if (!isRegular(file.mode)) failure = failure === 'not found' ? 'cannot execute' : failure;
    else if (yield* mayExecute(shell, file)) return { path, hits: 0, cost: index + 1, dependsOnDirectory };
    else failure = 'execute permission denied';
  }
  return failure;
}

export function* locateToRun(shell: Shell, name: ByteString): Sleeping<ByteString> {
  const found = yield* locate(shell, name);
  if (found === 'not found') shell.self.reportMissing(name);
  if (typeof found === 'string') throw new ShellError(name, found);
  shell.remembered.set(name, { ...found, hits: found.hits + 1 });
  return found.path;
}

/** Answers whether the name stands for anything. */
export function* remember(shell: Shell, name: ByteString): Sleeping<boolean> {
  if (name.includes('/') || BUILTINS.has(name) || shell.variables.find(name)?.body) return true;
  const found = yield* locate(shell, name);
  if (typeof found !== 'string') shell.remembered.set(name, found);
  return typeof found !== 'string';
}

export function* rememberCommandsOf(shell: Shell, body: Node): Sleeping<void> {
  for (const name of commandNamesIn(body)) yield* remember(shell, name);
}

export function forgetRelativePaths({ remembered }: Shell): void {
  for (const [name, { dependsOnDirectory }] of remembered) if (dependsOnDirectory) remembered.delete(name);
}
