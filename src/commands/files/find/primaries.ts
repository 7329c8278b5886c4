import {
  CHMOD_BITS,
  fileType,
  S_IFBLK,
  S_IFCHR,
  S_IFDIR,
  S_IFIFO,
  S_IFREG,
} from '../../../abi/file-modes.js';
import { DAY } from '../../../abi/time-zone.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { Stat } from '../../runtime/calls.js';
import type { CommandProcess } from '../../runtime/command.js';
import { CommandError, errorText, TROUBLE_STATUS } from '../../runtime/errors.js';
import { readGroups, readUsers } from '../../system/accounts.js';
import { execSearching } from '../../system/search-path.js';
import { matchesWildcards } from '../../wildcards.js';
import { lastName, optional } from '../paths.js';
import { ask } from '../questions.js';
import { CpioArchive } from './cpio-archive.js';
import { BAD_EXPRESSION, type Test } from './visit.js';

const TYPES = new Map(Object.entries({ b: S_IFBLK, c: S_IFCHR, d: S_IFDIR, p: S_IFIFO, f: S_IFREG }));
const DISK_BLOCK = 1024;

const daysSince = (time: number, now: number): number => Math.trunc((now - time) / DAY);

/** The primaries that compare a number with n, +n or -n. */
const MEASURES = new Map<string, (status: Stat, now: number) => number>([
  ['-links', ({ links }) => links],
  ['-inum', ({ ino }) => ino],
  // Blocks of 512 bytes, which the disk gives out in pairs.
  ['-size', ({ size }) => 2 * Math.ceil(size / DISK_BLOCK)],
  ['-atime', ({ atime }, now) => daysSince(atime, now)],
  ['-mtime', ({ mtime }, now) => daysSince(mtime, now)],
  ['-ctime', ({ ctime }, now) => daysSince(ctime, now)],
]);

function refuse(problem: string): never {
  throw new CommandError(problem, BAD_EXPRESSION);
}

/** Reads the tests and actions of one command, and keeps what they mean for the walk as a whole. */
export class Primaries {
  /** Whether a directory comes after what is in it. */
  depthFirst = false;
  readonly archives: CpioArchive[] = [];

  constructor(
    private readonly self: CommandProcess,
    private readonly now: number,
  ) {}

  /** Takes one primary, with its arguments, from the front of `words`. */
  *read(words: ByteString[]): Sleeping<Test> {
    const { self } = this;
    const name = words.shift() ?? '';
    const argument = (form = /^/): ByteString => {
      const word = words.shift() ?? refuse('incomplete statement');
      return form.test(word) ? word : refuse(`bad argument of ${name}: ${word}`);
    };
    const measure = MEASURES.get(name);
    if (measure) {
      const word = argument(/^[-+]?\d+$/);
      const wanted = word.startsWith('+') ? 1 : word.startsWith('-') ? -1 : 0;
      return ({ status }) => Math.sign(measure(status, this.now) - Math.abs(Number(word))) === wanted;
    }
    switch (name) {
      case '-print':
        return function* ({ path }) {
          yield* self.stdout.write(`${path}\n`);
          return true;
        };
      case '-depth':
        return ((this.depthFirst = true), () => true);
      case '-name': {
        const pattern = argument();
        return ({ path }) =>
          matchesWildcards(pattern, lastName(path)) &&
          (!lastName(path).startsWith('.') || pattern.startsWith('.'));
      }
      case '-type': {
        const type = TYPES.get(argument(/^[bcdpf]$/));
        return ({ status }) => fileType(status.mode) === type;
      }
      case '-perm': {
        const word = argument(/^-?[0-7]+$/);
        const bits = Math.abs(parseInt(word, 8));
        return ({ status }) => (status.mode & (word.startsWith('-') ? bits : CHMOD_BITS)) === bits;
      }
      case '-user':
      case '-group': {
        const accounts = yield* (name === '-user' ? readUsers : readGroups)(self);
        const id = accounts.idOf(argument()) ?? refuse(`cannot find ${name} name`);
        return ({ status }) => status[name === '-user' ? 'uid' : 'gid'] === id;
      }
      case '-newer': {
        const path = argument();
        const { mtime } = (yield* optional(self.stat(path))) ?? refuse(`cannot access ${path}`);
        return ({ status }) => status.mtime > mtime;
      }
      case '-exec':
      case '-ok': {
        const end = words.indexOf(';');
        if (end < 1) refuse('incomplete statement');
        const command = words.splice(0, end + 1).slice(0, -1);
        return ({ path }) => this.run(command, path, name === '-ok');
      }
      case '-cpio':
      case '-ncpio': {
        const archive = new CpioArchive(self, argument(), name === '-cpio' ? 'binary' : 'text');
        this.archives.push(archive);
        this.depthFirst = true;
        return (visit) => archive.add(visit);
      }
      default:
        return refuse(`bad option ${name}`);
    }
  }

  private *run(command: readonly ByteString[], path: ByteString, asks: boolean): Sleeping<boolean> {
    const { self } = this;
    const agreed = !asks || (yield* ask(self, `< ${command[0]} ... ${path} >?   `));
    if (agreed === undefined) yield* self.exit(TROUBLE_STATUS);
    if (!agreed) return false;
    const args = command.map((word) => (word === '{}' ? path : word));
    const pid = yield* self.fork(function* (child) {
      return refuse(`cannot execute ${args[0]}: ${errorText(yield* execSearching(child, args))}`);
    });
    for (;;) {
      // The shell makes the last process of a pipeline the parent of the others.
      const ended = yield* self.wait();
      if (ended.pid === pid) return ended.code === 0 && ended.signal === 0;
    }
  }
}
