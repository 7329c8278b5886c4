import { fstatSync, statSync, type Stats } from 'node:fs';
import { S_IFCHR, S_IFIFO, S_IFREG } from '../../abi/file-modes.js';
import { Errno } from '../../abi/errno.js';
import { writeFully } from '../../platform/node/descriptors.js';
import { fileOpenAs } from '../../platform/node/files.js';
import { Outlet } from '../../platform/node/outlet.js';
import { blockingChannel, fileChannel, FillingReader, PipeReader } from '../../platform/node/streams.js';
import { Turns } from '../../platform/node/turns.js';
import type { Stream } from '../../system/launch.js';

const STANDARD_ERROR = 2;

export async function isTerminal(descriptor: number, status: Stats): Promise<boolean> {
  // Ruling out /dev/null first spares loading node:tty, and all of Node's streams with it.
  if (!status.isCharacterDevice() || status.rdev === statSync('/dev/null', { throwIfNoEntry: false })?.rdev)
    return false;
  return (await import('node:tty')).isatty(descriptor);
}

/** Or a socket. Told by what it is not, since on Windows isFIFO() is always false. */
export function isPipe(status: Stats): boolean {
  return !(status.isFile() || status.isCharacterDevice() || status.isBlockDevice() || status.isDirectory());
}

async function openStream(
  descriptor: number,
  status: Stats,
  deterministic: boolean,
  turns?: Turns,
): Promise<Stream> {
  if (await isTerminal(descriptor, status)) return 'terminal';
  if (status.isFile()) {
    const channel = fileChannel(descriptor, status, descriptor > 0);
    return { channel, type: S_IFREG, hostFile: fileOpenAs(descriptor) };
  }
  if (!isPipe(status)) return { channel: blockingChannel(descriptor), type: S_IFCHR };
  if (descriptor > 0)
    return { channel: new Outlet(descriptor, { stallsSystem: deterministic, turns }), type: S_IFIFO };
  return { channel: deterministic ? new FillingReader() : new PipeReader(), type: S_IFIFO };
}

/** The host's descriptors 0 to 2, for the guest, and for xrun's own lines in their right place among its output. */
export class StandardStreams {
  private constructor(
    readonly streams: readonly Stream[],
    private readonly terminalOutlet: ((descriptor: number) => Outlet) | undefined,
  ) {}

  static async open(deterministic: boolean): Promise<StandardStreams> {
    const [input, output, errors] = [0, 1, 2].map((descriptor) => fstatSync(descriptor));
    // Windows does not tell whether two pipes are one, as they are after 2>&1.
    const turns = process.platform === 'win32' ? new Turns() : undefined;
    const streams = [
      await openStream(0, input, deterministic),
      await openStream(1, output, deterministic, turns),
    ];
    const joined = output.ino !== 0 && output.ino === errors.ino && output.dev === errors.dev;
    streams.push(joined ? streams[1] : await openStream(2, errors, deterministic, turns));
    const terminals = streams.includes('terminal')
      ? await import('../../platform/node/terminal-outlet.js')
      : undefined;
    return new StandardStreams(streams, terminals?.terminalOutlet);
  }

  get hasTerminal(): boolean {
    return this.streams.includes('terminal');
  }

  /** Never waits. Answers the outlet that took the line, if one did, so that the caller can wait if it is full. */
  writeLine(line: string, descriptor = STANDARD_ERROR): Outlet | undefined {
    const stream = this.streams[descriptor];
    // The terminal may be raw.
    const bytes = new TextEncoder().encode(stream === 'terminal' ? `${line}\r\n` : `${line}\n`);
    const channel = stream === 'terminal' ? this.terminalOutlet!(descriptor) : stream.channel;
    if (!(channel instanceof Outlet)) return writeOrDrop(bytes, descriptor);
    channel.add(bytes);
    return channel;
  }
}

/** There is nowhere to complain that standard error is closed. */
export function writeOrDrop(bytes: Uint8Array, descriptor = STANDARD_ERROR): undefined {
  try {
    writeFully(descriptor, bytes);
  } catch (error) {
    if (!(error instanceof Errno)) throw error;
  }
}
