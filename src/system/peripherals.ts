import { S_IFBLK, S_IFCHR } from '../abi/file-modes.js';
import type { ByteString } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { Sleeping } from '../base/wait-queue.js';
import type { Printer } from '../host/printer.js';
import type { Kernel } from '../process/kernel.js';
import type { ControllingTerminal, Process } from '../process/process.js';
import { MountedDisks } from '../syscalls/files/mounted-disks.js';
import type { Spool } from '../tty/print-job.js';
import { openPrinter } from '../tty/printer.js';
import type { Terminal } from '../tty/terminal.js';
import { CONTROLLING_TERMINAL, deviceNumber, diskDevice, NULL_CHANNEL, type Device } from '../vfs/devices.js';
import type { Inode, Store } from '../vfs/inode.js';
import { SUPER_USER } from '../vfs/permissions.js';
import type { Drive } from './drive.js';
import { namesOfDrive } from './floppy-names.js';
import { graftAt, guestSteps, joinSteps } from './grafting.js';
import type { DeviceFile } from './options.js';
import type { Storage } from './storage.js';
import { createTerminalLines, type TerminalLines } from './terminal-lines.js';

/** The major numbers are XENIX's, so that the nodes on its own media reach the same devices. */
const MAJOR = { console: 0, floppy: 2, tty: 3, memory: 4, printer: 6 };
const NULL_MINOR = 2;
/** By minor number. The last is the default printer. */
const PRINTERS = ['lp0', 'lp1', 'lp2', 'lp'];

/** The devices of a system, and their nodes in /dev. */
export class Peripherals {
  readonly nullNode: Inode;
  private readonly nodes: Store;
  private nodeCount = 0;
  private spool: Spool | undefined;
  private readonly drives: Drive[] = [];
  private readonly drivesByPath = new Map<ByteString, Drive>();
  private lastOpened: Drive | undefined;
  private readonly givenNames = new Set<ByteString>();
  private lines: TerminalLines | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly storage: Storage,
  ) {
    this.nodes = storage.memory([]);
    this.nullNode = this.add(['dev', 'null'], S_IFCHR, deviceNumber(MAJOR.memory, NULL_MINOR), {
      open: () => NULL_CHANNEL,
    });
    this.add(['dev', 'tty'], S_IFCHR, deviceNumber(MAJOR.tty, 0), CONTROLLING_TERMINAL);
  }

  async addDisk(file: DeviceFile): Promise<void> {
    this.addDrive(await this.storage.drive(file), file.readOnly ?? false);
  }

  addDrive(drive: Drive, readOnly: boolean): void {
    const steps = guestSteps(drive.guestPath);
    const device = { ...diskDevice(drive, readOnly), prepare: () => this.prepare(drive) };
    this.drives.push(drive);
    const number = deviceNumber(MAJOR.floppy, this.drives.length - 1);
    const nodes = { '': this.node(S_IFBLK, number, device), r: this.node(S_IFCHR, number, device) };
    const [folder, name] = [steps.slice(0, -1), steps.at(-1) ?? ''];
    const others = joinSteps(folder) === '/dev' ? namesOfDrive(name) : [];
    for (const [prefix, node] of Object.entries(nodes)) {
      for (const each of [name, ...others]) {
        const path = [...folder, prefix + each];
        // A name that the user gave to one disk is never another's by default.
        if (each === name) this.givenNames.add(joinSteps(path));
        else if (this.givenNames.has(joinSteps(path))) continue;
        this.drivesByPath.set(joinSteps(path), drive);
        graftAt(this.kernel.vfs, this.storage, steps.length > 0 ? path : steps, node);
      }
    }
  }

  get canChangeFloppy(): boolean {
    return this.drives.some((drive) => drive.count > 1);
  }

  /** With no path, in the drive that a program last opened, of those that have a list. */
  nextFloppy(path?: string): Drive {
    const drive =
      path === undefined
        ? (this.lastOpened ?? this.drives.find(({ count }) => count > 1))
        : this.drivesByPath.get(joinSteps(guestSteps(path)));
    if (!drive || drive.count === 1)
      throw new InputError(
        path === undefined ? 'no drive has a list of floppies' : `${path} has no list of floppies`,
      );
    this.requireUnmounted(drive);
    drive.next();
    return drive;
  }

  requireUnmounted(drive: Drive): void {
    if (this.isMounted(drive))
      throw new InputError(`${drive.floppyName} is mounted; unmount it before taking it out`);
  }

  /** Makes the character device /dev/`name`. */
  addDevice(name: ByteString, rdev: number, device: Device): Inode {
    return this.add(['dev', name], S_IFCHR, rdev, device);
  }

  addPrinter(printer: Printer): void {
    const { steady, options } = this.kernel;
    const spool: Spool = (this.spool = { printer, clock: steady, warn: options.warn, held: new Set() });
    PRINTERS.forEach((name, minor) => {
      const device = { spool, names: name === 'lp' ? [] : [name] };
      this.addDevice(name, deviceNumber(MAJOR.printer, minor), { open: () => openPrinter(device) });
    });
  }

  /** Delivers the print jobs that are still open or, with `sparesUnfinished`, those that only await a pause. */
  deliverPrintJobs(sparesUnfinished = false): void {
    for (const job of this.spool?.held ?? []) if (job.isBetweenPieces || !sparesUnfinished) job.deliver();
  }

  connectTerminal(terminal: Terminal): ControllingTerminal {
    terminal.spool = this.spool;
    this.lines ??= createTerminalLines(this.kernel, this.storage, (name, minor, device) =>
      this.addDevice(name, deviceNumber(MAJOR.console, minor), device),
    );
    return this.lines.connect(terminal);
  }

  /** Enters the first process on a terminal in /etc/utmp. */
  logIn(terminal: Terminal, leader: Process, isLogin: boolean): void {
    this.lines?.logIn(terminal, leader, isLogin);
  }

  private isMounted(drive: Drive): boolean {
    return this.kernel.service(MountedDisks).stores.has(drive);
  }

  private *prepare(drive: Drive): Sleeping<void> {
    if (drive.count > 1) this.lastOpened = drive;
    if (!this.isMounted(drive)) yield* drive.followFile();
  }

  private add(steps: readonly ByteString[], type: number, rdev: number, device: Device): Inode {
    const inode = this.node(type, rdev, device);
    graftAt(this.kernel.vfs, this.storage, steps, inode);
    return inode;
  }

  private node(type: number, rdev: number, device: Device): Inode {
    const inode = this.nodes.root.create(String(this.nodeCount++), {
      ...SUPER_USER,
      mode: type | 0o666,
      rdev,
    });
    this.kernel.vfs.devices.register(type, rdev, device);
    return inode;
  }
}
