import { encode, type ValueOf } from '../abi/layout.js';
import {
  BOOT_TIME,
  DEAD_PROCESS,
  LOGIN_PROCESS,
  TTYS_NAME_START,
  USER_PROCESS,
  UTMP,
} from '../abi/system-files.js';
import { toByteString, type ByteString } from '../base/bytes.js';
import { readProgramFile } from '../process/exec.js';
import type { Kernel } from '../process/kernel.js';
import type { Process } from '../process/process.js';
import type { Inode } from '../vfs/inode.js';
import { SUPER_USER } from '../vfs/permissions.js';
import { attempt } from '../vfs/stores/host-helpers.js';
import { ownFile } from './boot-files.js';
import { graftAt } from './grafting.js';
import { userName } from './skeleton.js';
import type { Storage } from './storage.js';

/** /etc/utmp, which each program sees in the format of its own version of XENIX. */
export class Logins {
  private readonly systemV: Inode;
  private readonly xenix3: Inode;

  constructor(
    private readonly kernel: Kernel,
    storage: Storage,
  ) {
    const boot = { line: 'system boot', type: BOOT_TIME, time: kernel.calendar.seconds() };
    this.systemV = ownFile(storage, encode(UTMP.systemV, boot));
    this.xenix3 = ownFile(storage, new Uint8Array(0));
    graftAt(kernel.vfs, storage, ['etc', 'utmp'], this.systemV);
    kernel.fileFor = (opener, inode) => (inode === this.systemV && !opener.isSystemV ? this.xenix3 : inode);
  }

  /** Records that the process's user has logged in on the terminal /dev/`line`, or with `isLogin` that it asks who will. */
  add(line: ByteString, { pid, realUid }: Process, isLogin: boolean): void {
    if (isLogin) return this.record(line, { user: 'LOGIN', pid, type: LOGIN_PROCESS });
    const account = this.linesOf('/etc/passwd')
      .map((each) => each.split(':'))
      .find((fields) => fields[2] === String(realUid));
    this.record(line, { user: account?.[0] ?? userName(realUid), pid, type: USER_PROCESS });
  }

  /** Records that the line has hung up. Its pid is left out, or a later login with that pid would take this record. */
  remove(line: ByteString): void {
    const last = this.records().find((record) => record.line === line);
    if (last) this.record(line, { user: last.user, pid: 0, type: DEAD_PROCESS });
  }

  private record(line: ByteString, entry: { user: ByteString; pid: number; type: number }): void {
    // The guest's own getty and login add records too.
    const lines = this.records().map((record) => record.line);
    const position = lines.includes(line) ? lines.indexOf(line) : lines.length;
    const time = this.kernel.calendar.seconds();
    const id = line === 'console' ? 'co' : line.replace(/^tty/, '').slice(-4);
    const terminals = this.linesOf('/etc/ttys').map((each) => each.slice(TTYS_NAME_START));
    const slot = terminals.indexOf(line) + 1 || terminals.length + position;
    const user = entry.type === USER_PROCESS ? entry.user : '';
    this.put(this.systemV, position, encode(UTMP.systemV, { ...entry, line, id, time }));
    this.put(this.xenix3, slot, encode(UTMP.xenix3, { line, user, time }));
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

  private linesOf(path: ByteString): ByteString[] {
    const { vfs } = this.kernel;
    const from = { ...SUPER_USER, root: vfs.mounts.root, directory: vfs.mounts.root };
    const bytes = attempt(() => readProgramFile(vfs, vfs.paths.find(from, path)));
    return bytes ? toByteString(bytes).split('\n') : [];
  }
}
