import { InputError } from '../../base/input-error.js';
import { hostSerialPort } from '../../platform/node/serial.js';
import type { Installation } from '../../system/installation.js';
import { addSerialLines } from '../../system/serial-lines.js';
import type { Link } from '../../tty/serial/link.js';
import type { GivenOptions } from './option-table.js';

const CLIENTS_LINE = /^tty(0[2-9]|[1-9]\d+)$/;

/** Gives the system the lines of --serial. */
export function attachSerialPorts(installation: Installation, options: GivenOptions): Link[] {
  if (options.deterministic ?? options.seed)
    throw new InputError(
      '--serial cannot go with --deterministic or --seed, whose clock does not wait for a port',
    );
  const ports = (options.serial ?? []).map((text) => {
    const match = /^(?:\/dev\/)?([\w.-]{1,14})=(.+)$/s.exec(text);
    if (!match)
      throw new InputError(`--serial takes LINE=DEVICE, as in /dev/tty1a=/dev/ttyUSB0, not "${text}"`);
    if (options.serve && CLIENTS_LINE.test(match[1]))
      throw new InputError(
        `--serial: a server keeps /dev/${match[1]} for a client's terminal; try /dev/tty1a`,
      );
    return { name: match[1], port: hostSerialPort(match[2]) };
  });
  return addSerialLines(installation, ports);
}
