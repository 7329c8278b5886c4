import { S_IFBLK, S_IFCHR } from '../abi/file-modes.js';
import type { ByteString } from '../base/bytes.js';
import type { Host } from '../host/host.js';
import type { Printer } from '../host/printer.js';
import type { Kernel } from '../process/kernel.js';
import type { ControllingTerminal } from '../process/process.js';
import { signalGroup } from '../process/signals.js';
import { openPrintJob } from '../tty/printer.js';
import type { Terminal } from '../tty/terminal.js';
import { CONTROLLING_TERMINAL, deviceNumber, diskDevice, NULL_CHANNEL, type Device } from '../vfs/devices.js';
import type { Inode, Store } from '../vfs/inode.js';
import { SUPER_USER } from '../vfs/permissions.js';
import { graftAt, guestSteps } from './grafting.js';
import type { DeviceFile } from './options.js';
import { treeDirectory, treeFile } from './skeleton.js';
import type { Storage } from './storage.js';

/** The major numbers are XENIX's, so that the nodes on its own media reach the same devices. */
const MAJOR = { console: 0, floppy: 2, tty: 3, memory: 4, printer: 6 };
const NULL_MINOR = 2;
const SPOOLER_NAMES = ['lp', 'lpr'];

/** The devices of a system, and their nodes in /dev. */
export class Peripherals {
  readonly nullNode: Inode;
  private readonly nodes: Store;
  private nodeCount = 0;
  private diskCount = 0;

  constructor(
    host: Host,
    private readonly kernel: Kernel,
    private readonly storage: Storage,
  ) {
    const spooler = treeFile(0o755, () => host.readShipped('spooler/lp'));
    this.nodes = storage.memory([treeDirectory(0o755, { spooler })]);
    this.nullNode = this.add(['dev', 'null'], S_IFCHR, deviceNumber(MAJOR.memory, NULL_MINOR), {
      open: () => NULL_CHANNEL,
    });
    this.add(['dev', 'tty'], S_IFCHR, deviceNumber(MAJOR.tty, 0), CONTROLLING_TERMINAL);
  }

  async addDisk(file: DeviceFile): Promise<void> {
    const steps = guestSteps(file.guest);
    const device = diskDevice(await this.storage.disk(file), file.readOnly ?? false);
    const number = deviceNumber(MAJOR.floppy, this.diskCount++);
    this.add(steps, S_IFBLK, number, device);
    this.add([...steps.slice(0, -1), `r${steps.at(-1)}`], S_IFCHR, number, device);
  }

  /** The guest's own spoolers need daemons and set-up that a single run lacks, so ours stands in for them. */
  addPrinter(printer: Printer): void {
    const { vfs } = this.kernel;
    this.add(['dev', 'lp'], S_IFCHR, deviceNumber(MAJOR.printer, 0), { open: () => openPrintJob(printer) });
    const spooler = this.nodes.root.lookup('spooler')!;
    const bin = vfs.mounts.lookup(vfs.mounts.root, 'bin');
    for (const name of SPOOLER_NAMES) {
      graftAt(vfs, this.storage, ['usr', 'bin', name], spooler);
      if (bin?.lookup(name)) vfs.mounts.graft(bin, name, spooler);
    }
  }

  /** The first is /dev/console, and the others /dev/tty02 and on. */
  connectTerminal(terminal: Terminal): ControllingTerminal {
    const { terminals } = this.kernel;
    const known = terminals.get(terminal);
    if (known) return known;
    const minor = terminals.size;
    const name = minor === 0 ? 'console' : `tty${String(minor + 1).padStart(2, '0')}`;
    const inode = this.add(['dev', name], S_IFCHR, deviceNumber(MAJOR.console, minor), {
      open: () => terminal,
    });
    const line = { channel: terminal, inode, group: 0 };
    terminals.set(terminal, line);
    terminal.onSignal = (signal) => signalGroup(this.kernel, line.group, signal);
    return line;
  }

  private add(steps: readonly ByteString[], type: number, rdev: number, device: Device): Inode {
    const { vfs } = this.kernel;
    const inode = this.nodes.root.create(String(this.nodeCount++), {
      ...SUPER_USER,
      mode: type | 0o666,
      rdev,
    });
    vfs.devices.register(type, rdev, device);
    graftAt(vfs, this.storage, steps, inode);
    return inode;
  }
}
