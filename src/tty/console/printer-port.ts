import { fromByteString } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import { MAX_JOB_BYTES, PrintJob } from '../print-job.js';
import type { Spool } from '../print-job.js';

/** The parameter of ESC [ ... i. */
export const MEDIA_COPY = { screen: 0, line: 1, stop: 4, start: 5 } as const;
export const ANSI_PRINTING_ENDS = '\x1b[4i';

/**
 * The socket on the back of a terminal, through which a program prints at the user's desk. Some programs switch it on
 * and off for every line, so it is a pause that ends a job.
 */
export class PrinterPort {
  private job: PrintJob | undefined;
  /** While printing, the bytes that end it. Their first comes only once among them. */
  private ending: Uint8Array | undefined;
  private matched = 0;
  private alsoShows = false;
  private bytes: number[] = [];

  /** In a system that has no printer, what is meant for one stays on the screen. */
  constructor(private readonly spool: () => Spool | undefined) {}

  /** Until `ending`, all goes to the printer unchanged, and to the screen as well only with `alsoShows`. */
  passThrough(ending: ByteString, alsoShows = false): void {
    if (!this.spool()) return;
    this.ending = fromByteString(ending);
    this.alsoShows = alsoShows;
  }

  /** Whether the byte is for the printer alone. */
  takes(byte: number): boolean {
    const { ending } = this;
    if (!ending) return false;
    if (byte !== ending[this.matched] && this.matched > 0) {
      this.print(ending.subarray(0, this.matched));
      this.matched = 0;
    }
    if (byte !== ending[this.matched]) this.bytes.push(byte);
    else if (++this.matched === ending.length) [this.ending, this.matched] = [undefined, 0];
    return !this.alsoShows;
  }

  print(bytes: Uint8Array): void {
    for (const byte of bytes) this.bytes.push(byte);
  }

  /** Call after each write. */
  flush(): void {
    const spool = this.bytes.length > 0 && this.spool();
    if (spool) this.job ??= new PrintJob(spool, ['terminal']);
    const bytes = this.bytes.splice(0);
    if (!this.job) return;
    // A write to a terminal cannot be refused, so a long job goes in parts.
    if (this.job.size + bytes.length > MAX_JOB_BYTES) this.job.deliver();
    this.job.add(Uint8Array.from(bytes));
    this.job.isBetweenPieces = !this.ending;
  }
}
