import { S_IFCHR } from '../abi/file-modes.js';
import { SIGHUP } from '../abi/signals.js';
import type { ByteString } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { Kernel } from '../process/kernel.js';
import type { ControllingTerminal, Process } from '../process/process.js';
import { signalGroup } from '../process/signals.js';
import type { Terminal } from '../tty/terminal.js';
import type { Device } from '../vfs/devices.js';
import type { Inode } from '../vfs/inode.js';
import { SUPER_USER } from '../vfs/permissions.js';
import { listedTerminals, Logins } from './logins.js';
import { terminalName } from './skeleton.js';
import type { Storage } from './storage.js';

/** A minor device number is one byte. */
const MAX_LINES = 256;

/** Makes /dev/`name`. */
type AddNode = (name: ByteString, minor: number, device: Device) => Inode;

interface Line {
  readonly name: ByteString;
  readonly inode: Inode;
  terminal: Terminal;
  isHungUp: boolean;
}

/**
 * /dev/console, /dev/tty02 and on. A line that has hung up goes to the next terminal. Processes that outlive the
 * hang-up keep the old terminal, and so never reach the next user's keys or screen.
 */
class TerminalLines {
  private readonly lines: Line[] = [];
  private nextMinor = 0;
  private logins: Logins | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly storage: Storage,
    private readonly addNode: AddNode,
  ) {}

  connect(terminal: Terminal): ControllingTerminal {
    const { kernel } = this;
    const known = kernel.terminals.get(terminal);
    if (known) return known;
    const line = this.lineFor(terminal);
    const controlling = { channel: terminal, inode: line.inode, group: 0 };
    kernel.terminals.set(terminal, controlling);
    terminal.onSignal = (signal) => {
      signalGroup(kernel, controlling.group, signal);
      if (signal === SIGHUP && line.terminal === terminal) this.hangUp(line);
    };
    return controlling;
  }

  /** Enters the first process on a terminal in /etc/utmp: as login would have, or as getty does for login. */
  logIn(terminal: Terminal, leader: Process, isLogin: boolean): void {
    const { name } = this.lines.find((line) => line.terminal === terminal)!;
    this.logins ??= new Logins(this.kernel, this.storage);
    if (isLogin) this.logins.prompt(name, leader, terminal.display.term);
    else this.logins.add(name, leader);
  }

  private hangUp(line: Line): void {
    line.isHungUp = true;
    this.logins?.remove(line.name);
  }

  private lineFor(terminal: Terminal): Line {
    const { lines } = this;
    const free = lines.find(({ isHungUp }) => isHungUp);
    if (!free && this.nextMinor < MAX_LINES) return this.addLine(terminal);
    const line = free ?? this.idleLine();
    this.kernel.terminals.delete(line.terminal);
    line.inode.change({ ...SUPER_USER, mode: S_IFCHR | 0o666 });
    return Object.assign(line, { terminal, isHungUp: false });
  }

  private addLine(terminal: Terminal): Line {
    const minor = this.nextMinor++;
    const name = minor === 0 ? this.firstName() : terminalName(minor);
    if (this.isGiven(name)) return this.lineFor(terminal);
    const device = { open: () => line.terminal };
    // Anyone may write to the console, and only the line's own user read it.
    if (name !== terminalName(minor))
      this.addNode(terminalName(minor), minor, device).change({ mode: 0o622 });
    const inode = this.addNode(name, minor, device);
    const line: Line = { name, inode, terminal, isHungUp: false };
    this.lines.push(line);
    return line;
  }

  /** SCO logs people in on the console as tty01, and its shutdown insists on that. IBM's insists on "console". */
  private firstName(): ByteString {
    const listed = this.kernel.scheduler.isShared ? listedTerminals(this.kernel.vfs) : [];
    return listed.includes('tty01') && !listed.includes('console') && !this.isGiven('tty01')
      ? 'tty01'
      : 'console';
  }

  /** Whether the user has given the name to a serial port or a disk. */
  private isGiven(name: ByteString): boolean {
    const { mounts } = this.kernel.vfs;
    return mounts.hasGraft(mounts.lookup(mounts.root, 'dev')!, name);
  }

  /** The API's terminals are seldom hung up: they are just no longer used. */
  private idleLine(): Line {
    const { vfs, processes } = this.kernel;
    const inUse = new Set([...processes.values()].map(({ terminal }) => terminal?.inode));
    const idle = this.lines.find(({ inode }) => !inUse.has(inode) && !vfs.activeFile(inode));
    if (!idle) throw new InputError(`all ${MAX_LINES} terminal lines are in use`);
    return idle;
  }
}

export type { TerminalLines };

/** A function, so that the build can leave this module until a terminal needs it. */
export function createTerminalLines(kernel: Kernel, storage: Storage, addNode: AddNode): TerminalLines {
  return new TerminalLines(kernel, storage, addNode);
}
