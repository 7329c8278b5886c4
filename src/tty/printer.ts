import { ENODEV, ENOSPC, ENOTTY } from '../abi/errno.js';
import { LP_NAMES, LP_NAMES_SIZE } from '../abi/ioctls.js';
import { decodeUtf8, toByteString } from '../base/bytes.js';
import type { Channel } from '../base/channel.js';
import { MAX_JOB_BYTES, PrintJob } from './print-job.js';
import type { Spool } from './print-job.js';

/** One opening of a printer's device. */
export function openPrinter(spool: Spool, names: readonly string[]): Channel {
  const job = new PrintJob(spool, names);
  let hasOverflowed = false;
  return {
    read() {
      throw ENODEV;
    },
    write(source) {
      if (job.size + source.length > MAX_JOB_BYTES) {
        // Few programs look at what a write to the printer answers.
        if (!hasOverflowed) spool.warn(`a print job is cut short at ${MAX_JOB_BYTES / 2 ** 20} MiB`);
        hasOverflowed = true;
        throw ENOSPC;
      }
      job.add(new Uint8Array(source));
      return source.length;
    },
    ioctl(request) {
      if (request.command !== LP_NAMES) throw ENOTTY;
      const { buffer, byteOffset } = request.memory(LP_NAMES_SIZE, 'read');
      const list = decodeUtf8(toByteString(new Uint8Array(buffer, byteOffset, LP_NAMES_SIZE)));
      job.deliver();
      job.names = list.split('\0').filter((name) => name !== '');
      job.endsWhenIdle = false;
      return 0;
    },
    close: () => job.deliver(),
  };
}
