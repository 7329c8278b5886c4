import { EINVAL } from '../abi/errno.js';
import * as ioctl from '../abi/ioctls.js';
import type { IoctlRequest } from '../base/channel.js';
import { SGTTY_SIZE, readSgtty, writeSgtty } from './sgtty.js';
import type { Terminal } from './terminal.js';
import {
  ASCII,
  HUPCL,
  ICANON,
  TERMIO_SIZE,
  VEOF,
  VINTR,
  VQUIT,
  XCLUDE,
  readTermio,
  writeTermio,
} from './termio.js';

const TCHARS_SIZE = 6;
const FLUSH = { input: 0, output: 1, both: 2 };
const FLOW = { stopOutput: 0, startOutput: 1, stopInput: 2, startInput: 3 };

/** Output is never queued here, so the commands that wait for it to drain need not. */
export function terminalIoctl(terminal: Terminal, request: IoctlRequest): number {
  const { modes, display } = terminal;
  const { command } = request;
  switch (command) {
    case ioctl.TCGETA:
      writeTermio(request.memory(TERMIO_SIZE, 'write'), modes);
      break;
    case ioctl.TCSETA:
    case ioctl.TCSETAW:
    case ioctl.TCSETAF: {
      const wanted = readTermio(request.memory(TERMIO_SIZE, 'read'));
      if (command === ioctl.TCSETAF) terminal.flushInput();
      terminal.setModes(wanted);
      break;
    }
    case ioctl.TIOCGETP:
      writeSgtty(request.memory(SGTTY_SIZE, 'write'), modes);
      break;
    case ioctl.TIOCSETP:
    case ioctl.TIOCSETN: {
      const wanted = readSgtty(request.memory(SGTTY_SIZE, 'read'), modes, terminal.lineEnds);
      if (command === ioctl.TIOCSETP) terminal.flushInput();
      terminal.setModes(wanted);
      break;
    }
    case ioctl.TIOCGETC: {
      const view = request.memory(TCHARS_SIZE, 'write');
      const keys = [
        modes.characters[VINTR],
        modes.characters[VQUIT],
        ASCII.start,
        ASCII.stop,
        ...terminal.lineEnds,
      ];
      keys.forEach((key, at) => view.setUint8(at, key));
      break;
    }
    case ioctl.TIOCSETC:
      setSpecialKeys(terminal, request.memory(TCHARS_SIZE, 'read'));
      break;
    case ioctl.TCXONC:
      controlFlow(terminal, request.value);
      break;
    case ioctl.TCFLSH:
      flush(terminal, request.value);
      break;
    case ioctl.TIOCFLUSH:
      flush(terminal, FLUSH.both);
      break;
    case ioctl.TIOCGETD:
      request.memory(2, 'write').setUint16(0, modes.discipline, true);
      break;
    case ioctl.TIOCSETD:
      if (request.memory(2, 'read').getUint16(0, true) !== 0) throw EINVAL;
      break;
    case ioctl.TIOCHPCL:
      terminal.setModes({ ...modes, control: modes.control | HUPCL });
      break;
    case ioctl.TIOCEXCL:
    case ioctl.TIOCNXCL:
      terminal.setModes({
        ...modes,
        local: command === ioctl.TIOCEXCL ? modes.local | XCLUDE : modes.local & ~XCLUDE,
      });
      break;
    case ioctl.TCSBRK:
      break;
    case ioctl.FIORDCHK:
      return Number(terminal.readable());
    default:
      if (!display.ioctl) throw EINVAL;
      return display.ioctl(request);
  }
  return 0;
}

/** `struct tchars` is interrupt, quit, start, stop, end of file and end of line. Start and stop are fixed. */
function setSpecialKeys(terminal: Terminal, view: DataView): void {
  const characters = [...terminal.modes.characters];
  characters.splice(VINTR, 2, view.getUint8(0), view.getUint8(1));
  terminal.lineEnds = [view.getUint8(4), view.getUint8(5)];
  if (terminal.modes.local & ICANON) characters.splice(VEOF, 2, ...terminal.lineEnds);
  terminal.setModes({ ...terminal.modes, characters });
}

/** Stopping input needs nothing done: the input queue has no limit. */
function controlFlow(terminal: Terminal, action: number): void {
  if (!Object.values(FLOW).includes(action)) throw EINVAL;
  if (action === FLOW.stopOutput) terminal.stopOutput();
  if (action === FLOW.startOutput) terminal.startOutput();
}

function flush(terminal: Terminal, which: number): void {
  if (!Object.values(FLUSH).includes(which)) throw EINVAL;
  if (which !== FLUSH.output) terminal.flushInput();
  if (which !== FLUSH.input) terminal.flushOutput();
}
