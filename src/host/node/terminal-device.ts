import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync, readFileSync, readSync, writeSync } from 'node:fs';
import { ReadStream, WriteStream, isatty } from 'node:tty';
import { ASCII } from '../../tty/termio.js';

const CONTROLLING_TERMINAL = '/dev/tty';
/** For a terminal that does not know its size, such as a serial line. */
const USUAL_SIZE = { columns: 80, rows: 25 };
const RETRY_MILLISECONDS = 2;
const MAX_LINES_TYPED_AHEAD = 256;
const MAX_LINE_BYTES = 4096;

function tryOpen(path: string, flags: number): number | undefined {
  try {
    return openSync(path, flags | constants.O_NOCTTY);
  } catch {
    return undefined;
  }
}

function wouldBlock(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'EAGAIN';
}

/** Whether this process may use its terminal's keyboard. Where there is no /proc, it is taken that it may. */
export function inForeground(): boolean {
  try {
    const status = readFileSync('/proc/self/stat', 'latin1');
    const [, , group, , , terminalGroup] = status.slice(status.lastIndexOf(')') + 2).split(' ');
    return Number(terminalGroup) <= 0 || terminalGroup === group;
  } catch {
    return true;
  }
}

/** The host's terminal, through whichever of the standard descriptors lead to it. */
export class TerminalDevice {
  private readonly outputDescriptor =
    [1, 2].find((descriptor) => isatty(descriptor)) ?? tryOpen(CONTROLLING_TERMINAL, constants.O_WRONLY) ?? 0;
  private keyboard: ReadStream | undefined;
  private keyboardDescriptor = 0;

  constructor(
    private readonly onKeys: (bytes: Uint8Array) => void,
    private readonly onLost: () => void,
  ) {}

  /** Returns when all is written, so that it stays in order with xrun's own messages. */
  write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      try {
        at += writeSync(this.outputDescriptor, bytes, at);
      } catch (error) {
        if (!wouldBlock(error)) return this.onLost();
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
      }
    }
  }

  size(): { columns: number; rows: number } {
    const descriptor = this.outputDescriptor;
    const { columns, rows } =
      descriptor === 1 ? process.stdout : descriptor === 2 ? process.stderr : measure();
    return columns > 0 && rows > 0 ? { columns, rows } : USUAL_SIZE;
  }

  /** Lines that the host has echoed already. An end of file among them would not survive raw mode. */
  readTypedAhead(): Uint8Array {
    const path = isatty(0) ? '/proc/self/fd/0' : CONTROLLING_TERMINAL;
    const descriptor = tryOpen(path, constants.O_RDONLY | constants.O_NONBLOCK);
    if (descriptor === undefined) return new Uint8Array();
    const lines: Uint8Array[] = [];
    try {
      while (lines.length < MAX_LINES_TYPED_AHEAD) {
        const line = Buffer.alloc(MAX_LINE_BYTES);
        const count = readSync(descriptor, line);
        lines.push(count > 0 ? line.subarray(0, count) : Uint8Array.of(ASCII.controlD));
        if (count === 0) break;
      }
    } catch (error) {
      if (!wouldBlock(error)) this.onLost();
    }
    closeSync(descriptor);
    return Buffer.concat(lines);
  }

  /** In raw mode keys are read and delivered; out of it, the host's settings are as they were. */
  setRaw(raw: boolean): void {
    if (raw) this.keyboard ??= this.openKeyboard();
    this.keyboard?.setRawMode(raw);
    if (raw) this.keyboard?.resume();
    else this.keyboard?.pause();
  }

  /** Node's raw mode still turns newline into return and newline. Leaving raw mode undoes this too. */
  stopOutputProcessing(): void {
    spawnSync('stty', ['-opost'], { stdio: [this.keyboardDescriptor, 'ignore', 'ignore'] });
  }

  close(): void {
    this.keyboard?.destroy();
  }

  private openKeyboard(): ReadStream | undefined {
    const descriptor = isatty(0) ? 0 : tryOpen(CONTROLLING_TERMINAL, constants.O_RDONLY);
    if (descriptor === undefined) return undefined;
    this.keyboardDescriptor = descriptor;
    return new ReadStream(descriptor).on('data', this.onKeys).on('end', this.onLost).on('error', this.onLost);
  }
}

/** The size of a terminal that neither standard output nor standard error leads to. */
function measure(): { columns: number; rows: number } {
  const descriptor = tryOpen(CONTROLLING_TERMINAL, constants.O_WRONLY);
  if (descriptor === undefined) return USUAL_SIZE;
  const stream = new WriteStream(descriptor);
  stream.destroy();
  return stream;
}
