// A serial line is a Link to the host's port, which each use by the guest takes in turn as a Call (tty/serial).
import { ENXIO } from '../abi/errno.js';
import { InputError } from '../base/input-error.js';
import type { Sleeping } from '../base/wait-queue.js';
import type { SerialPort } from '../host/serial.js';
import type { Kernel } from '../process/kernel.js';
import { signalGroup } from '../process/signals.js';
import { Call } from '../tty/serial/call.js';
import { Link } from '../tty/serial/link.js';
import { deviceNumber } from '../vfs/devices.js';
import type { Inode } from '../vfs/inode.js';
import type { Installation } from './installation.js';

const SERIAL_MAJOR = 5;
/** Added to the minor number, and shown by a capital in the name, for the same port with modem control. */
const MODEM_CONTROL = 128;
const PORTS_PER_BOARD = 8;
const FIRST_OTHER_MINOR = 32;
const TAKEN_NAMES = /^(console|null|tty|lp[0-2]?|\.\.?)$/;

interface Node {
  readonly name: string;
  readonly minor: number;
}

/** SCO's and IBM's names have XENIX's numbers, so that their other names on its media reach the same port. */
function nodesFor(name: string, index: number): Node[] {
  const [, board, letter] = /^tty([12])([a-hA-H])$/.exec(name) ?? [];
  if (!board)
    return [{ name, minor: /^tty0[01]$/.test(name) ? Number(name.at(-1)) : FIRST_OTHER_MINOR + index }];
  const minor = (Number(board) - 1) * PORTS_PER_BOARD + 'abcdefgh'.indexOf(letter.toLowerCase());
  return [
    { name: `tty${board}${letter.toLowerCase()}`, minor },
    { name: `tty${board}${letter.toUpperCase()}`, minor: minor + MODEM_CONTROL },
  ];
}

class SerialLine {
  call: Call | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly link: Link,
  ) {}

  /** Counts one opening of `call`, unless it throws. */
  *answer(inode: Inode, watchesCarrier: boolean, mayWait: boolean): Sleeping<void> {
    const { link } = this;
    const isFirst = !this.call;
    const call = (this.call ??= this.startCall(inode, watchesCarrier));
    call.openings++;
    try {
      while (!call.isOver && ((isFirst && !link.isIdle) || (mayWait && watchesCarrier && call.awaitsCarrier)))
        yield link.changed;
      if (call.isOver) throw ENXIO;
    } catch (error) {
      call.close();
      throw error;
    }
  }

  private startCall(inode: Inode, watchesCarrier: boolean): Call {
    const { kernel } = this;
    const call = new Call(this.link, kernel.steady, watchesCarrier);
    const controlling = { channel: call.terminal, inode, group: 0 };
    kernel.terminals.set(call, controlling);
    call.terminal.onSignal = (signal) => signalGroup(kernel, controlling.group, signal);
    call.onEnd = () => {
      kernel.terminals.delete(call);
      this.call = undefined;
    };
    return call;
  }
}

/** Makes /dev/NAME for each port. Answers the links, which are to be finished when the system ends. */
export function addSerialLines(
  { kernel, peripherals }: Installation,
  ports: readonly { readonly name: string; readonly port: SerialPort }[],
): Link[] {
  const given = new Map<string | number, string>();
  if (ports.length > MODEM_CONTROL - FIRST_OTHER_MINOR)
    throw new InputError('there are too many serial lines');
  return ports.map(({ name, port }, index) => {
    if (TAKEN_NAMES.test(name)) throw new InputError(`/dev/${name} cannot be a serial line; try /dev/tty1a`);
    const link = new Link(port, kernel.steady, (message) => kernel.options.warn(`/dev/${name}: ${message}`));
    const line = new SerialLine(kernel, link);
    for (const node of nodesFor(name, index)) {
      const other = given.get(node.minor) ?? given.get(node.name);
      if (other) throw new InputError(`/dev/${other} and /dev/${name} are one serial line; give it one port`);
      given.set(node.minor, name).set(node.name, name);
      const inode: Inode = peripherals.addDevice(node.name, deviceNumber(SERIAL_MAJOR, node.minor), {
        prepare: (mayWait = true) => line.answer(inode, node.minor >= MODEM_CONTROL, mayWait),
        open: () => line.call!,
      });
    }
    return link;
  });
}
