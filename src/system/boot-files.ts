// The files that XENIX writes afresh as it boots and as people log in. They describe this run alone, so they lie
// over whatever a root has by those names, and are never saved.
import { encode } from '../abi/layout.js';
import { BOOT_TIME, MNTTAB, TTYS_NAME_START, USER_PROCESS, UTMP } from '../abi/system-files.js';
import { toByteString, type ByteString } from '../base/bytes.js';
import { readProgramFile } from '../process/exec.js';
import type { Kernel } from '../process/kernel.js';
import type { Process } from '../process/process.js';
import type { Inode } from '../vfs/inode.js';
import { SUPER_USER } from '../vfs/permissions.js';
import { attempt } from '../vfs/stores/host-helpers.js';
import { graftAt } from './grafting.js';
import { treeDirectory, treeFile, userName } from './skeleton.js';
import type { Storage } from './storage.js';

function ownFile(storage: Storage, bytes: Uint8Array): Inode {
  return storage.memory([treeDirectory(0o755, { file: treeFile(0o644, () => bytes) })]).root.lookup('file')!;
}

export function addMountList({ vfs, calendar }: Kernel, storage: Storage): void {
  const root = encode(MNTTAB, { device: 'root', directory: '/', time: calendar.seconds() });
  graftAt(vfs, storage, ['etc', 'mnttab'], ownFile(storage, root));
}

/** /etc/utmp, which each program sees in the format of its own version of XENIX. */
export class Logins {
  private readonly systemV: Inode;
  private readonly xenix3: Inode;
  /** Each terminal's record, after that of the boot. */
  private readonly lines: ByteString[] = [];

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

  /** Records that the process's user has logged in on the terminal /dev/`line`. */
  add(line: ByteString, { pid, realUid }: Process): void {
    if (!this.lines.includes(line)) this.lines.push(line);
    const position = this.lines.indexOf(line) + 1;
    const account = this.linesOf('/etc/passwd')
      .map((each) => each.split(':'))
      .find((fields) => fields[2] === String(realUid));
    const login = { line, user: account?.[0] ?? userName(realUid), time: this.kernel.calendar.seconds() };
    const id = line === 'console' ? 'co' : line.slice(-2);
    const terminals = this.linesOf('/etc/ttys').map((each) => each.slice(TTYS_NAME_START));
    const slot = terminals.indexOf(line) + 1 || terminals.length + position;
    this.put(this.systemV, position, encode(UTMP.systemV, { ...login, id, pid, type: USER_PROCESS }));
    this.put(this.xenix3, slot, encode(UTMP.xenix3, login));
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
