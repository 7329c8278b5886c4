import { ENODEV, ENOSPC } from '../abi/errno.js';
import { concatBytes } from '../base/bytes.js';
import type { Channel } from '../base/channel.js';
import type { Printer } from '../host/printer.js';

/** Some 15,000 full pages: a job that reaches this is a program gone astray. */
const MAX_JOB_BYTES = 64 * 1024 * 1024;

/** One opening of /dev/lp. Its bytes are held until the close, so that jobs never mix. */
export function openPrintJob(printer: Printer): Channel {
  const parts: Uint8Array[] = [];
  let size = 0;
  return {
    read() {
      throw ENODEV;
    },
    write(source) {
      if (size + source.length > MAX_JOB_BYTES) throw ENOSPC;
      size += source.length;
      parts.push(new Uint8Array(source));
      return source.length;
    },
    close() {
      if (size > 0) printer.print(concatBytes(parts));
    },
  };
}
