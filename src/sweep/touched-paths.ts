import { O_CREAT, O_RDWR, O_TRUNC, O_WRONLY } from '../abi/flags.js';
import { UTIMBUF } from '../abi/structures.js';
import type { ByteString } from '../base/bytes.js';
import type { Process } from '../process/process.js';
import { pathsOf } from '../syscalls/dispatch/call-subjects.js';
import type { NamedCall } from '../syscalls/dispatch/table.js';
import type { Inode } from '../vfs/inode.js';
import { joinPath } from '../vfs/stores/host-helpers.js';

const CHANGING = new Set(
  'creat link unlink mknod mkdir rmdir chmod chown utime creatsem sdget acct'.split(' '),
);
const CHANGING_FLAGS = O_WRONLY | O_RDWR | O_CREAT | O_TRUNC;

/** A last "." or ".." stays, as mkdir and rmdir make and remove those very names. */
function tidied(path: ByteString): ByteString {
  const steps: ByteString[] = [];
  path
    .split('/')
    .filter((step) => step !== '')
    .forEach((step, index, all) => {
      if (index === all.length - 1 || !/^\.\.?$/.test(step)) steps.push(step);
      else if (step === '..') steps.pop();
    });
  return `/${steps.join('/')}`;
}

/** The files that a run may have changed, by absolute path. Only these need to be compared with another run's. */
export class TouchedPaths {
  readonly paths = new Set<ByteString>();
  /** What utime was last asked for. Any other time is an accident of the run's pace. */
  readonly timesSet = new Map<ByteString, number | 'now'>();
  private readonly directories = new Map<Inode, ByteString>();

  startIn(directory: Inode, path: ByteString): void {
    this.directories.set(directory, path);
  }

  /** Answers what to do once the call has succeeded. */
  watch(caller: Process, call: NamedCall, raw: readonly number[]): (() => void) | undefined {
    const { name } = call;
    const isMove = name === 'chdir' || name === 'chroot';
    if (!isMove && !CHANGING.has(name) && !(name === 'open' && raw[1] & CHANGING_FLAGS)) return undefined;
    const paths = pathsOf(caller, call, raw).map((path) => {
      const from = this.directories.get(path.startsWith('/') ? caller.root : caller.directory);
      return tidied(joinPath(from ?? '/', path));
    });
    const [first, second] = paths;
    return () => {
      if (isMove) return void this.directories.set(name === 'chdir' ? caller.directory : caller.root, first);
      if (name === 'utime')
        this.timesSet.set(first, raw[1] === 0 ? 'now' : caller.memory.load(raw[1], UTIMBUF).mtime);
      if (name === 'link' && !/\/\.\.?$/.test(second)) this.followRename(first, second);
      for (const path of paths) this.paths.add(path);
    };
  }

  private followRename(from: ByteString, to: ByteString): void {
    const below = [...this.paths].filter((path) => path.startsWith(`${from}/`));
    for (const path of below) this.paths.add(to + path.slice(from.length));
    if (this.timesSet.has(from)) this.timesSet.set(to, this.timesSet.get(from)!);
  }
}
