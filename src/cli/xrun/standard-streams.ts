import { fstatSync, statSync, type Stats } from 'node:fs';
import { S_IFCHR, S_IFIFO, S_IFREG } from '../../abi/file-modes.js';
import { Errno } from '../../abi/errno.js';
import { WaitQueue } from '../../base/wait-queue.js';
import {
  blockingChannel,
  fileChannel,
  PipeReader,
  PipeWriter,
  writeFully,
} from '../../platform/node/streams.js';
import type { Stream } from '../../system/launch.js';

const STANDARD_ERROR = 2;

async function isTerminal(descriptor: number, status: Stats): Promise<boolean> {
  // Ruling out /dev/null first spares loading node:tty, and all of Node's streams with it.
  if (!status.isCharacterDevice() || status.rdev === statSync('/dev/null', { throwIfNoEntry: false })?.rdev)
    return false;
  return (await import('node:tty')).isatty(descriptor);
}

async function openStream(descriptor: number, status: Stats, deterministic: boolean): Promise<Stream> {
  if (await isTerminal(descriptor, status)) return 'terminal';
  if (status.isFile()) return { channel: fileChannel(descriptor, status, descriptor > 0), type: S_IFREG };
  if (!status.isFIFO() && !status.isSocket()) return { channel: blockingChannel(descriptor), type: S_IFCHR };
  if (deterministic) return { channel: blockingChannel(descriptor), type: S_IFIFO };
  return { channel: descriptor === 0 ? new PipeReader() : new PipeWriter(descriptor), type: S_IFIFO };
}

/** The host's descriptors 0 to 2, for the guest, and for xrun's own lines in their right place among its output. */
export class StandardStreams {
  private readonly backlog: Uint8Array[] = [];

  private constructor(readonly streams: readonly Stream[]) {}

  static async open(deterministic: boolean): Promise<StandardStreams> {
    const [input, output, errors] = [0, 1, 2].map((descriptor) => fstatSync(descriptor));
    const streams = [await openStream(0, input, deterministic), await openStream(1, output, deterministic)];
    const joined = output.ino !== 0 && output.ino === errors.ino && output.dev === errors.dev;
    return new StandardStreams([
      ...streams,
      joined ? streams[1] : await openStream(2, errors, deterministic),
    ]);
  }

  get hasTerminal(): boolean {
    return this.streams.includes('terminal');
  }

  /** Writes a line to standard error. If a pipe's reader is behind, answers when it has caught up. */
  writeLine(line: string): Promise<void> | undefined {
    const errors = this.streams[STANDARD_ERROR];
    // The terminal may be raw.
    const bytes = new TextEncoder().encode(errors === 'terminal' ? `${line}\r\n` : `${line}\n`);
    if (errors === 'terminal' || !(errors.channel instanceof PipeWriter)) return writeOrDrop(bytes);
    return this.backlog.push(bytes) === 1 ? this.sendBacklog(errors.channel) : undefined;
  }

  async finish(): Promise<void> {
    for (const stream of new Set(this.streams)) {
      if (stream === 'terminal' || !(stream.channel instanceof PipeWriter)) continue;
      do await stream.channel.finish();
      while (this.backlog.length > 0 && stream === this.streams[STANDARD_ERROR]);
    }
  }

  private sendBacklog(pipe: PipeWriter): Promise<void> | undefined {
    try {
      for (; this.backlog.length > 0; this.backlog.shift()) {
        const answer = pipe.write(this.backlog[0]);
        if (!(answer instanceof WaitQueue)) continue;
        return new Promise((resolve) => answer.add({ wake: () => resolve(this.sendBacklog(pipe)) }));
      }
    } catch (error) {
      if (!(error instanceof Errno)) throw error;
      this.backlog.length = 0;
    }
    return undefined;
  }
}

/** There is nowhere to complain that standard error is closed. */
export function writeOrDrop(bytes: Uint8Array): undefined {
  try {
    writeFully(STANDARD_ERROR, bytes);
  } catch (error) {
    if (!(error instanceof Errno)) throw error;
  }
}
