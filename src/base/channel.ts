import type { WaitQueue } from './wait-queue.js';

export interface IoctlRequest {
  readonly command: number;
  /** The argument taken as an int. */
  readonly value: number;
  /** The argument taken as a pointer to `size` bytes of the caller's memory. Throws EFAULT. */
  memory(size: number, access: 'read' | 'write'): DataView;
}

/**
 * One opening of a pipe, terminal, printer or disk. Nothing here blocks: the answer is a queue to
 * sleep on before asking again. Failures are thrown as an Errno.
 */
export interface Channel {
  /** The count read; 0 at the end. `position` is the file offset, for those that seek. */
  read(target: Uint8Array, position: number): number | WaitQueue;
  /** The count taken, at least 1; the rest is offered again. `source` is guest memory: copy it. */
  write(source: Uint8Array, position: number): number | WaitQueue;
  /** Whether a read would return at once, as rdchk asks. Absent means always. */
  readable?(): boolean;
  /** Present on one that seeks. */
  size?(): number;
  /** Absent means ENOTTY. */
  ioctl?(request: IoctlRequest): number | WaitQueue;
  /** Called when a read that was told to sleep will not be asked again (a signal, or O_NDELAY). */
  abandonRead?(): void;
  close?(): void;
}
