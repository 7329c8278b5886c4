import { ENODEV, ENOSPC } from '../abi/errno.js';
import { LP_NAMES, LP_NAMES_SIZE } from '../abi/ioctls.js';
import { decodeUtf8, toByteString } from '../base/bytes.js';
import type { Channel, IoctlRequest } from '../base/channel.js';
import { OutputProcessor } from './output-processor.js';
import { MAX_JOB_BYTES, PrintJob } from './print-job.js';
import type { Spool } from './print-job.js';
import { Terminal } from './terminal.js';
import { OPOST, portModes } from './termio.js';

/** XENIX's printer has a terminal's modes, so that `stty onlcr` can give it returns. They last until its last close. */
interface PrinterModes {
  readonly terminal: Terminal;
  openings: number;
}

export interface PrinterDevice {
  readonly spool: Spool;
  readonly names: readonly string[];
  modes?: PrinterModes | undefined;
}

function freshModes({ clock }: Spool): PrinterModes {
  const terminal = new Terminal(clock, { write() {} });
  terminal.setModes(portModes());
  return { terminal, openings: 0 };
}

function namesIn(request: IoctlRequest): string[] {
  const { buffer, byteOffset } = request.memory(LP_NAMES_SIZE, 'read');
  const list = decodeUtf8(toByteString(new Uint8Array(buffer, byteOffset, LP_NAMES_SIZE)));
  return list.split('\0').filter((name) => name !== '');
}

/** Each opening has a job of its own. */
export function openPrinter(device: PrinterDevice): Channel {
  const job = new PrintJob(device.spool, device.names);
  const shared = (device.modes ??= freshModes(device.spool));
  const output = new OutputProcessor();
  let hasOverflowed = false;
  shared.openings++;
  return {
    read() {
      throw ENODEV;
    },
    write(source) {
      if (job.size + source.length > MAX_JOB_BYTES) {
        // Few programs look at what a write to the printer answers.
        if (!hasOverflowed) device.spool.warn(`a print job is cut short at ${MAX_JOB_BYTES / 2 ** 20} MiB`);
        hasOverflowed = true;
        throw ENOSPC;
      }
      const { modes } = shared.terminal;
      job.add(modes.output === OPOST ? new Uint8Array(source) : output.process(source, modes));
      return source.length;
    },
    ioctl(request) {
      if (request.command !== LP_NAMES) return shared.terminal.ioctl(request);
      job.deliver();
      job.names = namesIn(request);
      job.endsWhenIdle = false;
      return 0;
    },
    close() {
      if (--shared.openings === 0) device.modes = undefined;
      job.deliver();
    },
  };
}
