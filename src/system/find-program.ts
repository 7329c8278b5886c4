import { EACCES, ENOENT, ENOTDIR, Errno } from '../abi/errno.js';
import { ANY_EXECUTE_BIT, isDirectory, isRegular } from '../abi/file-modes.js';
import { R_OK, X_OK } from '../abi/flags.js';
import { decodeUtf8, type ByteString } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { Host } from '../host/host.js';
import { NotRunnable } from '../loader/not-runnable.js';
import { MAX_PROGRAM_SIZE, programIn, readProgramFile, type Executable } from '../process/exec.js';
import type { Inode } from '../vfs/inode.js';
import type { Viewpoint } from '../vfs/path-walk.js';
import type { Vfs } from '../vfs/vfs.js';
import { graftAt } from './grafting.js';
import type { Installation } from './installation.js';
import { treeDirectory, treeFile } from './skeleton.js';

export class LaunchError extends InputError {
  constructor(
    readonly reason: 'not found' | 'cannot run',
    program: ByteString,
    problem: string,
  ) {
    super(`${decodeUtf8(program)}: ${problem}`);
  }
}

interface ProgramFile {
  readonly path: ByteString;
  readonly bytes: Uint8Array;
  readonly inode?: Inode;
}

export interface Command {
  readonly executable: Executable;
  /** What goes in front of the user's arguments. */
  readonly leadingArgs: readonly ByteString[];
}

const SHELL = '/bin/sh';

function lookUp(vfs: Vfs, from: Viewpoint, path: ByteString): Inode | undefined {
  try {
    return vfs.paths.locate(from, path).inode;
  } catch (error) {
    if (error === ENOENT || error === ENOTDIR) return undefined;
    throw error;
  }
}

function findInGuest(
  vfs: Vfs,
  from: Viewpoint,
  name: ByteString,
  searchPath: ByteString,
): ProgramFile | undefined {
  const isBare = !name.includes('/');
  for (const path of isBare
    ? searchPath.split(':').map((directory) => `${directory || '.'}/${name}`)
    : [name]) {
    const inode = lookUp(vfs, from, path);
    if (!inode) continue;
    const { mode } = inode.attributes();
    if (isBare && !isRegular(mode)) continue;
    if (isDirectory(mode)) throw new LaunchError('cannot run', name, 'is a directory');
    if (!isRegular(mode)) throw EACCES;
    // Files that have been through another system have usually lost their execute bits.
    vfs.requireAccess(inode, from, mode & ANY_EXECUTE_BIT ? X_OK : R_OK);
    return { path, inode, bytes: readProgramFile(vfs, inode) };
  }
  return undefined;
}

function findOnHost(host: Host, name: ByteString): ProgramFile | undefined {
  const kind = host.pathKind(decodeUtf8(name));
  if (kind === 'folder') throw new LaunchError('cannot run', name, 'is a directory');
  return kind && { path: name, bytes: host.readFile(decodeUtf8(name), MAX_PROGRAM_SIZE) };
}

/** A script from outside the guest's tree is shown to the shell as a file in /tmp. */
function exposeScript({ kernel, storage }: Installation, { path, bytes }: ProgramFile): ByteString {
  const name = `.${path.slice(path.lastIndexOf('/') + 1)}`;
  const store = storage.memory([treeDirectory(0o755, { script: treeFile(0o755, () => bytes) })]);
  graftAt(kernel.vfs, storage, ['tmp', name], store.root.lookup('script')!);
  return `/tmp/${name}`;
}

function commandFor(
  installation: Installation,
  from: Viewpoint,
  name: ByteString,
  file: ProgramFile,
): Command {
  try {
    return {
      executable: { ...file, program: programIn(installation.kernel, file.bytes) },
      leadingArgs: [name],
    };
  } catch (error) {
    if (!(error instanceof NotRunnable) || error.kind !== 'script' || file.path === SHELL) throw error;
  }
  const shell = findInGuest(installation.kernel.vfs, from, SHELL, '');
  if (!shell) {
    throw new LaunchError(
      'cannot run',
      name,
      `is a script, and the guest has no ${SHELL}; lay a XENIX tree over its root`,
    );
  }
  const { executable } = commandFor(installation, from, SHELL, shell);
  return { executable, leadingArgs: ['sh', file.inode ? file.path : exposeScript(installation, file)] };
}

/** Looks in the guest, through `searchPath` for a bare name, and then on the host. */
export function findCommand(
  installation: Installation,
  from: Viewpoint,
  program: ByteString | Uint8Array,
  searchPath: ByteString,
): Command {
  const name = typeof program === 'string' ? program : 'a.out';
  let file: ProgramFile | undefined;
  try {
    file =
      typeof program === 'string'
        ? (findInGuest(installation.kernel.vfs, from, name, searchPath) ??
          findOnHost(installation.host, name))
        : { path: name, bytes: program };
    if (file) return commandFor(installation, from, name, file);
  } catch (error) {
    if (!(error instanceof NotRunnable || error instanceof Errno)) throw error;
    // Someone who asks for /bin/sh means XENIX's, and would wonder whose file is being refused.
    const isHosts = file && !file.inode && /^(\/usr)?\/bin\//.test(name);
    throw new LaunchError(
      'cannot run',
      name,
      `${isHosts ? "is not in the guest, and the host's " : ''}${error.message}`,
    );
  }
  const where = name.includes('/') ? 'in the guest' : `on the guest's PATH (${searchPath})`;
  throw new LaunchError('not found', name, `not found ${where} or on the host`);
}
