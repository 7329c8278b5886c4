import { encode, type ValueOf } from '../abi/layout.js';
import {
  BOOT_TIME,
  DEAD_PROCESS,
  LOGIN_PROCESS,
  TTYS_NAME_START,
  USER_PROCESS,
  UTMP,
} from '../abi/system-files.js';
import { fromByteString, toByteString, type ByteString } from '../base/bytes.js';
import { readProgramFile } from '../process/exec.js';
import type { Kernel } from '../process/kernel.js';
import type { Process } from '../process/process.js';
import type { Inode } from '../vfs/inode.js';
import { SUPER_USER } from '../vfs/permissions.js';
import { attempt } from '../vfs/stores/host-helpers.js';
import type { Vfs } from '../vfs/vfs.js';
import { ownFile } from './boot-files.js';
import { graftAt } from './grafting.js';
import { userName } from './skeleton.js';
import type { Storage } from './storage.js';

const TERMINALS = '/etc/ttys';
const TERMINAL_TYPES = '/etc/ttytype';

function linesOf(vfs: Vfs, path: ByteString): ByteString[] {
  const from = { ...SUPER_USER, root: vfs.mounts.root, directory: vfs.mounts.root };
  const bytes = attempt(() => readProgramFile(vfs, vfs.paths.find(from, path)));
  return bytes ? toByteString(bytes).split('\n') : [];
}

export function listedTerminals(vfs: Vfs): ByteString[] {
  return linesOf(vfs, TERMINALS).map((each) => each.slice(TTYS_NAME_START));
}

/** An /etc/ttytype for the line, unless the guest's has it and the user has chosen no other type than the console's. */
function terminalTypeOf(vfs: Vfs, line: ByteString, term: string | undefined): ByteString | undefined {
  const isListed = linesOf(vfs, TERMINAL_TYPES).some((entry) => entry.trim().split(/\s+/)[1] === line);
  return isListed && term === undefined ? undefined : `${term ?? 'ansi'} ${line}\n`;
}

/** /etc/utmp, which each program sees in the format of its own version of XENIX. */
export class Logins {
  private readonly systemV: Inode;
  private readonly xenix3: Inode;
  /** For each login that has been started, its line and the type of terminal that was chosen for that. */
  private readonly prompts = new WeakMap<Process, { line: ByteString; term: string | undefined }>();
  /** Where each line's user is in XENIX 3's file. A line may hang up when the disks, and /etc/ttys, are closed. */
  private readonly slots = new Map<ByteString, number>();
  /** By line and path. */
  private readonly standIns = new Map<ByteString, Inode>();

  constructor(
    private readonly kernel: Kernel,
    private readonly storage: Storage,
  ) {
    const boot = { line: 'system boot', type: BOOT_TIME, time: kernel.calendar.seconds() };
    this.systemV = ownFile(storage, encode(UTMP.systemV, boot));
    this.xenix3 = ownFile(storage, new Uint8Array(0));
    graftAt(kernel.vfs, storage, ['etc', 'utmp'], this.systemV);
    kernel.vfs.mounts.linkable.add(this.systemV);
    kernel.fileFor = (opener, inode) =>
      inode === this.systemV && !opener.isSystemV ? this.xenix3 : (this.standInFor(opener, inode) ?? inode);
  }

  /** Records that login is asking who is on /dev/`line`. `term` is undefined for the console's own type. */
  prompt(line: ByteString, login: Process, term: string | undefined): void {
    this.prompts.set(login, { line, term });
    this.record(line, { user: 'LOGIN', pid: login.pid, type: LOGIN_PROCESS });
  }

  /** Records that the process's user has logged in on the terminal /dev/`line`. */
  add(line: ByteString, { pid, realUid }: Process): void {
    const account = linesOf(this.kernel.vfs, '/etc/passwd')
      .map((each) => each.split(':'))
      .find((fields) => fields[2] === String(realUid));
    this.record(line, { user: account?.[0] ?? userName(realUid), pid, type: USER_PROCESS });
  }

  /** Records that the line has hung up. Its pid is left out, or a later login with that pid would take this record. */
  remove(line: ByteString): void {
    const last = this.records().find((record) => record.line === line);
    if (last && this.slots.has(line)) this.record(line, { user: last.user, pid: 0, type: DEAD_PROCESS });
  }

  /** login finds its line in two tables, which cannot know who will get which. It is shown ones that do. */
  private standInFor(opener: Process, inode: Inode): Inode | undefined {
    const { vfs } = this.kernel;
    const prompt = opener.command === 'login' ? this.prompts.get(opener) : undefined;
    const path =
      prompt &&
      [TERMINAL_TYPES, TERMINALS].find((each) => attempt(() => vfs.paths.find(opener, each)) === inode);
    if (!prompt || !path) return undefined;
    const { line, term } = prompt;
    const text = path === TERMINALS ? this.terminalsUpTo(line) : terminalTypeOf(vfs, line, term);
    if (text === undefined) return undefined;
    const file = this.standIns.get(line + path) ?? ownFile(this.storage, new Uint8Array(0));
    this.standIns.set(line + path, file);
    vfs.using(file, 'write', () => {
      file.resize(0);
      file.write(0, fromByteString(text));
    });
    return file;
  }

  /** An /etc/ttys that has the line at its slot, unless the guest's has. */
  private terminalsUpTo(line: ByteString): ByteString | undefined {
    if (listedTerminals(this.kernel.vfs).includes(line)) return undefined;
    return `${'00unused\n'.repeat(this.slotOf(line) - 1)}10${line}\n`;
  }

  /** The guest's own getty and login add records too. */
  private positionOf(line: ByteString): number {
    const lines = this.records().map((record) => record.line);
    return lines.includes(line) ? lines.indexOf(line) : lines.length;
  }

  private slotOf(line: ByteString): number {
    const terminals = listedTerminals(this.kernel.vfs);
    return terminals.indexOf(line) + 1 || terminals.length + this.positionOf(line);
  }

  private record(line: ByteString, entry: { user: ByteString; pid: number; type: number }): void {
    const time = this.kernel.calendar.seconds();
    const id = line === 'console' ? 'co' : line.replace(/^tty/, '').slice(-4);
    const user = entry.type === USER_PROCESS ? entry.user : '';
    if (entry.type !== DEAD_PROCESS) this.slots.set(line, this.slotOf(line));
    this.put(this.systemV, this.positionOf(line), encode(UTMP.systemV, { ...entry, line, id, time }));
    this.put(this.xenix3, this.slots.get(line)!, encode(UTMP.xenix3, { line, user, time }));
  }

  private records(): ValueOf<typeof UTMP.systemV>[] {
    const { size } = UTMP.systemV;
    const bytes = readProgramFile(this.kernel.vfs, this.systemV);
    return Array.from({ length: bytes.length / size }, (_, index) =>
      UTMP.systemV.read(bytes.subarray(index * size)),
    );
  }

  private put(file: Inode, slot: number, record: Uint8Array): void {
    attempt(() => this.kernel.vfs.using(file, 'write', () => file.write(slot * record.length, record)));
  }
}
